package report

import (
	"fmt"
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
}

// Patch is a group of neighbouring points. X and Y are one of them, near its middle.
type Patch struct {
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

	Worst     geometry.Point `json:"worst"`
	MissingDB *float64       `json:"missing_db"`
	NearestAP string         `json:"nearest_ap"`
	DistanceM float64        `json:"distance_m"`
	Obstacles []string       `json:"obstacles"`
}

// NewGaps explains the largest holes and thin areas under some settings.
func NewGaps(t *radio.Tables, settings []layout.Setting) Gaps {
	holes, holeCount := t.Holes(settings, maxPatches)
	thin, thinCount := t.ThinPatches(maxPatches)
	gaps := Gaps{HoleCount: holeCount, Holes: []Hole{}, ThinAreaCount: thinCount, ThinAreas: []Patch{}}
	for _, hole := range holes {
		gaps.Holes = append(gaps.Holes, newHole(t.Layout(), hole))
	}
	for _, patch := range thin {
		gaps.ThinAreas = append(gaps.ThinAreas, newPatch(patch))
	}
	return gaps
}

func newHole(l *layout.Layout, h radio.Hole) Hole {
	hole := Hole{
		Patch: newPatch(h.Patch), UnreachablePoints: h.Unreachable, Critical: h.Critical,
		Worst: roundPoint(h.Worst), MissingDB: finite(h.MissingDB, 2), DistanceM: round(h.Link.Distance, 2), Obstacles: []string{},
	}
	if h.NearestAP >= 0 {
		hole.NearestAP = l.APs[h.NearestAP].Name
	}
	for _, k := range h.Link.Obstacles {
		hole.Obstacles = append(hole.Obstacles, l.ObstacleName(k))
	}
	return hole
}

func newPatch(p radio.Patch) Patch {
	centre := roundPoint(p.Centre)
	bounds := geometry.Box{Min: roundPoint(p.Bounds.Min), Max: roundPoint(p.Bounds.Max)}
	return Patch{X: centre.X, Y: centre.Y, Bounds: bounds, Points: p.Points, AreaM2: round(p.AreaM2, 4)}
}

func roundPoint(p geometry.Point) geometry.Point {
	return geometry.Point{X: round(p.X, 4), Y: round(p.Y, 4)}
}

func (p Patch) String() string {
	return fmt.Sprintf("%g m² around x = %g, y = %g", round(p.AreaM2, 2), p.X, p.Y)
}

func (h Hole) String() string {
	text := h.Patch.String()
	if h.Critical {
		text += ", in a critical zone"
	}
	if h.MissingDB != nil {
		text += fmt.Sprintf(": up to %.1f dB short", max(*h.MissingDB, 0.1))
	} else {
		text += ": too few APs are on"
	}
	if h.NearestAP == "" {
		return text
	}
	text += fmt.Sprintf("; nearest is %s, %.0f m away", h.NearestAP, h.DistanceM)
	const named = 3
	switch n := len(h.Obstacles); {
	case n == 0:
		return text + " in clear view"
	case n > named:
		return fmt.Sprintf("%s behind %s and %d more", text, strings.Join(h.Obstacles[:named], ", "), n-named)
	default:
		return text + " behind " + strings.Join(h.Obstacles, ", ")
	}
}
