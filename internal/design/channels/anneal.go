package channels

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"tpcd/internal/parallel"
)

const (
	// The temperature falls in steps between these shares of what a typical AP costs.
	hottest, coldest = 0.3, 0.035
	steps            = 100
	sweepsPerStep    = 4
	// The population is as large as this much work allows at effort 1. Its unit is
	// a pair of APs, which one sweep looks at about once.
	work            = 2e9
	fewestReplicas  = 2
	replicasForEach = 6 // AP, at most
)

// replica is one colouring of the population, with random numbers of its own.
type replica struct {
	*colouring
	rng *rand.Rand
}

// anneal is population annealing: many colourings cool side by side, and after
// each step the better ones take the places of the worse. It does not look at
// the channels in force, so that a second search ends where the first did.
func (g *graph) anneal(ctx context.Context, seed uint64, effort float64, progress func(done float64)) ([]int, error) {
	blank := slices.Clone(g.given)
	for _, j := range g.open {
		blank[j] = none
	}
	start, open := g.completed(blank), float64(len(g.open))
	typicalMW := max(start.totalMW-g.newColouring(blank).totalMW, 0) * 2 / open
	size := effort * min(work/(steps*sweepsPerStep*open*float64(len(blank))), replicasForEach*open)
	population := make([]replica, int(min(max(size, fewestReplicas), 10_000)))
	for i := range population {
		population[i] = replica{g.newColouring(start.colours), rand.New(rand.NewPCG(seed, uint64(i)))}
	}

	temperatureMW, cooling := typicalMW*hottest, math.Pow(coldest/hottest, 1.0/steps)
	for step := 0; step < steps && typicalMW > 0; step++ {
		err := parallel.For(ctx, len(population), func(i int) {
			for range sweepsPerStep {
				population[i].sweep(temperatureMW)
			}
		})
		if err != nil {
			return nil, err
		}
		resample(population, (1/cooling-1)/temperatureMW)
		temperatureMW *= cooling
		progress(float64(step+1) / steps)
	}
	for _, r := range population {
		r.descend(1e-9 * typicalMW)
	}
	return slices.MinFunc(population, func(a, b replica) int { return cmp.Compare(a.totalMW, b.totalMW) }).colours, ctx.Err()
}

// sweep gives each AP any colour that costs less than a random limit above its own.
func (r replica) sweep(temperatureMW float64) {
	affordable := make([]int, len(r.channels))
	for _, j := range r.open {
		limitMW, n := r.priceMW[r.colours[j]][j]+temperatureMW*r.rng.ExpFloat64(), 0
		for _, colour := range r.choices[j] {
			if affordable[n] = colour; r.priceMW[colour][j] <= limitMW {
				n++
			}
		}
		if n > 1 {
			r.set(j, affordable[r.rng.IntN(n)])
		}
	}
}

// descend takes each move that gains more than noiseMW.
func (c *colouring) descend(noiseMW float64) {
	for moved := noiseMW > 0; moved; {
		moved = false
		for _, j := range c.open {
			if colour := c.cheapest(j); c.riseMW(j, colour) < -noiseMW {
				c.set(j, colour)
				moved = true
			}
		}
	}
}

// resample gives each replica as many places as its Boltzmann weight earns when
// the inverse of the temperature rises by perMW.
func resample(population []replica, perMW float64) {
	leastMW := slices.MinFunc(population, func(a, b replica) int { return cmp.Compare(a.totalMW, b.totalMW) }).totalMW
	weights, sum := make([]float64, len(population)), 0.0
	for i, r := range population {
		weights[i] = math.Exp((leastMW - r.totalMW) * perMW)
		sum += weights[i]
	}
	var dropped, copied []replica
	earned := population[0].rng.Float64()
	for i, r := range population {
		before := int(earned)
		earned += weights[i] / sum * float64(len(population))
		if int(earned) == before {
			dropped = append(dropped, r)
		}
		for range int(earned) - before - 1 {
			copied = append(copied, r)
		}
	}
	for i := range min(len(dropped), len(copied)) {
		dropped[i].copyFrom(copied[i].colouring)
	}
}
