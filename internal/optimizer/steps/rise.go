package steps

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// rise is the order on one side.
type rise struct {
	*side
	bridged []bool
	rank    []float64
	savers  []int32 // for each demand with one owner: the helpers that rise before it

	// Scratch: what one device's rank costs if it is before, or after, each of its neighbours.
	before, after []int64
	neighbours    []int32
}

func (r *rise) written(device int) bool { return r.moves[device] || r.bridged[device] }

func (r *rise) helps(h helper) bool { return !h.asBridge || r.bridged[h.device] }

// cheapestFirst always takes the device that darkens the least.
func (r *rise) cheapestFirst(devices []int) {
	cost := make([]int64, len(r.rank))
	for d, demands := range r.alone {
		for _, k := range demands {
			cost[d] += r.demands[k].weight
		}
	}
	saved := make([]bool, len(r.demands))
	left := slices.Clone(devices)
	for len(left) > 0 {
		d := slices.MinFunc(left, func(a, b int) int { return cmp.Compare(cost[a], cost[b]) })
		r.rank[d] = float64(len(devices) - len(left))
		left = slices.DeleteFunc(left, func(other int) bool { return other == d })
		for _, c := range r.covers[d] {
			if demand := &r.demands[c.demand]; !saved[c.demand] {
				saved[c.demand] = true
				cost[demand.owners[0]] -= demand.weight
			}
		}
	}
	for _, d := range devices {
		r.count(d, 1)
	}
}

// count adds a device's help to the savers, or takes it away.
func (r *rise) count(device int, sign int32) {
	for _, c := range r.covers[device] {
		if (!c.asBridge || r.bridged[device]) && r.rank[device] < r.rank[r.demands[c.demand].owners[0]] {
			r.savers[c.demand] += sign
		}
	}
}

// recount counts the savers of a device's own demands.
func (r *rise) recount(device int) {
	for _, k := range r.alone[device] {
		r.savers[k] = 0
		for _, h := range r.demands[k].helpers {
			if r.helps(h) && r.rank[h.device] < r.rank[device] {
				r.savers[k]++
			}
		}
	}
}

// renumber spreads the ranks out again.
func (r *rise) renumber(devices []int) {
	sorted := slices.SortedStableFunc(slices.Values(devices), func(a, b int) int { return cmp.Compare(r.rank[a], r.rank[b]) })
	for i, d := range sorted {
		r.rank[d] = float64(i)
	}
	for _, d := range devices {
		r.recount(d)
	}
}

// bestRank returns where a device costs the least, as a bridge or not, and that
// cost. Its own help must not be among the savers. Of equal places it takes a random one.
func (r *rise) bestRank(device int, bridge bool, rng *rand.Rand) (rank float64, cost int64) {
	written := bridge || r.moves[device]
	r.neighbours = r.neighbours[:0]
	note := func(costs []int64, neighbour int32, weight int64) {
		if r.before[neighbour] == 0 && r.after[neighbour] == 0 {
			r.neighbours = append(r.neighbours, neighbour)
		}
		costs[neighbour] += weight
	}
	for _, c := range r.covers[device] {
		if r.savers[c.demand] > 0 {
			continue
		}
		switch d := &r.demands[c.demand]; {
		case !r.written(int(d.owners[0])):
		case c.asBridge && !bridge:
			cost += d.weight
		default:
			note(r.after, d.owners[0], d.weight)
		}
	}
	if !written {
		return r.rank[device], cost
	}
	for _, k := range r.alone[device] {
		cost += r.demands[k].weight
		if first := r.firstHelper(k); first >= 0 {
			note(r.before, first, r.demands[k].weight)
		}
	}
	slices.SortFunc(r.neighbours, func(a, b int32) int { return cmp.Compare(r.rank[a], r.rank[b]) })
	// cost is now that of going first. Walk through the gaps between the neighbours.
	least, ties, low := int64(math.MaxInt64), 0, -1.0
	consider := func(high float64) {
		if cost < least {
			least, ties = cost, 0
		}
		if cost == least {
			if ties++; rng.IntN(ties) == 0 {
				rank = low + (high-low)*(0.05+0.9*rng.Float64())
			}
		}
	}
	for _, neighbour := range r.neighbours {
		consider(r.rank[neighbour])
		cost += r.after[neighbour] - r.before[neighbour]
		low, r.after[neighbour], r.before[neighbour] = r.rank[neighbour], 0, 0
	}
	consider(max(low+1, float64(len(r.rank))))
	return rank, least
}

// firstHelper returns the device that is the first to cover a demand, or −1.
func (r *rise) firstHelper(demand int32) int32 {
	first := int32(-1)
	for _, h := range r.demands[demand].helpers {
		if r.helps(h) && (first < 0 || r.rank[h.device] < r.rank[first]) {
			first = h.device
		}
	}
	return first
}
