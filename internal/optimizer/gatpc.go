package optimizer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tpcd/internal/parallel"
)

const (
	// The first founders tell how rugged a floor is. The more their interference
	// spreads, the more the population grows, unless that takes more work than longSearch.
	leastPopulation  = 10
	ruggedPopulation = 22 // with few APs less, and with many that are on more
	smoothSpread     = 0.003
	ruggedSpread     = 0.016
	longSearch       = 1.1e9

	generations = 4
	survivors   = 0.35 // the share of the population that breeds in the last one
	finalists   = 4

	// A search from a warm plan.
	warmPopulation  = finalists
	warmGenerations = 3
	warmShare       = 0.5 // of the work for each member

	// The work for each member, as shares of what one walk deserves.
	shapingShare  = 0.85 // of a founder, by tabu search
	foundingShare = 0.08 // then annealing it
	breedingShare = 0.15
	finalShare    = 0.22 // for those of the least population
	allShares     = shapingShare + foundingShare + breedingShare + finalShare
	scoutingShare = 0.1  // for one
	crossingShare = 0.15 // of breeding, after which a child takes no more mates

	// Temperatures, in the cost of a typical AP.
	boiling = 0.4
	mild    = 0.03
	icy     = 0.003
)

// evolution is GATPC with local search. It breeds on the coarse problem, and
// settles the result on the fine one.
type evolution struct {
	fine       *problem
	coarse     *sample
	overlaps   overlaps // of the coarse problem
	run        *run
	work       float64 // for each member
	apCostMW   float64 // what a typical AP adds to a good plan: the unit of temperature
	priceMW    float64 // of a missed point, as the population has it
	population []member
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

func (e *evolution) costMW(m member) float64 { return m.interferenceMW + e.priceMW*float64(m.missed) }

func (e *evolution) fitter(a, b member) int { return cmp.Compare(e.costMW(a), e.costMW(b)) }

// evolve returns a feasible plan, and the price of a missed point that led to
// it. With a warm plan to start from it takes less work.
func evolve(ctx context.Context, p *problem, run *run, warm plan) (best plan, priceMW float64, err error) {
	coarse, err := newSample(ctx, p)
	if err != nil {
		return nil, 0, err
	}
	overlaps, err := newOverlaps(ctx, p.network, coarse.blocks)
	if err != nil {
		return nil, 0, err
	}
	e := &evolution{fine: p, coarse: coarse, overlaps: overlaps, run: run}
	e.scout()
	// More effort goes into more plans as well as longer walks.
	growth := math.Sqrt(min(max(run.effort, 1), 100))
	affordable := longSearch / e.work
	size, rounds := int(leastPopulation*growth), int(generations*e.patience())
	e.work *= run.effort / growth
	if warm != nil {
		size, rounds, e.work = int(warmPopulation*growth), warmGenerations, e.work*warmShare
	}
	finalWork := e.work * finalShare * float64(size)
	if err = e.found(ctx, size, warm); err == nil && warm == nil {
		rugged := max(int(float64(e.ruggedSize(affordable))*growth), size)
		run.progress((shapingShare + foundingShare) / allShares * float64(size) / float64(rugged))
		err = e.found(ctx, rugged, nil)
	}
	size = len(e.population)
	for round := 1; round <= rounds && err == nil && !run.over(); round++ {
		run.progress((shapingShare + foundingShare + breedingShare*float64(round-1)/float64(rounds)) / allShares)
		parents := max(int(float64(size)*math.Pow(survivors, float64(round)/float64(rounds)))/2*2, finalists)
		err = e.breed(ctx, round, parents, e.work*breedingShare*e.patience()*float64(size)/float64(parents*rounds))
	}
	if err != nil {
		return nil, 0, err
	}
	run.progress(1 - finalShare/allShares)
	best, err = e.settle(ctx, rounds+1, finalWork)
	return best, e.priceMW, err
}

func (e *evolution) cooling(work, from, to float64) cooling {
	return cooling{work: work, fromMW: from * e.apCostMW, toMW: to * e.apCostMW}
}

// scout takes a short walk to learn the floor's scale of costs and of work.
func (e *evolution) scout() {
	w, full := newWalker(e.coarse.problem), e.coarse.fullPower()
	e.apCostMW = e.coarse.meanCostMW(full)
	w.priceMW = e.apCostMW / w.cellsPerAP()
	w.start(full, e.run.rng(-1, 0))
	w.anneal(e.run, e.cooling(min(e.run.effort, 1)*e.coarse.walkWork(w.levels)*scoutingShare, icy, icy), nil)
	e.priceMW, e.work = w.priceMW, e.coarse.walkWork(w.levels)
	if costMW := e.coarse.meanCostMW(w.levels); costMW > 0 {
		e.apCostMW = costMW
	}
}

// ruggedSize returns the population that a floor deserves at effort 1, up to an
// affordable one. Where walks end far apart, it takes many to find the best parts.
func (e *evolution) ruggedSize(affordable float64) int {
	n, meanMW, variance := float64(len(e.population)), 0.0, 0.0
	for _, m := range e.population {
		meanMW += e.costMW(m) / n
	}
	for _, m := range e.population {
		variance += (e.costMW(m) - meanMW) * (e.costMW(m) - meanMW) / (n - 1)
	}
	spread := math.Sqrt(variance) / max(e.population[0].interferenceMW, e.apCostMW, math.SmallestNonzeroFloat32)
	ruggedness := min(max((spread-smoothSpread)/(ruggedSpread-smoothSpread), 0), 1)
	aps, on := float64(len(e.fine.aps)), float64(e.population[0].plan.on())
	most := min(max(ruggedPopulation, min(aps/4, 0.6*on)), aps/2) * e.patience()
	size := min(leastPopulation+ruggedness*(most-leastPopulation), affordable)
	return int(size) / 2 * 2
}

// patience multiplies the founders, the generations and their work where APs reach
// far. A few of them then make a plan, and luck decides much.
func (e *evolution) patience() float64 {
	const fewChoices = 16 // APs
	if len(e.fine.aps) > fewChoices && e.fine.demands.optionsPerAP(e.fine.network) > affordableOptions {
		return 2
	}
	return 1
}

// found fills the population up to a size, and half of it with the warm plan if
// there is one. Each of the others gets its shape from a tabu search.
func (e *evolution) found(ctx context.Context, size int, warm plan) error {
	kept := e.population
	return e.renew(ctx, kept, size-len(kept), func(w *walker, i int) member {
		rng := e.run.rng(0, len(kept)+i)
		if warm != nil && i < size/2 {
			w.start(warm, rng)
			return e.mutate(w, e.work*shapingShare)
		}
		t := newTabu(e.coarse.problem, e.overlaps, e.apCostMW, e.priceMW, rng)
		w.start(t.search(e.run, w.tour, e.work*shapingShare*e.patience()), rng)
		w.anneal(e.run, e.cooling(e.work*foundingShare, mild, icy), nil)
		return w.member()
	})
}

// breed replaces each of the fittest members with a child. No child is less fit
// than that parent, which is all the elitism that it takes. The others stay as mates.
func (e *evolution) breed(ctx context.Context, generation, parents int, work float64) error {
	size := len(e.population)
	return e.renew(ctx, e.population[parents:], parents, func(w *walker, i int) member {
		rng := e.run.rng(generation, i)
		w.start(e.population[i].plan, rng)
		for range size {
			w.cross(e.population[(i+1+rng.IntN(size-1))%size].plan, nil)
			if float64(w.work()) >= work*crossingShare || e.run.over() {
				break
			}
		}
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

// renew makes the population of the kept members and some new ones, which it
// bears on all cores. The fittest comes first.
func (e *evolution) renew(ctx context.Context, kept []member, births int, bear func(w *walker, i int) member) error {
	if births <= 0 {
		return nil
	}
	if err := e.coarse.tighten(ctx, e.population); err != nil {
		return err
	}
	born := make([]member, births)
	err := parallel.ForWith(ctx, births, func() *walker { return newWalker(e.coarse.problem) }, func(w *walker, i int) {
		w.priceMW = e.priceMW
		born[i] = bear(w, i)
	})
	e.population, e.priceMW = slices.Concat(kept, born), 0
	for _, m := range e.population {
		e.priceMW += m.priceMW / float64(len(e.population))
	}
	slices.SortStableFunc(e.population, e.fitter)
	e.population = twinsLast(e.population)
	return err
}

// twinsLast moves each member that repeats an earlier one's plan to the end, so
// that one plan does not crowd out the others.
func twinsLast(members []member) []member {
	var firsts, twins []member
	for _, m := range members {
		if slices.ContainsFunc(firsts, func(first member) bool { return slices.Equal(first.plan, m.plan) }) {
			twins = append(twins, m)
		} else {
			firsts = append(firsts, m)
		}
	}
	return append(firsts, twins...)
}

// settle makes the fittest members feasible to the point, and polishes them.
func (e *evolution) settle(ctx context.Context, step int, work float64) (plan, error) {
	// A discount on the price of a missed point makes a walk use up the spare ones.
	// The boiling walks are for floors whose steps in coverage are so large that no
	// price leads to the best plan. The fewer APs are on, the more they get of the work.
	const evenAPs = 40
	heated := evenAPs / (evenAPs + float64(e.population[0].plan.on()))
	walks := [finalists]struct{ discount, from, to, share float64 }{
		{0.8, mild, icy, (1 - heated) / 2}, {0.8, mild, icy, (1 - heated) / 2}, {0.4, boiling, mild, heated / 2}, {0, boiling, mild, heated / 2},
	}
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
		for _, m := range e.population[:finalists] {
			w.cross(m.plan, remember)
		}
		w.priceMW *= walks[i].discount
		w.anneal(e.run, e.cooling(work*walks[i].share, walks[i].from, walks[i].to), remember)
	})
	return slices.MinFunc(settled, byCost).plan, err
}
