package optimizer

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

const (
	transitionShare = 0.8 // of the work of a member, for each walk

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

func noCandidate() candidate { return candidate{changes: math.MaxInt} }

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
	best    plan // likewise to the best settings
	limitMW float64
	priceMW float64
}

// changeFew returns feasible settings within the margin of the best ones, that
// change as few of those in force as it can.
func changeFew(ctx context.Context, found Result, run *run, priceMW float64, options Options) ([]layout.Setting, error) {
	s := found.network
	bestMW, err := s.tables.InterferenceMW(ctx, found.Best)
	if err != nil {
		return nil, err
	}
	goal := goal{s.tables, bestMW * radio.MW(options.MarginDB), bestMW * (radio.MW(options.MarginDB) - 1)}
	nearest := s.nearestPlan(options.From)
	if excessMW, err := goal.excessMW(ctx, s.settings(nearest)); err != nil || excessMW <= 0 {
		return s.settings(nearest), err
	}

	// Changes near the edits are tried first, and mostly enough.
	for _, part := range slices.Compact([]*network{s.around(options.edits, nearest), s}) {
		p := found.problem
		if part != s || p == nil {
			if p, err = newProblem(ctx, part); err != nil {
				return nil, err
			}
		}
		t := &transition{problem: p, run: run, nearest: p.nearestPlan(options.From), best: p.nearestPlan(found.Best), priceMW: priceMW}
		t.setOrigin(options.From)
		settings, err := t.reach(ctx, goal, options.Warm != nil)
		if err != nil || settings != nil && layout.CountChanges(options.From, settings) <= layout.CountChanges(options.From, found.Best) {
			return settings, err
		}
	}
	return found.Settings, nil
}

// goal is what the new settings must keep to, in exact figures.
type goal struct {
	tables            *radio.Tables
	limitMW, marginMW float64
}

// excessMW returns how far settings are above the limit, or +Inf if they are not feasible.
func (g goal) excessMW(ctx context.Context, settings []layout.Setting) (float64, error) {
	if !g.tables.Coverage(settings).Feasible() {
		return math.Inf(1), nil
	}
	mW, err := g.tables.InterferenceMW(ctx, settings)
	return mW - g.limitMW, err
}

func (t *transition) setOrigin(from []layout.Setting) {
	t.origin = slices.Clone(t.nearest)
	for j, tx := range t.aps {
		if _, allowed := t.tables.Layout().APs[tx.index].Level(from[tx.index]); !allowed {
			t.origin[j] = -1
		}
	}
}

// reach returns settings that keep to the goal, or nil. The pooled figures only
// propose them; the exact one decides.
func (t *transition) reach(ctx context.Context, goal goal, brief bool) ([]layout.Setting, error) {
	const attempts = 3
	pooled := newReception(t.network, t.blocks)
	pooled.load(t.best)
	exactMW, err := t.tables.InterferenceMW(ctx, t.settings(t.best))
	if err != nil {
		return nil, err
	}
	t.limitMW = pooled.interferenceMW + goal.limitMW - exactMW
	for range attempts {
		proposal, err := t.propose(ctx, brief)
		if err != nil || proposal == nil {
			return nil, err
		}
		excessMW, err := goal.excessMW(ctx, t.settings(proposal))
		if err != nil || excessMW <= 0 {
			return t.settings(proposal), err
		}
		pooled.load(proposal)
		t.limitMW = min(t.limitMW, pooled.interferenceMW-excessMW-goal.marginMW/50)
	}
	return nil, nil
}

// propose returns nil if it finds no plan within the limit.
func (t *transition) propose(ctx context.Context, brief bool) (plan, error) {
	if t.solvable() {
		return t.solve(ctx)
	}
	// Changes start out dear at the settings in force, and cheap at the best plan.
	walks := []walk{
		{start: t.nearest, changePrice: dearestChange, pointDiscount: 0.9},
		{start: t.nearest, changePrice: dearestChange, pointDiscount: 0.5},
		{start: t.best, changePrice: 0.05, pointDiscount: 0.9},
		{start: t.best, changePrice: 0.05, pointDiscount: 0.5},
	}
	work := t.run.effort * t.walkWork(t.best) * transitionShare
	if brief {
		work /= 2
	}
	found := make([]candidate, len(walks))
	err := parallel.For(ctx, len(walks), func(i int) { found[i] = t.walk(walks[i], t.run.rng(-2, i), work) })
	return slices.MinFunc(found, byChanges).plan, err
}

func (t *transition) solve(ctx context.Context) (plan, error) {
	fewest, limitMW := noCandidate(), t.limitMW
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
	fewest, w := noCandidate(), newWalker(t.problem)
	remember := func() {
		c := candidate{w.levels, w.changes, w.reception.interferenceMW}
		if c.interferenceMW <= t.limitMW && byChanges(c, fewest) < 0 {
			fewest, fewest.plan = c, slices.Clone(w.levels)
		}
	}
	apCostMW := t.meanCostMW(t.best)
	w.strict, w.priceMW = true, t.priceMW*how.pointDiscount
	w.origin, w.changePriceMW = t.origin, apCostMW*how.changePrice
	w.start(how.start, rng)
	remember()

	for sweep := 0; float64(w.work()) < work && !t.run.over(); sweep++ {
		if sweep%8 == 0 {
			w.cross([]plan{t.best, t.nearest}[sweep/8%2], remember)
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
		if w.nudge(w.pick(), temperatureMW) {
			kept()
		}
	}
	for _, j := range differences(t.nearest, w.levels) {
		if w.try(j, t.nearest[j], temperatureMW) || w.nudge(j, temperatureMW) {
			kept()
		}
	}
}
