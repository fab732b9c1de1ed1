package placement

import (
	"iter"
	"math/bits"
)

// The grid is cut into tiles of 8 × 8 points, so that one word holds a bit for
// each point of a tile. A point's index is 64·tile + bit.
const (
	tileSide   = 8
	tilePoints = tileSide * tileSide
)

// window is a rectangle of tiles.
type window struct{ left, bottom, columns, rows int }

func (w window) tiles() int { return w.columns * w.rows }

// include returns the least window that holds w and a tile.
func (w window) include(column, row int) window {
	if w.tiles() == 0 {
		return window{column, row, 1, 1}
	}
	left, bottom := min(w.left, column), min(w.bottom, row)
	return window{left, bottom, max(w.left+w.columns, column+1) - left, max(w.bottom+w.rows, row+1) - bottom}
}

// footprint is a set of grid points.
type footprint struct {
	window
	words []uint64 // one for each tile of the window, row by row
}

func newFootprint(w window) footprint { return footprint{w, make([]uint64, w.tiles())} }

// word returns the points in a tile, which may lie outside the window.
func (f *footprint) word(column, row int) uint64 {
	column, row = column-f.left, row-f.bottom
	if uint(column) >= uint(f.columns) || uint(row) >= uint(f.rows) {
		return 0
	}
	return f.words[row*f.columns+column]
}

// row returns the words in a row of the window.
func (f *footprint) row(row int) []uint64 { return f.words[(row-f.bottom)*f.columns:][:f.columns] }

// index returns the index of the point in a column and row of the grid.
func (f *footprint) index(gridColumn, gridRow int) int {
	tile := (gridRow/tileSide-f.bottom)*f.columns + gridColumn/tileSide - f.left
	return tile*tilePoints + gridRow%tileSide*tileSide + gridColumn%tileSide
}

// place is the inverse of index.
func (f *footprint) place(index int) (gridColumn, gridRow int) {
	tile, bit := index/tilePoints, index%tilePoints
	return (f.left+tile%f.columns)*tileSide + bit%tileSide, (f.bottom+tile/f.columns)*tileSide + bit/tileSide
}

func (f *footprint) has(gridColumn, gridRow int) bool {
	return f.word(gridColumn/tileSide, gridRow/tileSide)>>(gridRow%tileSide*tileSide+gridColumn%tileSide)&1 != 0
}

func (f *footprint) set(index int, member bool) {
	bit := uint64(1) << (index % tilePoints)
	if member {
		f.words[index/tilePoints] |= bit
	} else {
		f.words[index/tilePoints] &^= bit
	}
}

// common returns the points of f that are in a set whose window holds f's, but
// not in except. It yields their indices in that set.
func (f *footprint) common(set, except *footprint) iter.Seq[int] {
	return func(yield func(int) bool) {
		for row := f.bottom; row < f.bottom+f.rows; row++ {
			first := (row-set.bottom)*set.columns + f.left - set.left
			words := f.row(row)
			masks := set.words[first:][:len(words)]
			for i, word := range words {
				if word &= masks[i]; word == 0 {
					continue
				}
				for word &^= except.word(f.left+i, row); word != 0; word &= word - 1 {
					if !yield((first+i)*tilePoints + bits.TrailingZeros64(word)) {
						return
					}
				}
			}
		}
	}
}

// count returns how many points of f are in a set whose window holds f's.
func (f *footprint) count(set *footprint) (points int) {
	for row := f.bottom; row < f.bottom+f.rows; row++ {
		masks := set.row(row)[f.left-set.left:]
		for i, word := range f.row(row) {
			points += bits.OnesCount64(word & masks[i])
		}
	}
	return points
}

// occupied returns the least window that holds the points of f within w.
func (f *footprint) occupied(w window) (least window) {
	for row := w.bottom; row < w.bottom+w.rows; row++ {
		for column := w.left; column < w.left+w.columns; column++ {
			if f.word(column, row) != 0 {
				least = least.include(column, row)
			}
		}
	}
	return least
}

// intersect returns the points in both f and g, in as little memory as it can.
func (f *footprint) intersect(g *footprint) footprint {
	both := newFootprint(f.occupied(f.window))
	for row := both.bottom; row < both.bottom+both.rows; row++ {
		words := both.row(row)
		for i := range words {
			words[i] = f.word(both.left+i, row) & g.word(both.left+i, row)
		}
	}
	return both
}
