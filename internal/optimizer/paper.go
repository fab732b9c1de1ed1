package optimizer

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"tpcd/internal/parallel"
)

// The parameters of the paper's Table 3, and its line between small and large floors.
const (
	smallPopulation  = 60
	largePopulation  = 100
	largeFloorM2     = 10_000
	elitismRate      = 0.04
	crossoverRate    = 0.7
	mutationRate     = 0.4
	paperGenerations = 50
)

// individual is a plan with its fitness.
type individual struct {
	plan   plan
	costMW float64
}

func byCost(a, b individual) int { return cmp.Compare(a.costMW, b.costMW) }

// tournament returns the fitter of two individuals of a sorted population.
func tournament(rng *rand.Rand, population []individual) individual {
	return population[min(rng.IntN(len(population)), rng.IntN(len(population)))]
}

// breeder carries out the paper's operators, as published.
type breeder struct {
	*cover
	reception *reception
	places    []place
	blank     []int32
}

func newBreeders(ctx context.Context, s *network) (func() *breeder, error) {
	p, err := newWholeProblem(ctx, s)
	if err != nil {
		return nil, err
	}
	places := p.demands.places(s)
	return func() *breeder {
		return &breeder{cover: newCover(s, p.demands), reception: newReception(s, p.blocks), places: places}
	}, nil
}

// evolveAsPublished is the paper's GATPC. It also returns how many plans it scored.
func evolveAsPublished(ctx context.Context, s *network, run *run) (best plan, scored int, err error) {
	size := smallPopulation
	if area := s.tables.Layout().Area; area.Width*area.Depth > largeFloorM2 {
		size = largePopulation
	}
	elite := int(math.Ceil(elitismRate * float64(size)))
	generations := int(math.Ceil(paperGenerations * run.effort))
	newBreeder, err := newBreeders(ctx, s)
	if err != nil {
		return nil, 0, err
	}

	population := make([]individual, size)
	err = parallel.ForWith(ctx, size, newBreeder, func(b *breeder, i int) {
		population[i] = b.score(b.randomPlan(run.rng(0, i)))
	})
	scored = size
	for generation := 1; generation <= generations && err == nil && !run.over(); generation++ {
		slices.SortStableFunc(population, byCost)
		children := make([]individual, size+1)
		copy(children, population[:elite])
		err = parallel.ForWith(ctx, (size-elite+1)/2, newBreeder, func(b *breeder, pair int) {
			b.breed(run.rng(generation, pair), population, children[elite+2*pair:][:2])
		})
		population, scored = children[:size], scored+size-elite
		run.progress(float64(generation) / float64(generations))
	}
	return slices.MinFunc(population, byCost).plan, scored, err
}

func (b *breeder) breed(rng *rand.Rand, population, children []individual) {
	plans := [2]plan{slices.Clone(tournament(rng, population).plan), slices.Clone(tournament(rng, population).plan)}
	crossed := rng.Float64() < crossoverRate
	if crossed {
		for _, j := range b.eastOfRandomLine(rng) {
			plans[0][j], plans[1][j] = plans[1][j], plans[0][j]
		}
	}
	for i, p := range plans {
		if crossed {
			b.repair(rng, p)
		}
		if rng.Float64() < mutationRate {
			b.mutate(rng, p)
		}
		children[i] = b.score(p)
	}
}

func (b *breeder) score(p plan) individual {
	b.reception.load(p)
	return individual{p, b.reception.interferenceMW}
}

// eastOfRandomLine returns the APs that a crossover swaps (Algorithm 2).
func (s *network) eastOfRandomLine(rng *rand.Rand) []int {
	west, east := math.Inf(1), math.Inf(-1)
	for _, ap := range s.aps {
		west, east = min(west, ap.at.X), max(east, ap.at.X)
	}
	line := west + rng.Float64()*(east-west)
	var swapped []int
	for j, ap := range s.aps {
		if ap.at.X > line {
			swapped = append(swapped, j)
		}
	}
	return swapped
}

// randomLevels is line 1 of Algorithm 1.
func (s *network) randomLevels(rng *rand.Rand) plan {
	p := make(plan, len(s.aps))
	for j, ap := range s.aps {
		p[j] = ap.bottom + rng.IntN(ap.top-ap.bottom+1)
	}
	return p
}

// randomPlan is Algorithm 1, which the paper also calls RTPC.
func (b *breeder) randomPlan(rng *rand.Rand) plan {
	p := b.randomLevels(rng)
	b.repair(rng, p)
	return p
}

// mutate is Algorithm 3: it switches off an AP at its top level, or failing
// that one of the nearest to it.
func (b *breeder) mutate(rng *rand.Rand, p plan) {
	var strongest []int
	headroom := math.MaxInt
	for j, ap := range b.aps {
		if p[j] == ap.bottom || ap.top-p[j] > headroom {
			continue
		}
		if ap.top-p[j] < headroom {
			strongest, headroom = nil, ap.top-p[j]
		}
		strongest = append(strongest, j)
	}
	if len(strongest) > 0 {
		j := strongest[rng.IntN(len(strongest))]
		p[j] = b.aps[j].bottom
		b.repair(rng, p)
	}
}

// repair is lines 2 to 22 of Algorithm 1: until the plan is feasible, a random
// blank point is covered by its nearest potential AP at the least level that does.
func (b *breeder) repair(rng *rand.Rand, p plan) {
	b.load(p)
	b.blank = b.blank[:0]
	for g, group := range b.demands.groups {
		for unmet := b.states[g].unmet; unmet != 0; unmet &= unmet - 1 {
			b.blank = append(b.blank, group.cells[bits.TrailingZeros64(unmet)])
		}
	}
	for !b.feasible() {
		i := rng.IntN(len(b.blank))
		cell := b.blank[i]
		demand := b.places[cell]
		// Once the target is met, only what cannot be given up is left to do.
		wanted := b.missed%mandatory > b.demands.spare || b.states[demand.group()].weight == mandatory
		if b.met(demand) || !wanted {
			b.blank[i] = b.blank[len(b.blank)-1]
			b.blank = b.blank[:len(b.blank)-1]
			continue
		}
		slot := b.nearestPotential(int(cell))
		b.set(b.apOf(slot), b.levelOf(slot))
	}
	copy(p, b.levels)
}

// nearestPotential is the paper's Definition 5, among the APs not yet heard.
func (b *breeder) nearestPotential(cell int) (slot int32) {
	point, nearest := b.tables.Grid().Point(cell), math.Inf(1)
	demand := b.places[cell]
	for _, o := range b.demands.options.of(demand.group()) {
		if o.demands&demand.bit() == 0 || b.hears(o.slot) {
			continue
		}
		if distance := b.aps[b.apOf(o.slot)].at.Distance(point); distance < nearest {
			slot, nearest = o.slot, distance
		}
	}
	return slot
}
