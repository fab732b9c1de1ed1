package optimizer

import "slices"

// homes sorts the cells by their home: the AP that is strongest there at full
// power. Cells that lie near each other and share a home receive much the same,
// whereas neighbours with a rack between them do not.
type homes struct {
	of []int16 // for each cell; the number of APs where none reaches
	// order has the points home by home, and near ones together.
	order []int32
	aps   []int // all, in the same order
}

func newHomes(s *network) homes {
	grid := s.tables.Grid()
	h := homes{of: slices.Repeat([]int16{int16(len(s.aps))}, grid.Cells())}
	strongestMW := make([]float32, grid.Cells())
	for j, ap := range s.aps {
		fullMW := float32(ap.powerMW[ap.top])
		for _, strip := range ap.strips {
			strongest, of := strongestMW[strip.FirstCell:][:len(strip.Gains)], h.of[strip.FirstCell:]
			for i, gain := range strip.Gains {
				if fullMW*gain > strongest[i] {
					strongest[i], of[i] = fullMW*gain, int16(j)
				}
			}
		}
	}

	// The homes are ranked as the walk meets them.
	points := make([]int32, 0, grid.Cells())
	ranks, lengths := make([]int, len(s.aps)+1), []int32{0}
	walkByHalves(0, 0, grid.Columns, grid.Rows, func(column, row int) {
		cell := row*grid.Columns + column
		if s.cells != nil && !s.cells[cell] || grid.Rule(cell).Dropped {
			return
		}
		rank := &ranks[h.of[cell]]
		if *rank == 0 {
			*rank, lengths = len(lengths), append(lengths, 0)
		}
		lengths[*rank]++
		points = append(points, int32(cell))
	})
	byHome, put := newLists[int32](lengths)
	for _, cell := range points {
		put(ranks[h.of[cell]], cell)
	}
	h.order, h.aps = byHome.items, make([]int, len(s.aps))
	for j := range h.aps {
		h.aps[j] = j
	}
	slices.SortStableFunc(h.aps, func(a, b int) int { return ranks[a] - ranks[b] })
	return h
}

// blocks numbers the sets of points that share a square and a home. It returns
// the number at each cell, or −1 where there is no point.
func (h homes) blocks(columns, side int) (blockOf []int32, blocks int) {
	across := (columns + side - 1) / side
	blockOf = slices.Repeat([]int32{-1}, len(h.of))
	// For each square, one more than its latest block. Those of earlier homes are at most former.
	latest := make([]int32, across*(len(h.of)/columns/side+1))
	home, former := int16(-1), 0
	for _, cell := range h.order {
		if h.of[cell] != home {
			home, former = h.of[cell], blocks
		}
		row := uint32(cell) / uint32(columns)
		block := &latest[row/uint32(side)*uint32(across)+(uint32(cell)-row*uint32(columns))/uint32(side)]
		if int(*block) <= former {
			blocks++
			*block = int32(blocks)
		}
		blockOf[cell] = *block - 1
	}
	return blockOf, blocks
}

// walkByHalves visits one half of a rectangle before the other, and each half
// likewise, so any stretch of the walk stays in a small area.
func walkByHalves(column, row, columns, rows int, visit func(column, row int)) {
	switch {
	case columns*rows <= 8:
		for r := range rows {
			for c := range columns {
				visit(column+c, row+r)
			}
		}
	case columns > rows:
		walkByHalves(column, row, columns/2, rows, visit)
		walkByHalves(column+columns/2, row, columns-columns/2, rows, visit)
	default:
		walkByHalves(column, row, columns, rows/2, visit)
		walkByHalves(column, row+rows/2, columns, rows-rows/2, visit)
	}
}
