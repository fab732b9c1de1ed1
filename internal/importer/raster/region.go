package raster

import (
	"cmp"
	"iter"
	"slices"

	"tpcd/internal/geometry"
)

// Run is the cells of row Y from From up to, but without, To.
type Run struct{ Y, From, To int }

// Region is a set of cells as runs, in order of y and then x.
type Region []Run

// add appends a cell that comes after all others.
func (r Region) add(x, y int) Region {
	if last := len(r) - 1; last >= 0 && r[last].Y == y && r[last].To == x {
		r[last].To++
		return r
	}
	return append(r, Run{y, x, x + 1})
}

// Cells yields x and y of every cell.
func (r Region) Cells() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for _, run := range r {
			for x := run.From; x < run.To; x++ {
				if !yield(x, run.Y) {
					return
				}
			}
		}
	}
}

// Size returns the number of cells.
func (r Region) Size() int {
	size := 0
	for _, run := range r {
		size += run.To - run.From
	}
	return size
}

func (r Region) has(x, y int) bool {
	// The first run that ends after the cell is the only one that can hold it.
	i, _ := slices.BinarySearchFunc(r, Run{Y: y, To: x + 1}, func(a, b Run) int {
		return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.To, b.To))
	})
	return i < len(r) && r[i].Y == y && r[i].From <= x
}

// Parts splits r into its connected parts, lowest first. Cells that share only
// a corner are connected.
func (r Region) Parts() []Region {
	parent := make([]int, len(r))
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	below := 0
	for i, run := range r {
		parent[i] = i
		for r[below].Y < run.Y-1 || r[below].Y == run.Y-1 && r[below].To < run.From {
			below++
		}
		for j := below; r[j].Y < run.Y && r[j].From <= run.To; j++ {
			a, b := root(i), root(j)
			parent[max(a, b)] = min(a, b)
		}
	}
	var parts []Region
	partOf := make([]int, len(r))
	for i, run := range r {
		if root(i) == i {
			partOf[i], parts = len(parts), append(parts, nil)
		}
		part := partOf[root(i)]
		parts[part] = append(parts[part], run)
	}
	return parts
}

// Hull returns the least convex outline around a region that is not empty.
func (r Region) Hull() geometry.Polygon {
	var corners []geometry.Point
	for _, run := range r {
		for _, y := range []int{run.Y, run.Y + 1} {
			corners = append(corners, point(run.From, y), point(run.To, y))
		}
	}
	slices.SortFunc(corners, func(a, b geometry.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	// Andrew's monotone chain: the lower half, then the upper.
	var hull geometry.Polygon
	for range 2 {
		start := len(hull)
		for _, p := range corners {
			for n := len(hull); n >= start+2 && hull[n-1].Sub(hull[n-2]).Cross(p.Sub(hull[n-2])) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(corners)
	}
	return hull
}

// Outline returns a simple polygon that stays within tolerance of the outer
// edge of a connected region, or failing that the hull.
func (r Region) Outline(tolerance float64) geometry.Polygon {
	edge := r.outerEdge()
	for ; tolerance > 0.4; tolerance /= 2 {
		if outline := simplify(edge, tolerance); outline.Simple() {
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

// simplify is the Douglas–Peucker algorithm for a closed outline.
func simplify(outline geometry.Polygon, tolerance float64) geometry.Polygon {
	// The corner farthest from any other is a true corner, and so a good start.
	start, _ := farthest(outline, outline[0], outline[0])
	return simplifyPath(slices.Concat(outline[start:], outline[:start+1]), tolerance)
}

// simplifyPath leaves out the path's last point.
func simplifyPath(path []geometry.Point, tolerance float64) []geometry.Point {
	i, distance := farthest(path, path[0], path[len(path)-1])
	if distance <= tolerance {
		return []geometry.Point{path[0]}
	}
	return append(simplifyPath(path[:i+1], tolerance), simplifyPath(path[i:], tolerance)...)
}

func farthest(points []geometry.Point, from, to geometry.Point) (index int, distance float64) {
	for i, p := range points {
		if d := p.DistanceToSegment(from, to); d > distance {
			index, distance = i, d
		}
	}
	return index, distance
}

func point(x, y int) geometry.Point { return geometry.Point{X: float64(x), Y: float64(y)} }
