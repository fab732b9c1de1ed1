package raster

import (
	"cmp"
	"iter"
	"slices"

	"tpcd/internal/layout/geometry"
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

func point(x, y int) geometry.Point { return geometry.Point{X: float64(x), Y: float64(y)} }
