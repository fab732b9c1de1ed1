package importer

import (
	"fmt"
	"math"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// merge returns the base layout with this source's entries brought up to date.
// Entries that stay keep their place, so the file changes as little as it can.
func (j *job) merge() *layout.Layout {
	l := j.Base.Clone()
	j.mergeAPs(l)
	j.mergeAntennas(l)
	l.Obstacles = j.mergeObstacles(l.Obstacles)
	l.Zones = j.mergeZones(l.Zones)
	return l
}

// mergeAPs goes by name, as the daemon does. An AP keeps its position if the
// file gives none.
func (j *job) mergeAPs(l *layout.Layout) {
	aps, index, placed := l.AllAPs(), map[string]int{}, map[string]bool{}
	for i, old := range aps {
		index[old.Name], placed[old.Name] = i, i < len(l.APs)
	}
	listed := map[string]bool{}
	for _, found := range j.APs {
		defaults := j.Base.DefaultsOn(found.Band)
		i, known := index[found.Name]
		if !known {
			i, aps = len(aps), append(aps, layout.AP{Name: found.Name, Source: j.Source, Radio: defaults})
		}
		ap := &aps[i]
		if known && ap.Band != found.Band && ap.Band != "" {
			ap.Channel = 0
		}
		if ap.Band = found.Band; found.At != nil {
			ap.X, ap.Y, placed[ap.Name] = found.At.X, found.At.Y, true
		}
		found.Set(ap, defaults)
		listed[found.Name] = true
	}
	l.APs, l.Unplaced = nil, nil
	for _, ap := range aps {
		otherBand := j.Band != "" && ap.Band != "" && ap.Band != j.Band
		switch {
		case j.ownsAPs && ap.Source == j.Source && !listed[ap.Name] && !otherBand:
		case placed[ap.Name]:
			l.APs = append(l.APs, ap)
		default:
			l.Unplaced = append(l.Unplaced, ap)
		}
	}
}

// mergeAntennas goes by name. One that has left the file stays while an AP has it.
func (j *job) mergeAntennas(l *layout.Layout) {
	wanted := map[string]bool{l.APDefaults.Antenna: true}
	for _, ap := range l.AllAPs() {
		wanted[ap.Antenna] = true
	}
	for _, found := range j.Antennas {
		wanted[found.Name], found.Source = true, j.Source
		if old := l.Antenna(found.Name); old == nil {
			l.Antennas = append(l.Antennas, found)
		} else {
			draft.SetIf(!old.HasCuts() && !found.HasCuts(), &found.FrontToBackDB, old.FrontToBackDB)
			found.Source = old.Source
			*old = found
		}
	}
	l.Antennas = slices.DeleteFunc(l.Antennas, func(a layout.Antenna) bool { return a.Source == j.Source && !wanted[a.Name] })
}

// apply lets a loss that the file gives for all bands replace a table by band.
func apply(found draft.Obstacle, o *layout.Obstacle) {
	found.Set(o)
	for key, plain := range map[string]float64{"loss_db": o.LossDB, "loss_db_per_m": o.LossDBPerM} {
		if plain != 0 {
			o.ByBand = o.ByBand.With(key, nil)
		}
	}
}

func (j *job) mergeObstacles(obstacles []layout.Obstacle) []layout.Obstacle {
	earlier := j.newEarlier(obstacles)
	var added []layout.Obstacle
	for _, found := range j.Obstacles {
		i := earlier.claim(found)
		if i < 0 {
			added = append(added, earlier.newObstacle(found))
			continue
		}
		if !j.sameShape(obstacles[i].Shape, found.Shape) {
			obstacles[i].Shape = found.Shape
		}
		apply(found, &obstacles[i])
	}
	var kept []layout.Obstacle
	for i, old := range obstacles {
		if old.Source != j.Source || earlier.claimed[i] {
			kept = append(kept, old)
		}
	}
	return append(kept, added...)
}

// earlier finds what an obstacle in the file was in the layout.
type earlier struct {
	*job
	all      []layout.Obstacle
	claimed  map[int]bool
	byName   map[string][]int
	bySquare map[[2]int][]int // this source's, by the square metre of their least corner
	ofKind   map[string][]int // this source's
	numbers  map[string]int   // the last one given to each kind
}

func (j *job) newEarlier(obstacles []layout.Obstacle) *earlier {
	e := &earlier{
		job: j, all: obstacles, claimed: map[int]bool{}, byName: map[string][]int{},
		bySquare: map[[2]int][]int{}, ofKind: map[string][]int{}, numbers: map[string]int{},
	}
	for i, old := range obstacles {
		e.byName[old.Name] = append(e.byName[old.Name], i)
		if old.Source == j.Source {
			e.bySquare[square(old.Shape)] = append(e.bySquare[square(old.Shape)], i)
			e.ofKind[draft.KindOf(old.Name)] = append(e.ofKind[draft.KindOf(old.Name)], i)
		}
	}
	return e
}

func square(shape layout.Shape) [2]int {
	corner := shape.Outline().Bounds().Min
	return [2]int{int(math.Floor(corner.X)), int(math.Floor(corner.Y))}
}

// claim returns the index of the obstacle that found continues, or -1. One with
// a name goes by it, and may be one that a person typed; others go by outline.
func (e *earlier) claim(found draft.Obstacle) int {
	candidates := e.byName[found.Name]
	matches := func(old layout.Obstacle) bool { return old.Source == e.Source || old.Source == "" }
	if found.Name == "" {
		candidates = nil
		at := square(found.Shape)
		for i := range 9 {
			candidates = append(candidates, e.bySquare[[2]int{at[0] + i%3 - 1, at[1] + i/3 - 1}]...)
		}
		matches = func(old layout.Obstacle) bool {
			// A scan knows no kinds, so its obstacles may have been renamed.
			return (e.Jitter > 0 || draft.KindOf(old.Name) == found.Kind) && e.sameShape(old.Shape, found.Shape)
		}
	}
	for _, i := range candidates {
		if !e.claimed[i] && matches(e.all[i]) {
			e.claimed[i] = true
			return i
		}
	}
	return -1
}

// newObstacle names an obstacle and fills in its values. What the file leaves
// open it takes from its kind in the layout, which may have been calibrated.
func (e *earlier) newObstacle(found draft.Obstacle) layout.Obstacle {
	o := found.Obstacle
	o.Source = e.Source
	for o.Name == "" || found.Name == "" && e.byName[o.Name] != nil {
		e.numbers[found.Kind]++
		o.Name = fmt.Sprintf("%s-%d", found.Kind, e.numbers[found.Kind])
	}
	if peers := e.ofKind[found.Kind]; len(peers) > 0 {
		o.Height = e.median(peers, func(peer layout.Obstacle) float64 { return peer.Height })
		o.LossDB = e.median(peers, func(peer layout.Obstacle) float64 { return peer.LossDB })
		o.LossDBPerM = e.median(peers, func(peer layout.Obstacle) float64 { return peer.LossDBPerM })
		if i := slices.IndexFunc(peers, func(i int) bool { return e.all[i].ByBand != nil }); i >= 0 && o.LossDB+o.LossDBPerM == 0 {
			o.ByBand = e.all[peers[i]].ByBand
		}
	}
	apply(found, &o)
	return o
}

// median looks at enough obstacles to outvote a few that were edited.
func (e *earlier) median(indexes []int, value func(layout.Obstacle) float64) float64 {
	var values []float64
	for _, i := range indexes[:min(len(indexes), 101)] {
		values = append(values, value(e.all[i]))
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// mergeZones puts a source's zones before all others at first, so that zones
// which people draw win over them.
func (j *job) mergeZones(zones []layout.Zone) []layout.Zone {
	ours := func(z layout.Zone) bool { return z.Source == j.Source }
	before := map[string]layout.Zone{}
	for _, old := range zones {
		if ours(old) {
			before[old.Name] = old
		}
	}
	var current []layout.Zone
	for _, found := range j.Zones {
		zone, known := before[found.Name]
		if !known || zone.Ignore != found.Ignore {
			zone = found
			zone.Source = j.Source
		}
		if found.ThresholdDBm != 0 || found.Redundancy != 0 || found.ByBand != nil {
			zone.ThresholdDBm, zone.Redundancy = found.ThresholdDBm, found.Redundancy
			zone.ByBand = found.ByBand.With("critical", zone.ByBand["critical"]).With("max_distance_m", zone.ByBand["max_distance_m"])
		}
		if !j.sameShape(zone.Shape, found.Shape) {
			zone.Shape = found.Shape
		}
		current = append(current, zone)
	}
	at := max(slices.IndexFunc(zones, ours), 0)
	return slices.Insert(slices.DeleteFunc(zones, ours), at, current...)
}

// sameShape reports whether each outline's corners lie on the other.
func (j *job) sameShape(a, b layout.Shape) bool {
	near := func(corners, outline geometry.Polygon) bool {
		return !slices.ContainsFunc(corners, func(corner geometry.Point) bool {
			for from, to := range outline.Edges() {
				if corner.DistanceToSegment(from, to) <= j.Jitter+geometry.Tolerance {
					return false
				}
			}
			return true
		})
	}
	return near(a.Outline(), b.Outline()) && near(b.Outline(), a.Outline())
}
