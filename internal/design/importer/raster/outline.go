package raster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"tpcd/internal/layout/geometry"
)

// Outline returns a simple polygon along the outer edge of a connected region,
// without the bumps below tolerance, or failing that the hull.
func (r Region) Outline(tolerance float64) geometry.Polygon {
	edge := r.outerEdge()
	for ; tolerance > 0.4; tolerance /= 2 {
		if outline := straighten(edge, tolerance); outline.Simple() {
			return outline
		}
	}
	return r.Hull()
}

// outerEdge walks once around a connected region, with the region to the left.
func (r Region) outerEdge() geometry.Polygon {
	startX, startY := r[0].From, r[0].Y
	corners := geometry.Polygon{point(startX, startY)}
	dx, dy := 1, 0
	for x, y := startX+1, startY; x != startX || y != startY; x, y = x+dx, y+dy {
		aheadLeft := r.has(x+(dx-dy-1)/2, y+(dy+dx-1)/2)
		aheadRight := r.has(x+(dx+dy-1)/2, y+(dy-dx-1)/2)
		switch {
		case aheadRight:
			dx, dy = dy, -dx
		case !aheadLeft:
			dx, dy = -dy, dx
		default:
			continue
		}
		corners = append(corners, point(x, y))
	}
	return corners
}

// sides cuts a closed outline into paths that each stay within tolerance of the
// line between their ends, by the Douglas–Peucker algorithm.
func sides(outline geometry.Polygon, tolerance float64) [][]geometry.Point {
	// The corner farthest from any other is a true corner, and so a good start.
	start, _ := farthest(outline, outline[0], outline[0])
	return splitPath(slices.Concat(outline[start:], outline[:start+1]), tolerance)
}

func splitPath(path []geometry.Point, tolerance float64) [][]geometry.Point {
	i, distance := farthest(path, path[0], path[len(path)-1])
	if distance <= tolerance {
		return [][]geometry.Point{path}
	}
	return append(splitPath(path[:i+1], tolerance), splitPath(path[i:], tolerance)...)
}

// simplify keeps only the corners between sides.
func simplify(outline geometry.Polygon, tolerance float64) geometry.Polygon {
	var corners geometry.Polygon
	for _, side := range sides(outline, tolerance) {
		corners = append(corners, side[0])
	}
	return corners
}

// straighten is simplify with each side laid along its path, so that a bump at
// one end of a wall does not tilt all of it.
func straighten(outline geometry.Polygon, tolerance float64) geometry.Polygon {
	paths := sides(outline, tolerance)
	corners := make(geometry.Polygon, len(paths))
	p, u := fitLine(paths[len(paths)-1])
	for i, path := range paths {
		q, v := fitLine(path)
		corners[i] = path[0]
		// Lines that are nearly parallel meet far away, or nowhere.
		if meeting := p.Add(u.Scale(q.Sub(p).Cross(v) / u.Cross(v))); meeting.Distance(path[0]) <= 3*tolerance {
			corners[i] = meeting
		}
		p, u = q, v
	}
	return corners
}

// fitLine returns a point and the direction of the line nearest to a path.
func fitLine(path []geometry.Point) (through, along geometry.Point) {
	var xs, ys []float64
	for i, to := range path[1:] {
		steps := math.Ceil(path[i].Distance(to))
		for step := 0.5; step < steps; step++ {
			p := path[i].Add(to.Sub(path[i]).Scale(step / steps))
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	through = geometry.Point{X: stat.Mean(xs, nil), Y: stat.Mean(ys, nil)}
	if len(xs) < 2 {
		return through, path[1].Sub(path[0])
	}
	sin, cos := math.Sincos(math.Atan2(2*stat.Covariance(xs, ys, nil), stat.Variance(xs, nil)-stat.Variance(ys, nil)) / 2)
	return through, geometry.Point{X: cos, Y: sin}
}

func farthest(points []geometry.Point, from, to geometry.Point) (index int, distance float64) {
	for i, p := range points {
		if d := p.DistanceToSegment(from, to); d > distance {
			index, distance = i, d
		}
	}
	return index, distance
}
