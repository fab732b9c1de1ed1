package optimizer

import (
	"math/bits"
	"slices"
)

// scoreboard knows, while the levels of a plan change, what any one change would
// cost and what it would meet or miss. It follows demands one by one, so it is for
// a few of them.
type scoreboard struct {
	*network
	overlaps overlaps
	options  lists[int32] // for each demand, its slots
	gainedAt lists[int32] // for each slot, its demands

	levels  plan
	totalMW float64 // the estimate of the plan, give or take a constant
	tallies []tally // for each demand
	// For each slot: its cost beside the other APs' levels, and the urgency of its
	// demands that are unmet, or that it only just meets.
	costMW         []float64
	unmet, justMet []int32
	// The unmet demands that are mandatory, and those that may be given up.
	holes, givenUp []int32
	work           int64
}

type tally struct {
	surplus   int16 // the APs heard less the APs needed
	needsOne  bool
	mandatory bool
	urgency   int32
	heard     int32 // the slots heard, xor-ed: where only one is, that slot
	place     int32 // in holes or givenUp
}

// newScoreboard takes the kept demands of each group, and starts with every AP off.
func newScoreboard(p *problem, o overlaps, kept []uint64) *scoreboard {
	b := &scoreboard{
		network: p.network, overlaps: o, levels: make(plan, len(p.aps)),
		costMW: slices.Clone(p.blocks.costMW), unmet: make([]int32, p.slots()), justMet: make([]int32, p.slots()),
	}
	firsts := make([]int, len(kept))
	for g, group := range p.demands.groups {
		firsts[g] = len(b.tallies)
		for range count(kept[g]) {
			b.tallies = append(b.tallies, tally{surplus: int16(-group.need), needsOne: group.need == 1, mandatory: group.weight == mandatory, urgency: 1})
		}
	}
	eachOption := func(visit func(demand, slot int)) {
		for g, all := range kept {
			for _, o := range p.demands.options.of(g) {
				for set := o.demands & all; set != 0; set &= set - 1 {
					visit(firsts[g]+bits.OnesCount64(all&(set&-set-1)), int(o.slot))
				}
			}
		}
	}
	// All demands are unmet and of urgency 1, so a slot's score is their number.
	ofDemand, ofSlot := make([]int32, len(b.tallies)), b.unmet
	eachOption(func(demand, slot int) { ofDemand[demand]++; ofSlot[slot]++ })
	var putSlot, putDemand func(int, int32)
	b.options, putSlot = newLists[int32](ofDemand)
	b.gainedAt, putDemand = newLists[int32](ofSlot)
	eachOption(func(demand, slot int) { putSlot(demand, int32(slot)); putDemand(slot, int32(demand)) })
	for demand := range b.tallies {
		b.list(int32(demand))
	}
	b.work = int64(8 * len(b.options.items))
	return b
}

func (b *scoreboard) set(ap, level int) {
	from, to := b.slot(ap, b.levels[ap]), b.slot(ap, level)
	b.totalMW += b.costMW[to] - b.costMW[from]
	costMW := b.costMW
	for _, o := range b.overlaps[from] {
		costMW[o.slot] -= float64(o.mW)
	}
	for _, o := range b.overlaps[to] {
		costMW[o.slot] += float64(o.mW)
	}
	b.work += int64(len(b.overlaps[from])+len(b.overlaps[to]))/2 + 20

	for slot := from + 1; slot <= to; slot++ {
		b.gain(slot)
		b.levels[ap]++
	}
	for slot := from; slot > to; slot-- {
		b.levels[ap]--
		b.lose(slot)
	}
}

// gain lets the demands of a slot hear it. Its AP is at the level below.
func (b *scoreboard) gain(slot int32) {
	demands, tallies, justMet := b.gainedAt.of(int(slot)), b.tallies, b.justMet
	for _, demand := range demands {
		t := &tallies[demand]
		switch {
		case t.surplus > 0:
		case t.surplus == 0 && t.needsOne:
			justMet[t.heard] -= t.urgency
		case t.surplus == 0:
			b.bookHeard(demand, -t.urgency)
		case t.surplus == -1:
			b.unlist(demand)
			b.bookUnmet(demand, -t.urgency)
			if justMet[slot] += t.urgency; !t.needsOne {
				b.bookHeard(demand, t.urgency)
			}
		}
		t.surplus, t.heard = t.surplus+1, t.heard^slot
	}
	b.work += int64(6 * len(demands))
}

// lose is the reverse of gain.
func (b *scoreboard) lose(slot int32) {
	demands, tallies, justMet := b.gainedAt.of(int(slot)), b.tallies, b.justMet
	for _, demand := range demands {
		t := &tallies[demand]
		t.surplus, t.heard = t.surplus-1, t.heard^slot
		switch {
		case t.surplus > 0:
		case t.surplus == 0 && t.needsOne:
			justMet[t.heard] += t.urgency
		case t.surplus == 0:
			b.bookHeard(demand, t.urgency)
		case t.surplus == -1:
			b.list(demand)
			b.bookUnmet(demand, t.urgency)
			if justMet[slot] -= t.urgency; !t.needsOne {
				b.bookHeard(demand, -t.urgency)
			}
		}
	}
	b.work += int64(6 * len(demands))
}

// urge makes an unmet demand count for more.
func (b *scoreboard) urge(demand int32) {
	b.tallies[demand].urgency++
	b.bookUnmet(demand, 1)
}

func (b *scoreboard) bookUnmet(demand, urgency int32) {
	slots, unmet := b.options.of(int(demand)), b.unmet
	for _, slot := range slots {
		unmet[slot] += urgency
	}
	b.work += int64(len(slots)) + 10
}

func (b *scoreboard) bookHeard(demand, urgency int32) {
	slots := b.options.of(int(demand))
	for _, slot := range slots {
		if b.levelOf(slot) <= b.levels[b.apOf(slot)] {
			b.justMet[slot] += urgency
		}
	}
	b.work += int64(3 * len(slots))
}

func (b *scoreboard) listOf(demand int32) *[]int32 {
	if b.tallies[demand].mandatory {
		return &b.holes
	}
	return &b.givenUp
}

func (b *scoreboard) list(demand int32) {
	list := b.listOf(demand)
	b.tallies[demand].place, *list = int32(len(*list)), append(*list, demand)
}

func (b *scoreboard) unlist(demand int32) {
	list, place := b.listOf(demand), b.tallies[demand].place
	last := (*list)[len(*list)-1]
	(*list)[place], b.tallies[last].place = last, place
	*list = (*list)[:len(*list)-1]
}
