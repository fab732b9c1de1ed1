package raster

import "slices"

// Mask says of each cell of a rectangle whether it belongs to a set.
type Mask struct {
	Width, Height int
	cells         []bool
}

// NewMask returns an empty set.
func NewMask(width, height int) Mask {
	return Mask{width, height, make([]bool, width*height)}
}

// Has reports whether a cell is in the set. None outside the rectangle is.
func (m Mask) Has(x, y int) bool {
	return 0 <= x && x < m.Width && 0 <= y && y < m.Height && m.cells[y*m.Width+x]
}

// Add puts a cell into the set.
func (m Mask) Add(x, y int) { m.cells[y*m.Width+x] = true }

// Paint puts a region into the set, or takes it out.
func (m Mask) Paint(region Region, in bool) {
	for _, run := range region {
		for x := run.From; x < run.To; x++ {
			m.cells[run.Y*m.Width+x] = in
		}
	}
}

// Count returns how many cells of a region are in the set.
func (m Mask) Count(region Region) int {
	count := 0
	for x, y := range region.Cells() {
		if m.Has(x, y) {
			count++
		}
	}
	return count
}

// Not returns the cells outside the set.
func (m Mask) Not() Mask {
	result := NewMask(m.Width, m.Height)
	for i, in := range m.cells {
		result.cells[i] = !in
	}
	return result
}

// Without returns the cells of m that are not in other, which has its size.
func (m Mask) Without(other Mask) Mask {
	result := NewMask(m.Width, m.Height)
	for i, in := range m.cells {
		result.cells[i] = in && !other.cells[i]
	}
	return result
}

// Grow adds every cell within radius of the set along both axes.
func (m Mask) Grow(radius int) Mask {
	result := Mask{m.Width, m.Height, slices.Clone(m.cells)}
	// One sweep from each side carries the distance to the last cell seen.
	for y := range m.Height {
		row, grown := m.cells[y*m.Width:][:m.Width], result.cells[y*m.Width:][:m.Width]
		left, right := -radius-1, m.Width+radius
		for x := range row {
			back := m.Width - 1 - x
			if row[x] {
				left = x
			}
			if row[back] {
				right = back
			}
			grown[x] = grown[x] || x-left <= radius
			grown[back] = grown[back] || right-back <= radius
		}
	}
	return result.growVertically(radius)
}

func (m Mask) growVertically(radius int) Mask {
	result := NewMask(m.Width, m.Height)
	inWindow := make([]int, m.Width)
	for y := -radius; y < m.Height; y++ {
		for x := range inWindow {
			if m.Has(x, y+radius) {
				inWindow[x]++
			}
			if m.Has(x, y-radius-1) {
				inWindow[x]--
			}
			if y >= 0 && inWindow[x] > 0 {
				result.Add(x, y)
			}
		}
	}
	return result
}

// Shrink removes every cell within radius of a cell that is not in the set.
func (m Mask) Shrink(radius int) Mask { return m.Not().Grow(radius).Not() }

// Region returns the set as runs.
func (m Mask) Region() Region {
	var region Region
	for y := range m.Height {
		for x, in := range m.cells[y*m.Width:][:m.Width] {
			if in {
				region = region.add(x, y)
			}
		}
	}
	return region
}
