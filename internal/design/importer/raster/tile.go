package raster

import (
	"cmp"
	"iter"
	"slices"
)

// Tile is a rectangle of whole cells.
type Tile struct{ X, Y, Width, Height int }

func (t Tile) size() int { return t.Width * t.Height }

// Region returns the tile's cells.
func (t Tile) Region() Region {
	region := make(Region, t.Height)
	for i := range region {
		region[i] = Run{t.Y + i, t.X, t.X + t.Width}
	}
	return region
}

// Tiles yields rectangles that cover the set exactly and do not overlap. The
// largest come first, so a thick wall is not sliced into layers.
func (m Mask) Tiles() iter.Seq[Tile] {
	return func(yield func(Tile) bool) {
		left := Mask{m.Width, m.Height, slices.Clone(m.cells)}
		for tiles := left.maximalTiles(); len(tiles) > 0; tiles = left.maximalTiles() {
			slices.SortStableFunc(tiles, func(a, b Tile) int { return cmp.Compare(b.size(), a.size()) })
			for _, tile := range tiles {
				// A much smaller one waits, in case what is left of a large one beats it.
				if 2*tile.size() < tiles[0].size() {
					break
				}
				if region := tile.Region(); left.hasAll(region) {
					left.Paint(region, false)
					if !yield(tile) {
						return
					}
				}
			}
		}
	}
}

func (m Mask) hasAll(region Region) bool {
	for x, y := range region.Cells() {
		if !m.Has(x, y) {
			return false
		}
	}
	return true
}

// maximalTiles returns every rectangle in the set that cannot grow sideways or
// down, by the stack method for the largest rectangle in a histogram.
func (m Mask) maximalTiles() []Tile {
	var tiles, open []Tile
	heights := make([]int, m.Width+1)
	for y := range m.Height {
		for x := range heights {
			if heights[x]++; !m.Has(x, y) {
				heights[x] = 0
			}
			from := x
			for n := len(open); n > 0 && open[n-1].Height >= heights[x]; n-- {
				tile := open[n-1]
				open, from = open[:n-1], tile.X
				if tile.Height > heights[x] {
					tiles = append(tiles, Tile{tile.X, y + 1 - tile.Height, x - tile.X, tile.Height})
				}
			}
			if heights[x] > 0 {
				open = append(open, Tile{X: from, Height: heights[x]})
			}
		}
	}
	return tiles
}
