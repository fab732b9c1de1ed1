package importer

import (
	"slices"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

const forceAdvice = "; the layout stays as it is. If the file is complete and right, add --force"

// checkLoss refuses a repeated import that takes away much of the floor or of
// its own obstacles. A half-finished map does that, nobody watches a scheduled
// job, and the daemon would answer by turning the APs down.
func (j *job) checkLoss(before, after *layout.Layout) error {
	const enoughObstacles = 10 // for their number to mean something
	had := 0
	for _, o := range before.Obstacles {
		if o.Source == j.Source {
			had++
		}
	}
	if had >= enoughObstacles && 2*len(j.Obstacles) < had {
		return j.Errorf("the file has %s where the last import had %d%s", tomlfile.Count(len(j.Obstacles), "obstacle"), had, forceAdvice)
	}
	if had == 0 && !slices.ContainsFunc(before.Zones, func(z layout.Zone) bool { return z.Source == j.Source }) {
		return nil
	}
	old, current := gridOf(before), gridOf(after)
	points, lost := 0, 0
	for cell := range old.Cells() {
		if !old.Rule(cell).Dropped {
			points++
			if current.Rule(cell).Dropped {
				lost++
			}
		}
	}
	if 4*lost > points {
		return j.Errorf("%d%% of the floor would no longer need coverage%s", 100*lost/points, forceAdvice)
	}
	return nil
}

// gridOf returns the points of any band, since all have the same.
func gridOf(l *layout.Layout) *radio.Grid { return radio.NewGrid(l.OnBand(append(l.Bands(), "")[0])) }
