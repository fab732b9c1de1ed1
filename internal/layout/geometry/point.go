package geometry

import "math"

// Tolerance is the distance in metres below which two things touch.
const Tolerance = 1e-6

// Point is a position on the floor, or the step from one position to another.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p − q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k·p.
func (p Point) Scale(k float64) Point { return Point{k * p.X, k * p.Y} }

// Dot returns the scalar product of p and q.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive when q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Distance returns the distance from p to q.
func (p Point) Distance(q Point) float64 {
	step := p.Sub(q)
	return math.Sqrt(step.Dot(step))
}

// DistanceToSegment returns the distance from p to the segment from a to b.
func (p Point) DistanceToSegment(a, b Point) float64 {
	edge := b.Sub(a)
	if edge == (Point{}) {
		return p.Distance(a)
	}
	t := min(max(p.Sub(a).Dot(edge)/edge.Dot(edge), 0), 1)
	return p.Distance(a.Add(edge.Scale(t)))
}

// Rotate turns p counter-clockwise about the origin.
func (p Point) Rotate(degrees float64) Point {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
}

// Box is a rectangle parallel to the axes, its outline included.
type Box struct {
	Min Point `json:"min"`
	Max Point `json:"max"`
}

// Include returns the least box that holds b and p.
func (b Box) Include(p Point) Box {
	return Box{
		Min: Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)},
		Max: Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)},
	}
}

// Grow moves every side of b outwards by margin.
func (b Box) Grow(margin float64) Box {
	return Box{b.Min.Sub(Point{margin, margin}), b.Max.Add(Point{margin, margin})}
}

// Contains reports whether p lies in or on b.
func (b Box) Contains(p Point) bool {
	return b.Min.X <= p.X && p.X <= b.Max.X && b.Min.Y <= p.Y && p.Y <= b.Max.Y
}

// Overlaps reports whether b and c share a point.
func (b Box) Overlaps(c Box) bool {
	return b.Min.X <= c.Max.X && c.Min.X <= b.Max.X && b.Min.Y <= c.Max.Y && c.Min.Y <= b.Max.Y
}
