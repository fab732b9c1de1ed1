package raster

import (
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Fitter replaces ragged regions, as a laser scanner draws them, by convex
// shapes. It uses one shape where that fits, since each adds its loss to a link.
type Fitter struct {
	Roughness float64 // how far an edge may stray from a straight line
	Gap       float64 // a break up to this long does not end a wall
	Compact   float64 // a region that fits in a square of this side is never split
	MinSize   int     // parts with fewer cells are dropped
}

// Fit returns the shapes of a connected region.
func (f Fitter) Fit(region Region) []layout.Shape {
	var shapes []layout.Shape
	for queue := []Region{region}; len(queue) > 0; queue = queue[1:] {
		part := queue[0]
		if part.Size() < f.MinSize {
			continue
		}
		shape, fits := f.whole(part)
		if !fits {
			shape, part = f.largestStrip(part)
			queue = append(queue, part.Parts()...)
		}
		shapes = append(shapes, shape)
	}
	return shapes
}

// whole returns one shape for all of the region, if one fits.
func (f Fitter) whole(region Region) (layout.Shape, bool) {
	hull := region.Hull()
	box := leastRectangle(hull)
	allowed := float64(region.Size()) + f.Roughness*2*(box.Width+box.Depth)
	switch {
	case max(box.Width, box.Depth) <= f.Compact, box.Width*box.Depth <= allowed:
		return box, true
	case hull.Area() <= allowed:
		if outline := simplify(hull, f.Roughness/2); outline.Simple() {
			hull = outline
		}
		return layout.Shape{Polygon: hull}, true
	}
	return layout.Shape{}, false
}

// leastRectangle returns the smallest rectangle around a convex outline, which
// has a side along one of its edges. It is upright unless turning gains much.
func leastRectangle(hull geometry.Polygon) layout.Shape {
	const worthTurning = 0.93
	best := rectangleAround(hull, 0)
	least := best.Width * best.Depth * worthTurning
	for a, b := range hull.Edges() {
		if box := rectangleAround(hull, direction(a, b)); box.Width*box.Depth < least {
			best, least = box, box.Width*box.Depth
		}
	}
	return best
}

func rectangleAround(outline geometry.Polygon, degrees float64) layout.Shape {
	turned := make(geometry.Polygon, len(outline))
	for i, corner := range outline {
		turned[i] = corner.Rotate(-degrees)
	}
	return rectangle(turned.Bounds(), degrees)
}

// rectangle turns a box about the origin.
func rectangle(box geometry.Box, degrees float64) layout.Shape {
	corner, size := box.Min.Rotate(degrees), box.Max.Sub(box.Min)
	return layout.Shape{X: corner.X, Y: corner.Y, Width: size.X, Depth: size.Y, RotationDeg: degrees}
}

// direction returns the angle of the line through a and b, from 0 up to 180°.
func direction(a, b geometry.Point) float64 {
	return math.Mod(math.Atan2(b.Y-a.Y, b.X-a.X)*180/math.Pi+360, 180)
}

// largestStrip takes the largest rectangle along the region's longest edge out
// of it, with the rough fringe on both sides.
func (f Fitter) largestStrip(region Region) (strip layout.Shape, rest Region) {
	degrees, longest := 0.0, 0.0
	for _, side := range sides(region.outerEdge(), f.Roughness) {
		if length := side[0].Distance(side[len(side)-1]); length > longest {
			_, along := fitLine(side)
			degrees, longest = direction(geometry.Point{}, along), length
		}
	}
	along, across := geometry.Point{X: 1}.Rotate(degrees), geometry.Point{Y: 1}.Rotate(degrees)
	turned := func(x, y int) geometry.Point {
		centre := point(x, y).Add(geometry.Point{X: 0.5, Y: 0.5})
		return geometry.Point{X: centre.Dot(along), Y: centre.Dot(across)}
	}
	positions := map[int][]float64{}
	for x, y := range region.Cells() {
		p := turned(x, y)
		row := int(math.Floor(p.Y))
		positions[row] = append(positions[row], p.X)
	}
	box := f.largestBox(positions)
	fringe := box
	fringe.Min.Y, fringe.Max.Y = box.Min.Y-f.Roughness, box.Max.Y+f.Roughness
	for x, y := range region.Cells() {
		if !fringe.Contains(turned(x, y)) {
			rest = rest.add(x, y)
		}
	}
	return rectangle(box, degrees), rest
}

type span struct{ from, to float64 }

// largestBox takes the centres of the cells in each row. It widens each unbroken
// span over the rows that have it too, and returns the largest result.
func (f Fitter) largestBox(positions map[int][]float64) geometry.Box {
	spans := map[int][]span{}
	var rows []int
	for row, centres := range positions {
		rows, spans[row] = append(rows, row), f.join(centres)
	}
	slices.Sort(rows)
	var best geometry.Box
	largest := 0.0
	for _, row := range rows {
		for _, s := range spans[row] {
			slack := min(f.Gap, (s.to-s.from)/4)
			holds := func(other span) bool { return other.from <= s.from+slack && other.to >= s.to-slack }
			low, high := row, row+1
			for slices.ContainsFunc(spans[low-1], holds) {
				low--
			}
			for slices.ContainsFunc(spans[high], holds) {
				high++
			}
			if area := (s.to - s.from) * float64(high-low); area > largest {
				largest = area
				best = geometry.Box{Min: geometry.Point{X: s.from, Y: float64(low)}, Max: geometry.Point{X: s.to, Y: float64(high)}}
			}
		}
	}
	return best
}

func (f Fitter) join(centres []float64) []span {
	slices.Sort(centres)
	var spans []span
	for _, centre := range centres {
		if n := len(spans); n > 0 && centre-0.5-spans[n-1].to <= f.Gap {
			spans[n-1].to = centre + 0.5
		} else {
			spans = append(spans, span{centre - 0.5, centre + 0.5})
		}
	}
	return spans
}
