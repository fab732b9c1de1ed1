package importer

import (
	"cmp"
	"fmt"
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Band is a Wi-Fi band. It is a flag value.
type Band string

// The bands that a layout can be made for.
const (
	Band2GHz Band = "2.4"
	Band5GHz Band = "5"
)

// Set parses a band.
func (b *Band) Set(text string) error {
	if *b = Band(text); *b != Band2GHz && *b != Band5GHz {
		return fmt.Errorf("must be %s or %s", Band2GHz, Band5GHz)
	}
	return nil
}

func (b *Band) String() string { return string(*b) }

// Type names the value in the command's help.
func (*Band) Type() string { return "2.4|5" }

// extraLoss5GHzDB is 20·log10(5.5 GHz / 2.44 GHz), the rise in free-space loss.
const extraLoss5GHzDB = 7.06

// blankLayout has the radio figures of the paper's Table 3, which are for 2.4 GHz.
func blankLayout() *layout.Layout {
	return &layout.Layout{
		Area:        layout.Area{Width: 1, Depth: 1, Grid: 1},
		Propagation: layout.Propagation{PL0DB: 39.87, Exponent: 1.78, ShadowingMarginDB: 7, FadingMarginDB: 5},
		Client:      layout.Client{Height: 1.4, GainDB: 2.15, ThresholdDBm: -68},
		Coverage:    layout.Coverage{Target: 1, Redundancy: 1},
		APDefaults:  layout.Radio{Height: 2, GainDB: 3, MinPowerDBm: -5, MaxPowerDBm: 7, PowerStepDB: 1, State: layout.StateAuto},
	}
}

// complete fills in what a new layout needs beyond the things on its floor.
func (j *job) complete(l *layout.Layout) {
	l.Name = cmp.Or(cleanName(j.title), j.Source)
	if l.Area = j.area; l.Area.Width == 0 {
		l.Area = areaAround(l)
		j.notef("assumed a floor of %g × %g m from (%g, %g), around what the table lists; correct [area]",
			l.Area.Width, l.Area.Depth, l.Area.X, l.Area.Y)
	}
	const smallFloorM2 = 2000
	if l.Area.Grid = 1; l.Area.Width*l.Area.Depth < smallFloorM2 {
		l.Area.Grid = 0.5
	}
	if j.Band == Band5GHz {
		l.Propagation.PL0DB = round(l.Propagation.PL0DB + extraLoss5GHzDB)
	}
	j.notef("assumed a factory hall at %s GHz (pl0_db = %g, exponent = %g) and clients that need %g dBm; "+
		"check [client], and measure the hall with: tpcd calibrate",
		cmp.Or(j.Band, Band2GHz), l.Propagation.PL0DB, l.Propagation.Exponent, l.Client.ThresholdDBm)
	if len(l.APs) == 0 {
		l.APDefaults.Height = mountingHeight(l)
		j.notef("assumed that APs will hang %g m high; check [ap_defaults] before you add or place them", l.APDefaults.Height)
		return
	}
	l.APDefaults = commonestRadio(l.APs)
	l.APDefaults.State = layout.StateAuto
	j.notef("check the APs' height (%g m), gain (%g dB) and power range (%g to %g dBm) in [ap_defaults]; what the file does not give is assumed",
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
	own, found := area.Bounds().Grow(max(area.Grid, 1)), j.area.Bounds()
	if j.area.Width > 0 && (!own.Contains(found.Min) || !own.Contains(found.Max)) {
		j.notef("kept the layout's [area], though the file reaches beyond it: %g × %g m from (%g, %g)",
			j.area.Width, j.area.Depth, j.area.X, j.area.Y)
	}
}
