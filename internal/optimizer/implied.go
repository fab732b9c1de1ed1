package optimizer

import (
	"context"

	"tpcd/internal/parallel"
)

// withoutImplied drops each mandatory demand that is met whenever another of its
// group is. The rest then form groups that span more of the floor, and so on
// while that pays. With APs of short range it leaves little more than the corners
// between them.
func (d *demands) withoutImplied(ctx context.Context, s *network) (*demands, error) {
	for {
		kept := make([]uint64, len(d.groups))
		if err := parallel.For(ctx, len(kept), func(g int) { kept[g] = d.hardest(s, g) }); err != nil {
			return nil, err
		}
		var before, after int64
		for g, group := range d.groups {
			before, after = before+count(group.all()), after+count(kept[g])
		}
		// Where APs reach far, regrouping takes long.
		worthwhile := 0.95
		if d.optionsPerAP(s) > affordableOptions {
			worthwhile = 0.6
		}
		if float64(after) >= worthwhile*float64(before) {
			return d, nil
		}
		var err error
		if d, err = d.subset(ctx, s, kept, 1); err != nil {
			return nil, err
		}
	}
}

// hardest returns the demands of a group that no other one implies.
func (d *demands) hardest(s *network, g int) uint64 {
	kept := d.groups[g].all()
	if d.groups[g].weight != mandatory {
		return kept
	}
	for demand := uint64(1); demand != 0; demand <<= 1 {
		if kept&demand == 0 {
			continue
		}
		// It implies those that hear every slot that it hears.
		implied, ap, hearing := kept&^demand, -1, uint64(0)
		for _, o := range d.options.of(g) {
			if s.apOf(o.slot) != ap {
				ap, hearing = s.apOf(o.slot), 0
			}
			if hearing |= o.demands; o.demands&demand != 0 {
				if implied &= hearing; implied == 0 {
					break
				}
			}
		}
		kept &^= implied
	}
	return kept
}
