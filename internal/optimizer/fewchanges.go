package optimizer

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

const (
	transitionShare = 0.2 // of the work of a whole search

	// The price of a change, in the cost of a typical AP.
	cheapestChange  = 0.001
	dearestChange   = 2
	changePriceStep = 1.1
)

// candidate is a feasible plan and what it takes to get there.
type candidate struct {
	plan           plan
	changes        int
	interferenceMW float64
}

func byChanges(a, b candidate) int {
	return cmp.Or(cmp.Compare(a.changes, b.changes), cmp.Compare(a.interferenceMW, b.interferenceMW))
}

// transition looks for the plan that differs least from the settings in force,
// among those that interfere at most limitMW.
type transition struct {
	*problem
	run     *run
	origin  plan // −1 for a setting that the layout does not allow
	nearest plan // the allowed levels nearest to the origin
	best    candidate
	limitMW float64
	priceMW float64
}

// changeFew returns a feasible plan within the margin of best that changes as
// few of the settings in force as it can.
func changeFew(ctx context.Context, p *problem, run *run, best plan, priceMW float64, options Options) (plan, error) {
	t := &transition{problem: p, run: run, nearest: p.nearestPlan(options.From), priceMW: priceMW}
	t.origin = slices.Clone(t.nearest)
	for j, ap := range p.tables.Layout().APs {
		if _, allowed := ap.Level(options.From[j]); !allowed {
			t.origin[j] = -1
		}
	}
	bestMW, err := p.tables.InterferenceMW(ctx, p.settings(best))
	if err != nil {
		return nil, err
	}
	marginMW := bestMW * (radio.MW(options.MarginDB) - 1)
	pooled := newReception(p.network, p.blocks)
	pooled.load(best)
	t.best = candidate{best, len(differences(t.origin, best)), pooled.interferenceMW}
	t.limitMW = pooled.interferenceMW + marginMW

	// The pooled figures only propose; the exact one decides.
	const attempts = 4
	proposal := t.nearest
	for attempt := range attempts {
		if settings := p.settings(proposal); p.tables.Coverage(settings).Feasible() {
			exactMW, err := p.tables.InterferenceMW(ctx, settings)
			if err != nil || exactMW <= bestMW+marginMW {
				return proposal, err
			}
			pooled.load(proposal)
			t.limitMW = min(t.limitMW, pooled.interferenceMW-(exactMW-bestMW-marginMW)-marginMW/50)
		}
		if attempt < attempts-1 {
			if proposal, err = t.propose(ctx, options.Warm != nil); err != nil {
				return nil, err
			}
		}
	}
	return best, nil
}

func (t *transition) propose(ctx context.Context, brief bool) (plan, error) {
	if t.solvable() {
		return t.solve(ctx)
	}
	// Changes start out dear at the settings in force, and cheap at the best plan.
	walks := []walk{
		{start: t.nearest, changePrice: dearestChange, pointDiscount: 0.9},
		{start: t.nearest, changePrice: dearestChange, pointDiscount: 0.5},
		{start: t.best.plan, changePrice: 0.05, pointDiscount: 0.9},
		{start: t.best.plan, changePrice: 0.05, pointDiscount: 0.5},
	}
	work := t.run.effort * t.defaultWork() * transitionShare / float64(len(walks))
	if brief {
		work /= 2
	}
	found := make([]candidate, len(walks))
	err := parallel.For(ctx, len(walks), func(i int) { found[i] = t.walk(walks[i], t.run.rng(-2, i), work) })
	return slices.MinFunc(found, byChanges).plan, err
}

func (t *transition) solve(ctx context.Context) (plan, error) {
	fewest, limitMW := t.best, t.limitMW
	err := enumerate(ctx, t.problem, &limitMW, func(levels plan, interferenceMW float64) {
		if c := (candidate{levels, len(differences(t.origin, levels)), interferenceMW}); byChanges(c, fewest) < 0 {
			fewest, fewest.plan = c, slices.Clone(levels)
		}
	})
	return fewest.plan, err
}

// walk is one way to set out.
type walk struct {
	start         plan
	changePrice   float64
	pointDiscount float64 // on the price of a missed point
}

// walk anneals with a price on each change. The price rises while the plan is
// within the limit and falls while it is not, which keeps the walk on that edge.
func (t *transition) walk(how walk, rng *rand.Rand, work float64) candidate {
	fewest, w := t.best, newWalker(t.problem)
	remember := func() {
		c := candidate{w.levels, w.changes, w.reception.interferenceMW}
		if c.interferenceMW <= t.limitMW && byChanges(c, fewest) < 0 {
			fewest, fewest.plan = c, slices.Clone(w.levels)
		}
	}
	apCostMW := t.meanCostMW(t.best.plan)
	w.strict, w.priceMW = true, t.priceMW*how.pointDiscount
	w.origin, w.changePriceMW = t.origin, apCostMW*how.changePrice
	w.start(how.start, rng)
	remember()

	for sweep := 0; float64(w.work()) < work && !t.run.over(); sweep++ {
		if sweep%8 == 0 {
			w.cross([]plan{t.best.plan, t.nearest}[sweep/8%2], remember)
		}
		t.sweep(w, remember)
		factor := changePriceStep
		if w.reception.interferenceMW > t.limitMW {
			factor = 1 / factor
		}
		w.changePriceMW = min(max(w.changePriceMW*factor, apCostMW*cheapestChange), apCostMW*dearestChange)
	}
	return fewest
}

// sweep nudges random APs, and tries to undo or alter each change.
func (t *transition) sweep(w *walker, kept func()) {
	// At this temperature about one AP of the floor has strayed by chance.
	temperatureMW := w.changePriceMW / math.Log(float64(len(w.aps))+1)
	for range len(w.aps) {
		j := w.rng.IntN(len(w.aps))
		if w.nudge(j, temperatureMW) {
			kept()
		}
	}
	for _, j := range differences(t.nearest, w.levels) {
		if w.try(j, t.nearest[j], temperatureMW) || w.nudge(j, temperatureMW) {
			kept()
		}
	}
}
