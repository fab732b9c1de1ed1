package radio

import (
	"math"

	"tpcd/internal/layout/geometry"
)

// The rings around an AP are squares, which spares roots and angles: a radius is the
// larger of |dx| and |dy|, and a bearing runs counter-clockwise round the square
// from 0 at its south-east corner to 8.
const (
	ringShift  = 49 // the leading bits of a radius pick its ring: eight for each doubling
	sectors    = 4096
	perBearing = sectors / 8

	margin = 1e-6 // keeps rounding errors on the safe side
)

func radius(p geometry.Point) float64 { return max(math.Abs(p.X), math.Abs(p.Y)) }

func ringOf(radius float64) int { return int(math.Float64bits(radius) >> ringShift) }

func ringStart(ring int) float64 { return math.Float64frombits(uint64(ring) << ringShift) }

func bearing(p geometry.Point) float64 {
	if math.Abs(p.X) >= math.Abs(p.Y) {
		return 3 - math.Copysign(2, p.X) + p.Y/p.X
	}
	return 5 - math.Copysign(2, p.Y) - p.X/p.Y
}

// side returns the side of the square on which a sector starts.
func side(sector int) uint { return uint(sector+sectors) / (2 * perBearing) % 4 }

// heading returns the point of radius 1 where a sector starts.
func heading(sector int) geometry.Point {
	switch along := float64(uint(sector+sectors)%(2*perBearing))/perBearing - 1; side(sector) {
	case 0:
		return geometry.Point{X: 1, Y: along}
	case 1:
		return geometry.Point{X: -along, Y: 1}
	case 2:
		return geometry.Point{X: -1, Y: -along}
	default:
		return geometry.Point{X: along, Y: -1}
	}
}

// boxAround returns the box that holds some sectors of one side between two radii.
func boxAround(s span, inner, outer float64) (box geometry.Box) {
	a, b := heading(s.first), heading(s.end)
	box.Min.X, box.Max.X = scaledRange(a.X, b.X, inner, outer)
	box.Min.Y, box.Max.Y = scaledRange(a.Y, b.Y, inner, outer)
	return box
}

// scaledRange returns the least and the most of k·a and k·b for k from near to far.
func scaledRange(a, b, near, far float64) (least, most float64) {
	if a > b {
		a, b = b, a
	}
	return leastScaled(a, near, far), -leastScaled(-b, near, far)
}

// chord is a line across a convex outline, as seen from a point outside it.
type chord struct{ start, along geometry.Point }

// radiusAt returns where the start of a sector meets the chord.
func (c chord) radiusAt(sector int) float64 {
	return c.start.Cross(c.along) / heading(sector).Cross(c.along)
}

// chordOf joins the two outermost corners, and returns the sectors that lie between them.
func chordOf(outline geometry.Polygon, from geometry.Point) (c chord, across span) {
	a := outline[0].Sub(from)
	b, first := a, bearing(a)
	least, most := first, first
	for _, corner := range outline[1:] {
		corner = corner.Sub(from)
		to := bearing(corner)
		if math.Abs(to-first) > 4 {
			to -= math.Copysign(8, to-first)
		}
		if to < least {
			a, least = corner, to
		} else if to > most {
			b, most = corner, to
		}
	}
	across = span{int(math.Ceil(least*perBearing + margin)), int(math.Floor(most*perBearing - margin))}
	return chord{a, b.Sub(a)}, across
}
