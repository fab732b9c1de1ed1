package steps

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	rounds = 3
	sweeps = 10 // in each half of a round

	// What a bridge may darken at first, against the points that depend on a
	// typical device. A chain of bridges pays off only once it is whole.
	firstTolerance = 0.1
	lastTolerance  = 0.001
	// How often a needless bridge is kept at first, so that it can replace two others.
	firstHeat = 0.5
)

// improve anneals, one device at a time. Each round first seeks the least
// darkness with bridges to spare, and then does without as many as it can.
func (o *order) improve(ctx context.Context, rng *rand.Rand) error {
	best, least := o.snapshot(), cost{dark: math.MaxInt64}
	sweep := func(wanted func(extra cost) bool) {
		for _, i := range rng.Perm(len(o.movable)) {
			o.move(o.movable[i], rng, wanted)
		}
		for _, r := range o.rises {
			r.renumber(o.movable)
		}
		if now := o.cost(); now.less(least) {
			best, least = o.snapshot(), now
		}
	}
	typical := o.typicalWeight()
	for range rounds {
		for i := 0; i < sweeps && least.dark > 0; i++ {
			tolerance := typical * firstTolerance * math.Pow(lastTolerance/firstTolerance, float64(i)/sweeps)
			sweep(func(extra cost) bool { return float64(extra.dark) <= tolerance*rng.ExpFloat64() })
		}
		for i := range sweeps {
			heat := firstHeat * (1 - float64(i)/(sweeps-2)) // the last two sweeps are cold
			sweep(func(extra cost) bool {
				return extra.dark < 0 || extra.dark == 0 && extra.writes > 0 && rng.Float64() < heat
			})
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for before := (cost{writes: -1}); least != before; { // until no bridge is left that saves nothing
		before = least
		o.restore(best)
		sweep(func(extra cost) bool { return extra.dark < 0 })
	}
	o.restore(best)
	return nil
}

// typicalWeight is the mean weight of the points that hear only one device,
// with critical ones counted as any other.
func (o *order) typicalWeight() float64 {
	var total int64
	for _, r := range o.rises {
		for _, d := range r.demands {
			if len(d.owners) == 1 {
				total += d.weight%criticalWeight + d.weight/criticalWeight
			}
		}
	}
	return float64(total) / float64(max(len(o.movable), 1))
}

type snapshot struct {
	bridged []bool
	ranks   [2][]float64
}

func (o *order) snapshot() snapshot {
	return snapshot{slices.Clone(o.bridged), [2][]float64{slices.Clone(o.rises[0].rank), slices.Clone(o.rises[1].rank)}}
}

func (o *order) restore(s snapshot) {
	copy(o.bridged, s.bridged)
	for i, r := range o.rises {
		copy(r.rank, s.ranks[i])
		r.renumber(o.movable)
	}
}
