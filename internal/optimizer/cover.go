package optimizer

// cover keeps count of the demands that a plan meets while its levels change.
type cover struct {
	*site
	demands *demands

	levels plan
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
func newCover(s *site, d *demands) *cover {
	c := &cover{
		site:     s,
		demands:  d,
		levels:   make(plan, len(s.aps)),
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

func (c *cover) heard(slot int32) bool { return c.levels[c.apOf(slot)] >= c.levelOf(slot) }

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
		if count.surplus <= 0 {
			switch {
			case count.surplus == 0 && count.need == 1:
				c.atStake[count.hearing] -= count.weight
				c.relieved.add(c.apOf(count.hearing))
			case count.surplus == 0:
				c.shiftStakes(i, slot, -count.weight)
			case count.surplus == -1:
				met += count.weight
				if count.need > 1 {
					c.shiftStakes(i, slot, count.weight)
				}
			}
		}
		count.hearing ^= slot
		count.surplus++
	}
	c.atStake[slot] = met
	c.missed -= met
	c.work += int64(len(demands)) + 4
}

func (c *cover) lose(slot int32) {
	demands, counts := c.demands.gainedAt.of(int(slot)), c.counts
	for _, i := range demands {
		count := &counts[i]
		count.hearing ^= slot
		count.surplus--
		if count.surplus <= 0 {
			switch {
			case count.surplus == 0 && count.need == 1:
				c.atStake[count.hearing] += count.weight
			case count.surplus == 0:
				c.shiftStakes(i, slot, count.weight)
			case count.surplus == -1:
				c.opened = append(c.opened, i)
				if count.need > 1 {
					c.shiftStakes(i, slot, -count.weight)
				}
			}
		}
	}
	c.missed += c.atStake[slot]
	c.atStake[slot] = 0
	c.work += int64(len(demands)) + 4
}

// shiftStakes changes what the other APs that a demand hears have at stake.
func (c *cover) shiftStakes(demand, except int32, by int64) {
	options := c.demands.options.of(int(demand))
	for _, slot := range options {
		if slot != except && c.heard(slot) {
			c.atStake[slot] += by
			c.relieved.add(c.apOf(slot))
		}
	}
	c.work += int64(len(options))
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
