package columns

import (
	"errors"
	"math"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Mirror names the axes that a file counts from the floor's other side, as
// pictures count y from the top. It is a flag value.
type Mirror string

// The values of a Mirror. The zero value means that nobody has said.
const (
	MirrorNone Mirror = "none"
	MirrorX    Mirror = "x"
	MirrorY    Mirror = "y"
	MirrorXY   Mirror = "xy"
)

// Mirrors lists those that change something.
func Mirrors() []Mirror { return []Mirror{MirrorY, MirrorX, MirrorXY} }

// Set parses a mirror.
func (m *Mirror) Set(text string) error {
	if *m = Mirror(strings.ToLower(text)); *m != MirrorNone && !slices.Contains(Mirrors(), *m) {
		return errors.New("must be x, y, xy or none")
	}
	return nil
}

func (m *Mirror) String() string { return string(*m) }

// Type names the value in the command's help.
func (*Mirror) Type() string { return "x|y|xy|none" }

// Point returns a position as it is counted from the area's other side. It is
// rounded to the micrometre, so that mirroring twice gives it back.
func (m Mirror) Point(p geometry.Point, area layout.Area) geometry.Point {
	if m == MirrorX || m == MirrorXY {
		p.X = math.Round((2*area.X+area.Width-p.X)*1e6)/1e6 + 0
	}
	if m == MirrorY || m == MirrorXY {
		p.Y = math.Round((2*area.Y+area.Depth-p.Y)*1e6)/1e6 + 0
	}
	return p
}

// Shape is Point for a footprint.
func (m Mirror) Shape(s layout.Shape, area layout.Area) layout.Shape {
	outline := slices.Clone(s.Outline())
	for i, corner := range outline {
		outline[i] = m.Point(corner, area)
	}
	if s.Polygon != nil {
		return layout.Shape{Polygon: outline}
	}
	// Another corner becomes the one that the rectangle is turned about.
	corner := outline[map[Mirror]int{MirrorX: 1, MirrorXY: 2, MirrorY: 3}[m]]
	if s.X, s.Y = corner.X, corner.Y; m == MirrorX || m == MirrorY {
		s.RotationDeg = 0 - s.RotationDeg
	}
	return s
}
