package optimizer

// cover keeps count of the demands that a plan meets while its levels change.
type cover struct {
	*network
	demands *demands

	levels plan
	heard  []bool // for each slot, whether its AP is at that level or above
	counts []demandCount
	missed int64 // the weight of the demands that are not met
	// atStake has, for each slot, the weight of the demands that are missed
	// once the AP goes below that level.
	atStake []int64

	opened   []int32 // demands that were missed by a lowering; some may be met again
	relieved apSet   // APs that have had less at stake since a raise
	work     int64
}

type demandCount struct {
	weight int64
	// hearing is the XOR of the slots heard, so with one AP heard it names that one.
	hearing int32
	surplus int16 // APs heard less APs needed
	need    int16
}

// newCover starts with every AP off.
func newCover(s *network, d *demands) *cover {
	c := &cover{
		network:  s,
		demands:  d,
		levels:   make(plan, len(s.aps)),
		heard:    make([]bool, s.slots()),
		counts:   make([]demandCount, len(d.list)),
		atStake:  make([]int64, s.slots()),
		relieved: newAPSet(len(s.aps)),
	}
	for i, dm := range d.list {
		c.counts[i] = demandCount{weight: dm.weight, surplus: int16(-dm.need), need: int16(dm.need)}
		c.missed += dm.weight
	}
	return c
}

func (c *cover) feasible() bool { return c.missed <= c.demands.spare }

func (c *cover) met(demand int32) bool { return c.counts[demand].surplus >= 0 }

// load takes on a plan. Raising first spares demands being missed on the way.
func (c *cover) load(p plan) {
	for j, level := range p {
		c.set(j, max(level, c.levels[j]))
	}
	for j, level := range p {
		c.set(j, level)
	}
	c.opened = c.opened[:0]
}

func (c *cover) set(ap, level int) {
	for c.levels[ap] < level {
		c.levels[ap]++
		c.gain(c.slot(ap, c.levels[ap]))
	}
	for c.levels[ap] > level {
		c.levels[ap]--
		c.lose(c.slot(ap, c.levels[ap]+1))
	}
}

func (c *cover) gain(slot int32) {
	demands, counts, met := c.demands.gainedAt.of(int(slot)), c.counts, int64(0)
	for _, i := range demands {
		count := &counts[i]
		switch {
		case count.surplus > 0:
		case count.surplus == 0:
			c.relieved.add(c.apOf(c.shiftStakes(i, count.need, -count.weight)))
		case count.surplus == -1:
			met += count.weight
			if count.need > 1 {
				c.shiftStakes(i, count.need-1, count.weight)
			}
		}
		count.hearing ^= slot
		count.surplus++
	}
	c.heard[slot], c.atStake[slot] = true, met
	c.missed -= met
	c.work += int64(len(demands)) + 4
}

func (c *cover) lose(slot int32) {
	c.missed += c.atStake[slot]
	c.heard[slot], c.atStake[slot] = false, 0
	demands, counts := c.demands.gainedAt.of(int(slot)), c.counts
	for _, i := range demands {
		count := &counts[i]
		count.hearing ^= slot
		count.surplus--
		switch {
		case count.surplus > 0:
		case count.surplus == 0:
			c.shiftStakes(i, count.need, count.weight)
		case count.surplus == -1:
			c.opened = append(c.opened, i)
			if count.need > 1 {
				c.shiftStakes(i, count.need-1, -count.weight)
			}
		}
	}
	c.work += int64(len(demands)) + 4
}

// shiftStakes changes what is at stake for each of the slots that a demand
// hears, and returns the last. That one is known without looking.
func (c *cover) shiftStakes(demand int32, slots int16, by int64) (last int32) {
	last = c.counts[demand].hearing
	if slots > 1 {
		last ^= c.shiftFirstStakes(demand, slots-1, by)
	}
	c.atStake[last] += by
	return last
}

// shiftFirstStakes returns the XOR of the slots that it found.
func (c *cover) shiftFirstStakes(demand int32, slots int16, by int64) (found int32) {
	for _, slot := range c.demands.options.of(int(demand)) {
		if c.heard[slot] {
			c.atStake[slot] += by
			c.relieved.add(c.apOf(slot))
			found ^= slot
			if slots--; slots == 0 {
				break
			}
		}
	}
	c.work += 4
	return found
}

// lowestLevel returns how far an AP can go down with the plan staying feasible.
func (c *cover) lowestLevel(ap int) int {
	level, missed := c.levels[ap], c.missed
	for ; level > c.aps[ap].bottom; level-- {
		if missed += c.atStake[c.slot(ap, level)]; missed > c.demands.spare {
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

// apSet is a set of APs that remembers the order in which they came.
type apSet struct {
	list []int
	has  []bool
}

func newAPSet(aps int) apSet { return apSet{has: make([]bool, aps)} }

func (s *apSet) add(ap int) {
	if !s.has[ap] {
		s.has[ap], s.list = true, append(s.list, ap)
	}
}

func (s *apSet) clear() {
	for _, ap := range s.list {
		s.has[ap] = false
	}
	s.list = s.list[:0]
}
