package draft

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
	RackHeight = 9    // the paper's racks, Table 3
	RackLossDB = 7.37 // the same
	WallLossDB = 12   // concrete
	// FullHeight is above any antenna, for what reaches the roof.
	FullHeight = 20
	// MaxWallThickness keeps a wall that is drawn as a line thin. Where two
	// thick ones join, a link would pass through both and lose twice.
	MaxWallThickness = 0.05
)

// AP is a radio that a file lists. Zero values are "not said".
type AP struct {
	Name string // radios of one device may share it, if they differ in Band
	Band layout.Band
	At   *geometry.Point
	// Set overwrites the values that the file gives.
	Set func(ap *layout.AP, defaults layout.Radio)

	Address string
	Radio   int // its number in the device
}

// Obstacle is one that a file lists.
type Obstacle struct {
	// Obstacle holds the shape and the assumed values. Without a Name, one is
	// made from Kind.
	layout.Obstacle
	Kind string
	// Set overwrites the values that the file or a flag gives.
	Set func(*layout.Obstacle)
}

// Rack is an obstacle of which only the footprint and the flags are known.
func (d *Draft) Rack(kind string, shape layout.Shape) Obstacle {
	return Obstacle{
		Obstacle: layout.Obstacle{Shape: shape, Height: RackHeight, LossDB: RackLossDB},
		Kind:     kind,
		Set: func(o *layout.Obstacle) {
			if d.Height != 0 {
				o.Height = d.Height
			}
			if d.LossDB != nil {
				o.LossDB = *d.LossDB
			}
		},
	}
}

// Wall is a wall of which only the footprint is known.
func Wall(shape layout.Shape) Obstacle {
	return Obstacle{
		Obstacle: layout.Obstacle{Shape: shape, Height: FullHeight, LossDB: WallLossDB},
		Kind:     "wall",
		Set:      func(*layout.Obstacle) {},
	}
}

// SetFullPower moves the least power as far as needed for both to be on a step.
func SetFullPower(r *layout.Radio, powerDBm float64) {
	r.MaxPowerDBm = powerDBm
	steps := math.Floor((powerDBm-r.MinPowerDBm)/r.PowerStepDB + geometry.Tolerance)
	r.MinPowerDBm = Round(powerDBm - max(steps, 0)*r.PowerStepDB)
}

// Line returns a thin rectangle from a to b.
func Line(a, b geometry.Point, thickness float64) layout.Shape {
	degrees := math.Atan2(b.Y-a.Y, b.X-a.X) * 180 / math.Pi
	corner := a.Add(geometry.Point{Y: -thickness / 2}.Rotate(degrees))
	return Tidy(layout.Shape{X: corner.X, Y: corner.Y, Width: a.Distance(b), Depth: thickness, RotationDeg: degrees})
}

// Tidy rounds a shape to millimetres, and writes an upright rectangle as one.
func Tidy(s layout.Shape) layout.Shape {
	outline := slices.Clone(s.Outline())
	for i, corner := range outline {
		outline[i] = RoundPoint(corner)
	}
	if outline = slices.Compact(outline); len(outline) > 1 && outline[0] == outline[len(outline)-1] {
		outline = outline[:len(outline)-1]
	}
	box := outline.Bounds()
	size := box.Max.Sub(box.Min)
	switch {
	case math.Abs(outline.Area()-size.X*size.Y) < geometry.Tolerance:
		return layout.Shape{X: box.Min.X, Y: box.Min.Y, Width: Round(size.X), Depth: Round(size.Y)}
	case s.Polygon != nil:
		return layout.Shape{Polygon: outline}
	}
	return layout.Shape{X: Round(s.X), Y: Round(s.Y), Width: Round(s.Width), Depth: Round(s.Depth), RotationDeg: Round(s.RotationDeg)}
}

// Round keeps three decimals; + 0 turns −0 into 0.
func Round(v float64) float64 { return math.Round(v*1000)/1000 + 0 }

// RoundPoint rounds to millimetres.
func RoundPoint(p geometry.Point) geometry.Point { return geometry.Point{X: Round(p.X), Y: Round(p.Y)} }

// CleanName puts a name on one line, as a layout would hold it.
func CleanName(name string) string {
	words := strings.FieldsFunc(strings.ToValidUTF8(name, "?"), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return norm.NFC.String(strings.Join(words, " "))
}

// AreaOf returns a box as a floor without a grid.
func AreaOf(box geometry.Box) layout.Area {
	least, size := RoundPoint(box.Min), RoundPoint(box.Max.Sub(box.Min))
	return layout.Area{X: least.X, Y: least.Y, Width: size.X, Depth: size.Y}
}

// Outside ignores the file's whole area. The zones that follow it cut out what
// is to be covered.
func (d *Draft) Outside() layout.Zone {
	shape := layout.Shape{X: d.Area.X, Y: d.Area.Y, Width: d.Area.Width, Depth: d.Area.Depth}
	return layout.Zone{Name: d.Source + "-outside", Shape: shape, Ignore: true}
}

// KindOf returns a name without its number: "rack" for "rack-7".
func KindOf(name string) string {
	return strings.TrimSuffix(strings.TrimRight(name, "0123456789"), "-")
}

// SetIf assigns a value only if the condition holds.
func SetIf[T any](condition bool, target *T, value T) {
	if condition {
		*target = value
	}
}
