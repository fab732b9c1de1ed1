package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// maxPatches bounds the lists in a report; their counts are always whole.
const maxPatches = 50

// Gaps says where a floor is not covered, and where it is covered thinly.
type Gaps struct {
	HoleCount     int     `json:"hole_count"`
	Holes         []Hole  `json:"holes"`
	ThinAreaCount int     `json:"thin_area_count"`
	ThinAreas     []Patch `json:"thin_areas"`

	byBand map[layout.Band]Gaps
}

// Patch is a group of neighbouring points. X and Y are one of them, near its middle.
type Patch struct {
	Band   layout.Band  `json:"band,omitempty"`
	X      float64      `json:"x"`
	Y      float64      `json:"y"`
	Bounds geometry.Box `json:"bounds"`
	Points int          `json:"points"`
	AreaM2 float64      `json:"area_m2"`
}

// Hole is a patch that is not covered. The fields from Worst on describe its worst point.
type Hole struct {
	Patch
	UnreachablePoints int  `json:"unreachable_points"`
	Critical          bool `json:"critical"`
	// Limits are the layout's keys that keep a quarter of it or more from being covered.
	Limits []string `json:"limits,omitempty"`

	Worst         geometry.Point `json:"worst"`
	MissingDB     *float64       `json:"missing_db"`
	NearestAP     string         `json:"nearest_ap"`
	DistanceM     float64        `json:"distance_m"`
	Obstacles     []string       `json:"obstacles"`
	AntennaLossDB float64        `json:"antenna_loss_db,omitempty"` // of the nearest AP's pattern

	distanceLimited bool // the worst point has a max_distance_m
}

// NewGaps explains the largest holes and thin areas under some settings.
func NewGaps(t *radio.Tables, settings []layout.Setting) Gaps {
	all := Gaps{Holes: []Hole{}, ThinAreas: []Patch{}, byBand: map[layout.Band]Gaps{}}
	for _, band := range t.Bands() {
		gaps := bandGaps(band, radio.Pick(band, settings))
		all.HoleCount, all.Holes = all.HoleCount+gaps.HoleCount, append(all.Holes, gaps.Holes...)
		all.ThinAreaCount, all.ThinAreas = all.ThinAreaCount+gaps.ThinAreaCount, append(all.ThinAreas, gaps.ThinAreas...)
		all.byBand[band.Name] = gaps
	}
	urgency := func(h Hole) int {
		if h.Critical {
			return h.Points + layout.MaxPoints
		}
		return h.Points
	}
	slices.SortStableFunc(all.Holes, func(a, b Hole) int { return urgency(b) - urgency(a) })
	slices.SortStableFunc(all.ThinAreas, func(a, b Patch) int { return b.Points - a.Points })
	all.Holes, all.ThinAreas = all.Holes[:min(len(all.Holes), maxPatches)], all.ThinAreas[:min(len(all.ThinAreas), maxPatches)]
	return all
}

func bandGaps(band radio.Band, settings []layout.Setting) Gaps {
	t := band.Tables
	holes, holeCount := t.Holes(settings, maxPatches)
	thin, thinCount := t.ThinPatches(maxPatches)
	gaps := Gaps{HoleCount: holeCount, Holes: []Hole{}, ThinAreaCount: thinCount, ThinAreas: []Patch{}}
	for _, hole := range holes {
		gaps.Holes = append(gaps.Holes, newHole(t, band.Name, hole))
	}
	for _, patch := range thin {
		gaps.ThinAreas = append(gaps.ThinAreas, newPatch(band.Name, patch))
	}
	return gaps
}

func newHole(t *radio.Tables, band layout.Band, h radio.Hole) Hole {
	l := t.Layout()
	worst, _ := t.Grid().Nearest(h.Worst)
	hole := Hole{
		Patch: newPatch(band, h.Patch), UnreachablePoints: h.Unreachable, Critical: h.Critical, Limits: h.Limits.Keys(),
		Worst: roundPoint(h.Worst), MissingDB: finite(h.MissingDB, 2), DistanceM: round(h.Link.Distance, 2), Obstacles: []string{},
		AntennaLossDB: round(h.Link.PatternLossDB, 2), distanceLimited: !math.IsInf(t.Grid().Rule(worst).MaxDistanceM, 1),
	}
	if h.NearestAP >= 0 {
		hole.NearestAP = l.APs[h.NearestAP].Name
	}
	for _, k := range h.Link.Obstacles {
		hole.Obstacles = append(hole.Obstacles, l.ObstacleName(k))
	}
	return hole
}

func newPatch(band layout.Band, p radio.Patch) Patch {
	centre := roundPoint(p.Centre)
	bounds := geometry.Box{Min: roundPoint(p.Bounds.Min), Max: roundPoint(p.Bounds.Max)}
	return Patch{Band: band, X: centre.X, Y: centre.Y, Bounds: bounds, Points: p.Points, AreaM2: round(p.AreaM2, 4)}
}

func roundPoint(p geometry.Point) geometry.Point {
	return geometry.Point{X: round(p.X, 4), Y: round(p.Y, 4)}
}

func (p Patch) String() string {
	return fmt.Sprintf("%g m² around x = %g, y = %g%s", round(p.AreaM2, 2), p.X, p.Y, AtBand(p.Band))
}

func (h Hole) String() string {
	text := h.Patch.String()
	if h.Critical {
		text += ", in a critical zone"
	}
	switch {
	case h.MissingDB != nil:
		text += fmt.Sprintf(": up to %.1f dB short", max(*h.MissingDB, 0.1))
	case h.distanceLimited:
		text += ": too few APs are on within max_distance_m"
	default:
		text += ": too few APs are on"
	}
	if h.NearestAP != "" {
		text += "; nearest is " + h.nearest()
	}
	if len(h.Limits) > 0 {
		text += "; limited by " + strings.Join(h.Limits, " and ")
	}
	if h.UnreachablePoints == h.Points {
		text += "; no power closes it"
	} else if h.UnreachablePoints > 0 {
		text += fmt.Sprintf("; other settings can close all but %d of its %s", h.UnreachablePoints, Points(h.Points))
	}
	return text
}

func (h Hole) nearest() string {
	const named, outsideTheBeamDB = 3, 6
	text := fmt.Sprintf("%s, %.0f m away", h.NearestAP, h.DistanceM)
	switch n := len(h.Obstacles); {
	case n == 0:
		text += " in clear view"
	case n > named:
		text += fmt.Sprintf(" behind %s and %d more", strings.Join(h.Obstacles[:named], ", "), n-named)
	default:
		text += " behind " + strings.Join(h.Obstacles, ", ")
	}
	if h.AntennaLossDB >= outsideTheBeamDB {
		text += fmt.Sprintf(", and its antenna is %.0f dB weaker in this direction", h.AntennaLossDB)
	}
	return text
}
