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
	sectors    = 8192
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
func side(sector int) uint { return uint(sector) / (2 * perBearing) % 4 }

// heading returns the point of radius 1 where a sector starts.
func heading(sector int) geometry.Point {
	switch along := float64(uint(sector)%(2*perBearing))/perBearing - 1; side(sector) {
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

// ringSide is one of the four sides of a ring, laid over the grid. It measures in grid steps.
type ringSide struct {
	sectors      span
	inner, outer float64
	upright      bool // the east or the west side, whose lines are columns
	lines        span // of the grid, that run along the side
	across       span // all the grid lines that cross those
	// A sector starts at middle + radius·(atCorner + perSector·n) on them, if it is the side's n-th.
	middle, atCorner, perSector float64
}

func newRingSide(g *Grid, centre geometry.Point, ring, side int) ringSide {
	s := ringSide{
		sectors: span{side * sectors / 4, (side + 1) * sectors / 4},
		inner:   ringStart(ring) / g.Area.Grid, outer: ringStart(ring+1) / g.Area.Grid,
		upright: side%2 == 0, lines: span{0, g.Columns}, across: span{0, g.Rows},
	}
	centre = centre.Sub(g.Area.Point(0, 0)).Scale(1 / g.Area.Grid)
	corner := heading(s.sectors.first)
	if !s.upright {
		centre.X, centre.Y, corner.X, corner.Y, s.lines, s.across = centre.Y, centre.X, corner.Y, corner.X, s.across, s.lines
	}
	s.lines = s.sweep(s.lines, centre.X, corner.X, corner.X)
	s.middle, s.atCorner, s.perSector = centre.Y, corner.Y, -corner.Y/perBearing
	return s
}

// around returns the part of the grid that holds some of the side's sectors.
func (s *ringSide) around(sectors span) (columns, rows span) {
	from := s.atCorner + s.perSector*float64(sectors.first-s.sectors.first)
	across := s.sweep(s.across, s.middle, from, from+s.perSector*float64(sectors.size()))
	if s.upright {
		return s.lines, across
	}
	return across, s.lines
}

// sweep returns those of some lines that lie between origin + radius·a and
// origin + radius·b for some radius in the ring.
func (s *ringSide) sweep(lines span, origin, a, b float64) span {
	if a > b {
		a, b = b, a
	}
	return lines.between(origin+leastScaled(a, s.inner, s.outer)-margin, origin-leastScaled(-b, s.inner, s.outer)+margin)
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
	b := a
	for _, corner := range outline[1:] {
		if corner = corner.Sub(from); corner.Cross(a) > 0 {
			a = corner
		} else if b.Cross(corner) > 0 {
			b = corner
		}
	}
	least, most := bearing(a), bearing(b)
	if most < least-2 { // round the last corner, and not just a rounding error
		most += 8
	}
	across = span{int(math.Ceil(least*perBearing + margin)), int(math.Floor(most*perBearing - margin))}
	return chord{a, b.Sub(a)}, across
}
