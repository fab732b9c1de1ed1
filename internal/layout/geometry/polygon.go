package geometry

import (
	"iter"
	"math"
	"slices"
)

// Polygon is an outline that does not cross itself, in either direction. The
// last corner joins the first.
type Polygon []Point

// Edges yields the two ends of every side.
func (p Polygon) Edges() iter.Seq2[Point, Point] {
	return func(yield func(Point, Point) bool) {
		for i, corner := range p {
			if !yield(corner, p[(i+1)%len(p)]) {
				return
			}
		}
	}
}

// Bounds returns the least box around p, which must have a corner.
func (p Polygon) Bounds() Box {
	box := Box{p[0], p[0]}
	for _, corner := range p[1:] {
		box = box.Include(corner)
	}
	return box
}

// Area returns the enclosed area in square metres.
func (p Polygon) Area() float64 { return math.Abs(p.signedArea()) }

// signedArea is positive for a counter-clockwise outline.
func (p Polygon) signedArea() float64 {
	twice := 0.0
	for a, b := range p.Edges() {
		twice += a.Sub(p[0]).Cross(b.Sub(p[0]))
	}
	return twice / 2
}

// Contains reports whether q lies in p or within Tolerance of its outline.
func (p Polygon) Contains(q Point) bool {
	if p.Encloses(q) {
		return true
	}
	for a, b := range p.Edges() {
		if q.DistanceToSegment(a, b) <= Tolerance {
			return true
		}
	}
	return false
}

// Encloses is Contains without the tolerance: on the outline it may go either way.
func (p Polygon) Encloses(q Point) bool {
	inside := false
	for a, b := range p.Edges() {
		if (a.Y > q.Y) != (b.Y > q.Y) && q.X < a.X+(q.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			inside = !inside
		}
	}
	return inside
}

// Convex reports whether the outline never turns both ways.
func (p Polygon) Convex() bool {
	left, right := false, false
	for i := range p {
		a, b, c := p[i], p[(i+1)%len(p)], p[(i+2)%len(p)]
		turn := b.Sub(a).Cross(c.Sub(b))
		left, right = left || turn > 0, right || turn < 0
	}
	return !left || !right
}

// Shrink moves every side inwards by a margin that is small against p. The
// result runs counter-clockwise, and is nil if nothing is left.
func (p Polygon) Shrink(margin float64) Polygon {
	corners := slices.Compact(slices.Clone(p))
	if n := len(corners); n > 1 && corners[0] == corners[n-1] {
		corners = corners[:n-1]
	}
	if corners.signedArea() < 0 {
		slices.Reverse(corners)
	}
	perimeter := 0.0
	for a, b := range corners.Edges() {
		perimeter += a.Distance(b)
	}
	if corners.Area() <= margin*perimeter {
		return nil
	}
	inward := func(a, b Point) Point { return Point{a.Y - b.Y, b.X - a.X}.Scale(1 / a.Distance(b)) }
	shrunk := make(Polygon, len(corners))
	for i, corner := range corners {
		before := inward(corners[(i+len(corners)-1)%len(corners)], corner)
		after := inward(corner, corners[(i+1)%len(corners)])
		// The floor keeps the mitre of a needle-sharp corner finite.
		mitre := margin / max(1+before.Dot(after), Tolerance)
		shrunk[i] = corner.Add(before.Add(after).Scale(mitre))
	}
	return shrunk
}
