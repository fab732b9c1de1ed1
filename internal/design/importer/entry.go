package importer

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// What is assumed where a file does not say.
const (
	rackHeight = 9    // the paper's racks, Table 3
	rackLossDB = 7.37 // the same
	wallLossDB = 12   // concrete
	// fullHeight is above any antenna, for what reaches the roof.
	fullHeight = 20
	// maxWallThickness keeps a wall that is drawn as a line thin. Where two
	// thick ones join, a link would pass through both and lose twice.
	maxWallThickness = 0.05
)

// ap is an access point that a file lists.
type ap struct {
	name string
	at   geometry.Point
	// set overwrites the values that the file gives.
	set func(*layout.Radio)
}

// obstacle is one that a file lists.
type obstacle struct {
	// Obstacle holds the shape and the assumed values. Without a Name, one is
	// made from kind.
	layout.Obstacle
	kind string
	// set overwrites the values that the file or a flag gives.
	set func(*layout.Obstacle)
}

// rack is an obstacle of which only the footprint and the flags are known.
func (j *job) rack(kind string, shape layout.Shape) obstacle {
	return obstacle{
		Obstacle: layout.Obstacle{Shape: shape, Height: rackHeight, LossDB: rackLossDB},
		kind:     kind,
		set: func(o *layout.Obstacle) {
			if j.Height != 0 {
				o.Height = j.Height
			}
			if j.LossDB != nil {
				o.LossDB = *j.LossDB
			}
		},
	}
}

// wall is a wall of which only the footprint is known.
func wall(shape layout.Shape) obstacle {
	return obstacle{
		Obstacle: layout.Obstacle{Shape: shape, Height: fullHeight, LossDB: wallLossDB},
		kind:     "wall",
		set:      func(*layout.Obstacle) {},
	}
}

// setFullPower moves the least power as far as needed for both to be on a step.
func setFullPower(r *layout.Radio, powerDBm float64) {
	r.MaxPowerDBm = powerDBm
	steps := math.Floor((powerDBm-r.MinPowerDBm)/r.PowerStepDB + geometry.Tolerance)
	r.MinPowerDBm = round(powerDBm - max(steps, 0)*r.PowerStepDB)
}

// line returns a thin rectangle from a to b.
func line(a, b geometry.Point, thickness float64) layout.Shape {
	degrees := math.Atan2(b.Y-a.Y, b.X-a.X) * 180 / math.Pi
	corner := a.Add(geometry.Point{Y: -thickness / 2}.Rotate(degrees))
	return tidy(layout.Shape{X: corner.X, Y: corner.Y, Width: a.Distance(b), Depth: thickness, RotationDeg: degrees})
}

// tidy rounds a shape to millimetres, and writes an upright rectangle as one.
func tidy(s layout.Shape) layout.Shape {
	outline := slices.Clone(s.Outline())
	for i, corner := range outline {
		outline[i] = roundPoint(corner)
	}
	if outline = slices.Compact(outline); len(outline) > 1 && outline[0] == outline[len(outline)-1] {
		outline = outline[:len(outline)-1]
	}
	box := outline.Bounds()
	size := box.Max.Sub(box.Min)
	switch {
	case math.Abs(outline.Area()-size.X*size.Y) < geometry.Tolerance:
		return layout.Shape{X: box.Min.X, Y: box.Min.Y, Width: round(size.X), Depth: round(size.Y)}
	case s.Polygon != nil:
		return layout.Shape{Polygon: outline}
	}
	return layout.Shape{X: round(s.X), Y: round(s.Y), Width: round(s.Width), Depth: round(s.Depth), RotationDeg: round(s.RotationDeg)}
}

// round keeps three decimals; + 0 turns −0 into 0.
func round(v float64) float64 { return math.Round(v*1000)/1000 + 0 }

func roundPoint(p geometry.Point) geometry.Point { return geometry.Point{X: round(p.X), Y: round(p.Y)} }

// cleanName puts a name on one line, as a layout would hold it.
func cleanName(name string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(name, "?"), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return norm.NFC.String(strings.Join(words, " "))
}

func areaOf(box geometry.Box) layout.Area {
	least, size := roundPoint(box.Min), roundPoint(box.Max.Sub(box.Min))
	return layout.Area{X: least.X, Y: least.Y, Width: size.X, Depth: size.Y}
}

// outside ignores the file's whole area. The zones that follow it cut out what
// is to be covered.
func (j *job) outside() layout.Zone {
	shape := layout.Shape{X: j.area.X, Y: j.area.Y, Width: j.area.Width, Depth: j.area.Depth}
	return layout.Zone{Name: j.Source + "-outside", Shape: shape, Ignore: true}
}
