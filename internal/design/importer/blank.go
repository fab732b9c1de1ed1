package importer

import (
	"cmp"
	"math"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// extraLoss5GHzDB is 20·log10(5.5 GHz / 2.44 GHz), the rise in free-space loss.
const extraLoss5GHzDB = 7.06

// complete fills in what a new layout needs beyond the things on its floor.
func (j *job) complete(l *layout.Layout) {
	l.Name = cmp.Or(draft.CleanName(j.Title), j.Source)
	if l.Area = j.Area; l.Area.Width == 0 {
		l.Area = areaAround(l)
		j.Notef("assumed a floor of %g × %g m from (%g, %g), around what the table lists; correct [area]",
			l.Area.Width, l.Area.Depth, l.Area.X, l.Area.Y)
	}
	const smallFloorM2 = 2000
	if l.Area.Grid = 1; l.Area.Width*l.Area.Depth < smallFloorM2 {
		l.Area.Grid = 0.5
	}
	if j.Band == draft.Band5GHz {
		l.Propagation.PL0DB = draft.Round(l.Propagation.PL0DB + extraLoss5GHzDB)
	}
	j.Notef("assumed a factory hall at %s GHz (pl0_db = %g, exponent = %g) and clients that need %g dBm; "+
		"check [client], and measure the hall with: tpcd calibrate",
		cmp.Or(j.Band, draft.Band2GHz), l.Propagation.PL0DB, l.Propagation.Exponent, l.Client.ThresholdDBm)
	if len(l.APs) == 0 {
		l.APDefaults.Height = mountingHeight(l)
		j.Notef("assumed that APs will hang %g m high; check [ap_defaults] before you add or place them", l.APDefaults.Height)
		return
	}
	l.APDefaults = commonestRadio(l.APs)
	l.APDefaults.State = layout.StateAuto
	j.Notef("check the APs' height (%g m), gain (%g dB) and power range (%g to %g dBm) in [ap_defaults]; what the file does not give is assumed",
		l.APDefaults.Height, l.APDefaults.GainDB, l.APDefaults.MinPowerDBm, l.APDefaults.MaxPowerDBm)
}

// mountingHeight clears block storage, which must be covered inside and could
// otherwise be reached only from its aisles.
func mountingHeight(l *layout.Layout) float64 {
	const clearance = 2
	height := l.APDefaults.Height
	for _, o := range l.Obstacles {
		if o.Walkable {
			height = max(height, math.Ceil(o.Height+clearance))
		}
	}
	return height
}

func commonestRadio(aps []layout.AP) layout.Radio {
	counts, commonest := map[layout.Radio]int{}, aps[0].Radio
	for _, ap := range aps {
		if counts[ap.Radio]++; counts[ap.Radio] > counts[commonest] {
			commonest = ap.Radio
		}
	}
	return commonest
}

// areaAround returns a floor in whole metres with room around the APs and
// obstacles. It starts at 0 on an axis where that looks like the hall's corner.
func areaAround(l *layout.Layout) layout.Area {
	const margin = 5
	var corners geometry.Polygon
	for _, ap := range l.APs {
		corners = append(corners, ap.Position())
	}
	for _, o := range l.Obstacles {
		corners = append(corners, o.Outline()...)
	}
	axis := func(least, most float64) (start, length float64) {
		if least < 0 || least > max(most-least, margin) {
			start = math.Floor(least - margin)
		}
		return start, math.Ceil(most+margin) - start
	}
	var area layout.Area
	box := corners.Bounds()
	area.X, area.Width = axis(box.Min.X, box.Max.X)
	area.Y, area.Depth = axis(box.Min.Y, box.Max.Y)
	return area
}

// noteOverhang tells when the file's floor is larger than the layout's, whose
// area an import never changes.
func (j *job) noteOverhang(area layout.Area) {
	own, found := area.Bounds().Grow(max(area.Grid, 1)), j.Area.Bounds()
	if j.Area.Width > 0 && (!own.Contains(found.Min) || !own.Contains(found.Max)) {
		j.Notef("kept the layout's [area], though the file reaches beyond it: %g × %g m from (%g, %g)",
			j.Area.Width, j.Area.Depth, j.Area.X, j.Area.Y)
	}
}
