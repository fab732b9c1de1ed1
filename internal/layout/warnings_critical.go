package layout

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/layout/geometry"
)

// checkCriticalZones finds the zones that take a part of an earlier, critical one and ask less there.
func (w *warner) checkCriticalZones() {
	if !slices.ContainsFunc(w.Zones, func(z Zone) bool { return z.Critical || len(z.ByBand) > 0 }) {
		return
	}
	floors := []*Layout{w.Layout}
	if bands := w.Bands(); bands != nil {
		floors = nil
		for _, band := range bands {
			floors = append(floors, w.OnBand(band))
		}
	}
	outlines, boxes := make([]geometry.Polygon, len(w.Zones)), make([]geometry.Box, len(w.Zones))
	for i, z := range w.Zones {
		outlines[i] = z.Outline()
		boxes[i] = outlines[i].Bounds().Grow(geometry.Tolerance)
	}
	budget := searchBudget
	for i := 0; i < len(w.Zones) && budget >= 0; i++ {
		for k := range i {
			budget--
			if a, b := boxes[i], boxes[k]; a.Max.X < b.Min.X || b.Max.X < a.Min.X || a.Max.Y < b.Min.Y || b.Max.Y < a.Min.Y {
				continue
			}
			how := ""
			for _, floor := range floors {
				how = cmp.Or(how, floor.weakening(floor.Zones[k], floor.Zones[i]))
			}
			// One that is hidden altogether has a warning of its own.
			if how != "" && w.hasPoint(outlines[k], outlines[i], outlines[i+1:], &budget) && w.hasPoint(outlines[k], nil, outlines[k+1:], &budget) {
				w.atItem("zone", w.Zones[i].Name, i, w.origin.zones)(
					"it covers a part of critical zone %q, and %s; where zones overlap, the last one applies, so put the critical one last", w.ZoneName(k), how)
			}
		}
	}
}

// weakening says how a later zone asks less than a critical one, or returns "".
func (l *Layout) weakening(critical, later Zone) string {
	threshold := func(z Zone) float64 { return cmp.Or(z.ThresholdDBm, l.Client.ThresholdDBm) }
	redundancy := func(z Zone) int { return cmp.Or(z.Redundancy, l.Coverage.Redundancy) }
	distance := func(z Zone) float64 { return cmp.Or(z.MaxDistanceM, l.Coverage.MaxDistanceM, math.Inf(1)) }
	switch {
	case !critical.Critical || critical.Ignore:
		return ""
	case later.Ignore:
		return "drops its points"
	case !later.Critical:
		return "is not critical itself"
	case threshold(later) < threshold(critical):
		return "asks for a weaker signal"
	case redundancy(later) < redundancy(critical):
		return "asks for fewer APs"
	case distance(later) > distance(critical):
		return "allows APs that are farther away"
	}
	return ""
}
