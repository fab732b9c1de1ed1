package optimizer

import "math/bits"

// cover keeps count of the demands that a plan meets while its levels change.
type cover struct {
	*network
	demands *demands

	levels plan
	missed int64 // the weight of the demands that are not met
	states []groupState
	// surplus is, for each demand, the APs heard less the APs needed, in two's
	// complement. Each group has one word for each digit, so that a few
	// instructions count for 64 demands at once.
	surplus []uint64
	digits  int

	opened   indexSet // groups in which a lowering missed demands; some may be met again
	relieved partSet  // demands that were just met, and have since gained an AP
	moved    partSet  // scratch
	work     int64
}

type groupState struct {
	unmet   uint64 // hear too few APs
	justMet uint64 // cannot spare any
	weight  int64
}

// newCover starts with every AP off.
func newCover(s *network, d *demands) *cover {
	groups := len(d.groups)
	c := &cover{
		network: s, demands: d, levels: make(plan, len(s.aps)), states: make([]groupState, groups),
		digits: bits.Len(uint(d.sources.longest())) + 1,
		opened: newIndexSet(groups), relieved: newPartSet(groups), moved: newPartSet(groups),
	}
	c.surplus = make([]uint64, groups*c.digits)
	for g, group := range d.groups {
		c.states[g] = groupState{unmet: group.all(), weight: group.weight}
		c.missed += group.weight * count(group.all())
		for digit := range c.digits {
			c.surplus[g*c.digits+digit] = group.all() * uint64(-group.need>>digit&1)
		}
	}
	return c
}

func (c *cover) feasible() bool { return c.missed <= c.demands.spare }

func (c *cover) met(demand place) bool { return c.states[demand.group()].unmet&demand.bit() == 0 }

func (c *cover) hears(slot int32) bool { return c.levelOf(slot) <= c.levels[c.apOf(slot)] }

func (c *cover) load(p plan) {
	for j, level := range p {
		c.set(j, level)
	}
	c.forget()
}

// forget clears the record of what was opened and relieved.
func (c *cover) forget() {
	c.opened.clear()
	c.relieved.clear()
}

func (c *cover) set(ap, level int) {
	was := c.levels[ap]
	c.levels[ap] = level
	for _, parts := range c.demands.gainedAt[c.slot(ap, min(was, level))+1 : c.slot(ap, max(was, level))+1] {
		c.moved.addAll(parts)
		c.work += int64(len(parts)) + 2
	}
	for _, g := range c.moved.groups {
		c.shift(int(g), c.moved.demands[g], level < was)
	}
	c.work += int64(len(c.moved.groups) * c.digits)
	c.moved.clear()
}

// shift gives some demands of a group one AP more, or one less.
func (c *cover) shift(g int, demands uint64, less bool) {
	var borrow, nonzero, sign uint64
	if less {
		borrow = ^borrow
	}
	carry, digits := demands, c.surplus[g*c.digits:][:c.digits]
	for i, digit := range digits {
		sign = digit ^ carry
		digits[i], nonzero, carry = sign, nonzero|sign, carry&(digit^borrow)
	}
	state := &c.states[g]
	if turned := demands & state.justMet; turned != 0 && less {
		c.opened.add(g)
	} else if turned != 0 {
		c.relieved.add(part{turned, int32(g)})
	}
	c.missed += state.weight * (count(sign) - count(state.unmet))
	state.unmet, state.justMet = sign, ^nonzero
}

// atStake returns the weight of the demands that are missed once an AP goes below
// a slot that is heard. It stops counting above limit.
func (c *cover) atStake(slot int32, limit int64) (weight int64) {
	parts := c.demands.gainedAt[slot]
	for i, p := range parts {
		state := &c.states[p.group]
		if weight += state.weight * count(p.demands&state.justMet); weight > limit {
			parts = parts[:i]
			break
		}
	}
	c.work += int64(len(parts)) + 4
	return weight
}

// lowestLevel returns how far an AP can go down with the plan staying feasible.
func (c *cover) lowestLevel(ap int) int {
	level, room := c.levels[ap], c.demands.spare-c.missed
	for ; level > c.aps[ap].bottom; level-- {
		if room -= c.atStake(c.slot(ap, level), room); room < 0 {
			break
		}
	}
	return level
}

// lowered returns a feasible plan with every AP as far down as it goes.
// Interference never rises on the way.
func (p *problem) lowered(feasible plan) plan {
	c := newCover(p.network, p.demands)
	c.load(feasible)
	for j := range c.aps {
		c.set(j, c.lowestLevel(j))
	}
	return c.levels
}
