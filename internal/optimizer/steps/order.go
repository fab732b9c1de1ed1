package steps

import (
	"math/rand/v2"
	"slices"
)

// order is a choice of bridges, and on each side an order of the devices, as if
// they were written one at a time.
type order struct {
	*change
	rises   [2]*rise
	bridged []bool
	movable []int // the devices that are written, or could be
}

// newOrder starts with every possible bridge: a useless one is easier to find than a missing chain.
func newOrder(c *change) *order {
	n := len(c.devices)
	o := &order{change: c, bridged: make([]bool, n)}
	for _, r := range c.radios {
		o.bridged[r.Device] = o.bridged[r.Device] || r.canBridge()
	}
	for i, end := range []heardAt{atFrom, atTo} {
		s := newSide(c, end)
		o.rises[i] = &rise{
			side: s, bridged: o.bridged, rank: make([]float64, n), savers: make([]int32, len(s.demands)),
			before: make([]int64, n), after: make([]int64, n),
		}
	}
	for d := range n {
		if o.rises[0].written(d) || o.rises[1].written(d) {
			o.movable = append(o.movable, d)
		}
	}
	for _, r := range o.rises {
		r.cheapestFirst(o.movable)
	}
	return o
}

// cost is what an order is judged by, the first field first.
type cost struct {
	dark   int64
	writes int
}

func (a cost) less(b cost) bool { return a.dark < b.dark || a.dark == b.dark && a.writes < b.writes }

func (o *order) cost() (total cost) {
	for _, r := range o.rises {
		for _, d := range o.movable {
			if !r.written(d) {
				continue
			}
			total.writes++
			for _, k := range r.alone[d] {
				if r.savers[k] == 0 {
					total.dark += r.demands[k].weight
				}
			}
		}
	}
	return total
}

// move gives a device its best ranks, and makes it a bridge if wanted says so,
// given what that adds to the cost.
func (o *order) move(device int, rng *rand.Rand, wanted func(extra cost) bool) {
	var ranks [2][2]float64 // without and with a bridge, on each side
	var extra cost
	canBridge := slices.ContainsFunc(o.devices[device], func(j int) bool { return o.radios[j].canBridge() })
	for i, r := range o.rises {
		r.count(device, -1)
		var without, with int64
		if ranks[0][i], without = r.bestRank(device, false, rng); canBridge {
			ranks[1][i], with = r.bestRank(device, true, rng)
		}
		if extra.dark += with - without; !r.moves[device] {
			extra.writes++
		}
	}
	chosen := ranks[0]
	if o.bridged[device] = canBridge && wanted(extra); o.bridged[device] {
		chosen = ranks[1]
	}
	for i, r := range o.rises {
		r.rank[device] = chosen[i]
		r.count(device, 1)
		r.recount(device)
	}
}
