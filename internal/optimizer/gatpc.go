package optimizer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tpcd/internal/parallel"
)

const (
	populationSize = 12
	generations    = 6

	// A search from a warm plan.
	warmPopulation  = 4
	warmGenerations = 3
	warmShare       = 0.2

	// The shares of the work.
	scoutingShare = 0.02
	foundingShare = 0.4
	finalShare    = 0.16
	breedingShare = 1 - scoutingShare - foundingShare - finalShare

	// Temperatures, in the cost of a typical AP.
	boiling = 0.4
	hot     = 0.08
	mild    = 0.03
	cold    = 0.008
	icy     = 0.003
)

// evolution is GATPC with local search. It breeds on the coarse problem, and
// settles the result on the fine one.
type evolution struct {
	fine, coarse *problem
	run          *run
	work         float64
	apCostMW     float64 // what a typical AP adds to a good plan: the unit of temperature
	priceMW      float64 // of a missed point, as the population has it
	population   []member
}

// member is a plan of the population.
type member struct {
	plan           plan
	interferenceMW float64
	missed         int64
	priceMW        float64
}

func (w *walker) member() member {
	return member{slices.Clone(w.levels), w.reception.interferenceMW, w.missed, w.priceMW}
}

func (e *evolution) fitter(a, b member) int {
	return cmp.Compare(a.interferenceMW+e.priceMW*float64(a.missed), b.interferenceMW+e.priceMW*float64(b.missed))
}

// evolve returns a feasible plan, and the price of a missed point that led to
// it. With a warm plan to start from it takes less work.
func evolve(ctx context.Context, p *problem, run *run, warm plan) (best plan, priceMW float64, err error) {
	e := &evolution{fine: p, coarse: p.coarsened(), run: run}
	e.work = run.effort * e.coarse.defaultWork()
	size, rounds := populationSize, generations
	if warm != nil {
		size, rounds, e.work = warmPopulation, warmGenerations, e.work*warmShare
	}
	// More effort goes into more plans as well as longer walks.
	size = int(float64(size) * math.Sqrt(min(max(run.effort, 1), 100)))

	e.scout()
	err = e.found(ctx, size, warm)
	for round := 1; round <= rounds && err == nil && !run.over(); round++ {
		run.progress(foundingShare + breedingShare*float64(round-1)/float64(rounds))
		err = e.breed(ctx, round, e.work*breedingShare/float64(size*rounds))
	}
	if err != nil {
		return nil, 0, err
	}
	run.progress(1 - finalShare)
	best, err = e.settle(ctx, rounds+1)
	return best, e.priceMW, err
}

func (e *evolution) cooling(work, from, to float64) cooling {
	return cooling{work: work, fromMW: from * e.apCostMW, toMW: to * e.apCostMW}
}

// scout takes a short walk to learn the floor's scale of costs.
func (e *evolution) scout() {
	w, full := newWalker(e.coarse), e.coarse.fullPower()
	e.apCostMW = e.coarse.meanCostMW(full)
	w.priceMW = e.apCostMW * float64(len(full)) / float64(e.coarse.tables.Grid().Cells())
	w.start(full, e.run.rng(-1, 0))
	w.anneal(e.run, e.cooling(e.work*scoutingShare, icy, icy), nil)
	e.priceMW = w.priceMW
	if costMW := e.coarse.meanCostMW(w.levels); costMW > 0 {
		e.apCostMW = costMW
	}
}

// meanCostMW is the estimated cost of an AP that is on in a plan.
func (p *problem) meanCostMW(levels plan) float64 {
	totalMW, on := 0.0, 0
	for j, level := range levels {
		totalMW, on = totalMW+p.blocks.costMW[p.slot(j, level)], on+min(level, 1)
	}
	return totalMW / float64(max(on, 1))
}

// found makes the first population from random plans, as Algorithm 1 does, and
// half of it from the warm plan if there is one.
func (e *evolution) found(ctx context.Context, size int, warm plan) error {
	work := e.work * foundingShare / float64(size)
	return e.renew(ctx, size, func(w *walker, i int) member {
		rng := e.run.rng(0, i)
		if warm != nil && i < size/2 {
			w.start(warm, rng)
			return e.mutate(w, work)
		}
		w.start(w.randomLevels(rng), rng)
		w.anneal(e.run, e.cooling(work, hot, cold), nil)
		return w.member()
	})
}

// breed puts a child in the place of each member. No child is less fit than its
// first parent, which is all the elitism that it takes.
func (e *evolution) breed(ctx context.Context, generation int, work float64) error {
	size := len(e.population)
	return e.renew(ctx, size, func(w *walker, i int) member {
		rng := e.run.rng(generation, i)
		w.start(e.population[i].plan, rng)
		w.cross(e.population[(i+1+rng.IntN(size-1))%size].plan, nil)
		return e.mutate(w, max(work-float64(w.work()), work/4))
	})
}

// mutate anneals a plan, and then takes back the parts that were better before.
func (e *evolution) mutate(w *walker, work float64) member {
	before := w.member()
	w.anneal(e.run, e.cooling(work, mild, icy), nil)
	w.cross(before.plan, nil)
	return slices.MinFunc([]member{w.member(), before}, e.fitter)
}

// renew makes a population on all cores, fittest first.
func (e *evolution) renew(ctx context.Context, size int, bear func(w *walker, i int) member) error {
	next := make([]member, size)
	err := parallel.ForWith(ctx, size, func() *walker { return newWalker(e.coarse) }, func(w *walker, i int) {
		w.priceMW = e.priceMW
		next[i] = bear(w, i)
	})
	e.population, e.priceMW = next, 0
	for _, m := range next {
		e.priceMW += m.priceMW / float64(size)
	}
	slices.SortStableFunc(e.population, e.fitter)
	return err
}

// settle makes the fittest members feasible to the point, and polishes them.
func (e *evolution) settle(ctx context.Context, step int) (plan, error) {
	// A discount on the price of a missed point makes a walk use up the spare ones.
	// The boiling walks are for floors with few APs, whose steps in coverage are so
	// large that no price leads to the best plan.
	walks := []struct{ discount, from, to float64 }{{0.8, cold, icy}, {0.8, cold, icy}, {0.4, boiling, mild}, {0, boiling, mild}}
	settled := make([]individual, len(walks))
	err := parallel.For(ctx, len(walks), func(i int) {
		w, best := newWalker(e.fine), &settled[i]
		remember := func() {
			if best.plan == nil || w.reception.interferenceMW < best.costMW {
				*best = individual{append(best.plan[:0], w.levels...), w.reception.interferenceMW}
			}
		}
		w.priceMW, w.strict = e.priceMW, true
		w.start(e.population[i].plan, e.run.rng(step, i))
		remember()
		for _, m := range e.population[:len(walks)] {
			w.cross(m.plan, remember)
		}
		w.priceMW *= walks[i].discount
		w.anneal(e.run, e.cooling(e.work*finalShare/float64(len(walks)), walks[i].from, walks[i].to), remember)
	})
	return slices.MinFunc(settled, byCost).plan, err
}
