package radio

import "iter"

// The grid is traced in tiers of rows, and an AP's gains are summed by tile: a
// tier's part of some columns. A change costs only the tiles that it touches.
const (
	tierRows    = 16
	tileColumns = 128
)

func (g *Grid) tiers() int { return (g.Rows + tierRows - 1) / tierRows }

func (g *Grid) tilesAcross() int { return (g.Columns + tileColumns - 1) / tileColumns }

func (g *Grid) rowsOf(tier int) span { return span{tier * tierRows, min((tier+1)*tierRows, g.Rows)} }

func (g *Grid) columnsOf(tiles span) span {
	return span{tiles.first * tileColumns, tiles.end * tileColumns}.within(span{0, g.Columns})
}

func (g *Grid) tileOf(cell int) int {
	return cell/g.Columns/tierRows*g.tilesAcross() + cell%g.Columns/tileColumns
}

// tiles returns those that some columns touch.
func (s span) tiles() span { return s.inSteps(tileColumns) }

// tiers returns those that some rows touch.
func (s span) tiers() span { return s.inSteps(tierRows) }

func (s span) inSteps(step int) span {
	if s.empty() {
		return span{}
	}
	return span{s.first / step, (s.end-1)/step + 1}
}

// tileSet has a flag for each tile, tier by tier. A nil one stands for all tiles.
type tileSet []bool

func (s tileSet) inTier(g *Grid, tier int) tileSet { return s[tier*g.tilesAcross():][:g.tilesAcross()] }

func (s tileSet) add(tiles span) {
	for i := tiles.first; i < tiles.end; i++ {
		s[i] = true
	}
}

func (s tileSet) count() (n int) {
	for _, in := range s {
		if in {
			n++
		}
	}
	return n
}

// runs yields each run of neighbouring tiles in a tier.
func (s tileSet) runs(g *Grid, tier int) iter.Seq[span] {
	return func(yield func(span) bool) {
		across := g.tilesAcross()
		for first, end := 0, 0; first < across; first = end + 1 {
			for end = first; end < across && (s == nil || s[tier*across+end]); {
				end++
			}
			if end > first && !yield(span{first, end}) {
				return
			}
		}
	}
}
