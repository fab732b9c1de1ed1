package draft

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/layout"
)

// Sample is an antenna's loss in one direction.
type Sample struct{ Deg, LossDB float64 }

// CutOf returns samples in any order as a cut with equal steps. It keeps their
// own step if they have one, and otherwise interpolates to whole degrees.
func CutOf(samples []Sample) layout.Cut {
	const deepestDB = 100 // a null may be written as 999
	samples = slices.Clone(samples)
	for i, s := range samples {
		samples[i].Deg = math.Mod(math.Mod(s.Deg, 360)+360, 360)
	}
	slices.SortStableFunc(samples, func(a, b Sample) int { return cmp.Compare(a.Deg, b.Deg) })
	samples = slices.CompactFunc(samples, func(a, b Sample) bool { return a.Deg == b.Deg })
	steps := len(samples)
	for i, s := range samples {
		if len(samples) > 720 || math.Abs(s.Deg-360*float64(i)/float64(len(samples))) > 0.01 {
			steps = 360
		}
	}
	first, last := samples[0], samples[len(samples)-1]
	samples = slices.Concat([]Sample{{last.Deg - 360, last.LossDB}}, samples, []Sample{{first.Deg + 360, first.LossDB}})
	cut := make(layout.Cut, steps)
	for i := range cut {
		deg := 360 * float64(i) / float64(steps)
		for samples[1].Deg < deg {
			samples = samples[1:]
		}
		from, to := samples[0], samples[1]
		lossDB := from.LossDB + (to.LossDB-from.LossDB)*(deg-from.Deg)/(to.Deg-from.Deg)
		cut[i] = math.Round(min(max(lossDB, 0), deepestDB)*100)/100 + 0
	}
	return cut
}
