package radio

import (
	"iter"
	"math/bits"
)

// Sectors come in fans, which have a word of bits each.
const (
	fanSectors = 64
	fans       = sectors / fanSectors
)

// profile is the loss in each sector of a ring.
type profile struct {
	steps   [sectors]int32 // the loss in each sector, less that of the one before
	stepped [fans]uint64   // a bit for each sector whose step is not 0
	ofFans  [fans]int32    // the sum of the steps in each
}

// edge is a change of the loss in some sectors, from one ring to the next.
type edge struct {
	first, end uint16 // end is the lower one if the sectors go round the last corner
	loss       int32
}

func (p *profile) add(e edge) {
	p.step(e.first, e.loss)
	p.step(e.end, -e.loss)
	if e.end < e.first {
		p.step(0, e.loss)
	}
}

func (p *profile) step(sector uint16, loss int32) {
	p.steps[sector] += loss
	fan, bit := sector/fanSectors, uint64(1)<<(sector%fanSectors)
	stepped := p.stepped[fan] | bit
	if p.steps[sector] == 0 {
		stepped ^= bit
	}
	p.stepped[fan] = stepped
	p.ofFans[fan] += loss
}

// runs yields the sectors of a fan in runs of equal loss, given that of the sector
// before the fan.
func (p *profile) runs(fan span, loss int32) iter.Seq2[span, int32] {
	return func(yield func(span, int32) bool) {
		run := span{end: fan.first}
		for stepped := p.stepped[fan.first/fanSectors] &^ 1; run.end < fan.end; stepped &= stepped - 1 {
			loss += p.steps[run.end]
			if run = (span{run.end, fan.first + bits.TrailingZeros64(stepped)}); !yield(run, loss) {
				return
			}
		}
	}
}
