package optimizer

import (
	"context"
	"slices"
	"sync/atomic"

	"tpcd/internal/parallel"
)

// overlaps has, for each slot, what it costs together with a slot of another AP
// beyond the costs of the two: the weaker signal, where both top the rival that
// those assume. Few points of a good plan have three strong signals, so with it
// the estimate tells plans apart to about a tenth of a dB.
type overlaps [][]overlap

type overlap struct {
	slot int32
	mW   float32
}

// Where APs reach far or have fine steps, the overlaps would take too long to find,
// or too much memory.
const (
	mostOverlapWorkPerAP = 3e5
	mostOverlapsPerAP    = 20_000
)

// newOverlaps leaves them all out if they are too many.
func newOverlaps(ctx context.Context, s *network, b *blocks) (overlaps, error) {
	o, mostLevels := make(overlaps, s.slots()), 1<<s.levelBits
	if b.overlapWork(s) > mostOverlapWorkPerAP*len(s.aps) || mostLevels*mostLevels > mostOverlapsPerAP {
		return o, nil
	}
	var found atomic.Int64
	tooMany := func() bool { return found.Load() > int64(mostOverlapsPerAP*len(s.aps)) }
	newFinder := func() *overlapFinder {
		return &overlapFinder{network: s, blocks: b, neighbours: newIndexSet(len(s.aps)), starts: make([]int, len(s.aps))}
	}
	err := parallel.ForWith(ctx, len(s.aps), newFinder, func(f *overlapFinder, j int) {
		if !tooMany() {
			found.Add(f.find(j, o[s.slot(j, 0):]))
		}
	})
	if tooMany() {
		clear(o)
	}
	return o, err
}

// overlapWork returns about how many steps it takes to find the overlaps.
func (b *blocks) overlapWork(s *network) (work int) {
	for block, rivalMW := range b.rivalMW {
		aps, levels := 0, 0
		for _, link := range b.fromAPs.of(block) {
			if link.fullMW > rivalMW {
				aps, levels = aps+1, levels+s.aps[link.ap].top
			}
		}
		work += (aps - 1) * levels
	}
	return work
}

// overlapFinder finds the overlaps of one AP at a time.
type overlapFinder struct {
	*network
	blocks     *blocks
	neighbours indexSet
	// tables has one for each neighbour, with a row for each level of the AP and a
	// column for each of the neighbour's. starts says where it is.
	tables []float32
	starts []int
	row    []overlap // scratch
}

// find writes the overlaps of each level of an AP, and returns their number.
func (f *overlapFinder) find(ap int, byLevel overlaps) (found int64) {
	powerMW := f.aps[ap].powers()
	f.neighbours.clear()
	f.tables = f.tables[:0]
	for _, own := range f.blocks.toBlocks[ap] {
		rivalMW := f.blocks.rivalMW[own.block]
		for _, other := range f.blocks.fromAPs.of(int(own.block)) {
			if other.fullMW <= rivalMW || float32(powerMW[len(powerMW)-1])*own.gain <= rivalMW {
				break
			}
			if k := int(other.ap); k != ap {
				bookWeaker(f.table(ap, k), powerMW, f.aps[k].powers(), float64(own.gain), float64(other.gain), float64(rivalMW))
			}
		}
	}
	for level := 1; level < len(powerMW); level++ {
		f.row = f.row[:0]
		for _, k := range f.neighbours.list {
			table, columns, sumMW := f.table(ap, k), f.aps[k].top+1, float32(0)
			for column := range columns {
				at := level*columns + column
				sumMW += table[at]
				if table[at] = sumMW + table[at-columns]; table[at] > 0 {
					f.row = append(f.row, overlap{f.slot(k, column), table[at]})
				}
			}
		}
		byLevel[level], found = slices.Clone(f.row), found+int64(len(f.row))
	}
	return found
}

func (f *overlapFinder) table(ap, neighbour int) []float32 {
	if !f.neighbours.has[neighbour] {
		f.neighbours.add(neighbour)
		f.starts[neighbour] = len(f.tables)
		f.tables = append(f.tables, make([]float32, (f.aps[ap].top+1)*(f.aps[neighbour].top+1))...)
	}
	return f.tables[f.starts[neighbour]:]
}

// bookWeaker follows the weaker of two signals as the powers rise. It books each step
// above the rival at the least two levels that reach it, so the overlap of any two
// levels is the sum of the table up to their row and column.
func bookWeaker(table []float32, rowMW, columnMW []float64, rowGain, columnGain, rivalMW float64) {
	for row, column, bookedMW := 1, 1, rivalMW; row < len(rowMW) && column < len(columnMW); {
		at, weakerMW := row*len(columnMW)+column, columnMW[column]*columnGain
		if mW := rowMW[row] * rowGain; mW < weakerMW {
			row, weakerMW = row+1, mW
		} else {
			column++
		}
		if weakerMW > bookedMW {
			table[at] += float32(weakerMW - bookedMW)
			bookedMW = weakerMW
		}
	}
}
