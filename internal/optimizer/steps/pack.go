package steps

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// packings is how many orders of precedence are tried for the fewest steps.
const packings = 8

// pack puts the writes of an order into few steps, and darkens nothing more by that.
func pack(o *order, rng *rand.Rand) *schedule {
	up, down := o.rises[0].fewestWaves(o.movable, rng), o.rises[1].fewestWaves(o.movable, rng)
	slices.Reverse(down)
	return newSchedule(o, up, down)
}

// fewestWaves packs again and again. Devices that came late go first the next
// time, and so do those that they waited for.
func (r *rise) fewestWaves(devices []int, rng *rand.Rand) (best [][]int) {
	devices = slices.DeleteFunc(slices.Clone(devices), func(d int) bool { return !r.written(d) })
	urgency := make([]float64, len(r.rank))
	for _, d := range devices {
		urgency[d] = -r.rank[d] / float64(len(r.rank))
	}
	for range packings {
		slices.SortStableFunc(devices, func(a, b int) int { return cmp.Compare(urgency[b], urgency[a]) })
		waves, awaited := r.waves(devices)
		if best == nil || len(waves) < len(best) {
			best = waves
		}
		lateness := make([]float64, len(r.rank))
		for i, wave := range slices.Backward(waves) {
			for _, d := range wave {
				lateness[d] = max(lateness[d], float64(i))
				if a := awaited[d]; a >= 0 {
					lateness[a] = max(lateness[a], lateness[d]+0.5)
				}
				urgency[d] += lateness[d] + rng.Float64()
			}
		}
	}
	return best
}

// waves takes each device as early as it can go, in the given precedence.
// awaited has for each the helper that it needed last, or −1.
func (r *rise) waves(devices []int) (waves [][]int, awaited []int) {
	saved := make([]bool, len(r.demands))
	lacking, awaited := make([]int, len(r.rank)), make([]int, len(r.rank))
	for _, d := range devices {
		awaited[d] = -1
		for _, k := range r.alone[d] {
			if r.savers[k] > 0 { // the others go dark in any order
				lacking[d]++
			}
		}
	}
	for left := slices.Clone(devices); len(left) > 0; {
		var wave []int
		silent := make([]bool, len(r.rank))
		left = slices.DeleteFunc(left, func(d int) bool {
			if silent[d] = lacking[d] == 0 && r.canBeSpared(d, silent, saved); silent[d] {
				wave = append(wave, d)
			}
			return silent[d]
		})
		for _, d := range wave {
			for _, c := range slices.Concat(r.covers[d], r.coversShared[d]) {
				if saved[c.demand] || c.asBridge && !r.bridged[d] {
					continue
				}
				if saved[c.demand] = true; r.savers[c.demand] > 0 {
					owner := r.demands[c.demand].owners[0]
					lacking[owner]--
					awaited[owner] = d
				}
			}
		}
		waves = append(waves, wave)
	}
	return waves, awaited
}

// canBeSpared reports whether the points that a device shares still hear another.
func (r *rise) canBeSpared(device int, silent, saved []bool) bool {
	return !slices.ContainsFunc(r.shared[device], func(k int32) bool {
		return !saved[k] && !slices.ContainsFunc(r.demands[k].owners, func(owner int32) bool { return int(owner) != device && !silent[owner] })
	})
}
