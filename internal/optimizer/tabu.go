package optimizer

import (
	"math/rand/v2"
	"slices"
)

const (
	// A search takes about so many of the demands that may be given up, and of each
	// kind no more than have so many options.
	demandsPerAP = 70
	optionsPerAP = 5000

	askedDemands = 3 // for each raise
	urgedHoles   = 6 // about, in each step

	// For so many steps an AP is not cut after a raise, and at most not raised after a cut.
	raiseTenure = 2
	cutTenure   = 12
	// Every so many steps a strong AP is switched off for some more.
	banPeriod = 300
	banTenure = 25

	// These favour one large move over many small ones. They are means, in the cost
	// of a typical AP and in demands.
	raiseBoldness = 0.3
	cutBoldness   = 5

	// A large floor is searched a window at a time. These count the APs that are on.
	windowAPs        = 70
	windowStepsPerAP = 10
	// A window is finished unless that takes so many times the search's work.
	overrun = 1.25
)

// tabu searches for the coarse shape of a plan: which APs are to serve a floor.
// It raises an AP for an unmet demand, and cuts others until the plan costs less
// than the best so far. No move is undone soon, and a hole that stays open grows
// more urgent, so it leaves a shape in which annealing would be caught.
type tabu struct {
	*scoreboard
	rng      *rand.Rand
	apCostMW float64
	priceMW  float64 // of a demand that is given up
	spare    float64 // in demands

	window  indexSet // the APs that may move
	distant int      // so many of the first demands given up cannot hear any of them

	step            int
	raisedAt, cutAt []int // for each AP
	best            plan
	bestMW          float64
}

// newTabu draws its own sample of the demands.
func newTabu(p *problem, o overlaps, apCostMW, priceMW float64, rng *rand.Rand) *tabu {
	var needed, optional struct{ demands, options, weight int64 }
	for i, g := range p.demands.groups {
		sum := &optional
		if g.weight == mandatory {
			sum = &needed
		}
		sum.demands, sum.weight = sum.demands+count(g.all()), g.weight
		for _, src := range p.demands.sources.of(i) {
			sum.options += count(src.demands)
		}
	}
	aps := int64(len(p.aps))
	neededStride := min(1+needed.options/aps/optionsPerAP, groupSize)
	stride := min(max(1+optional.options/aps/optionsPerAP, optional.demands/aps/demandsPerAP), groupSize)
	kept := make([]uint64, len(p.demands.groups))
	for i, g := range p.demands.groups {
		if g.weight == mandatory {
			kept[i] = g.sample(int(neededStride), rng)
		} else {
			kept[i] = g.sample(int(stride), rng)
		}
	}
	points := float64(max(optional.weight, 1) * stride)
	longAgo := slices.Repeat([]int{-cutTenure}, len(p.aps))
	return &tabu{
		scoreboard: newScoreboard(p, o, kept), rng: rng, apCostMW: apCostMW, priceMW: priceMW * points, spare: float64(p.demands.spare) / points,
		window: newIndexSet(len(p.aps)), raisedAt: longAgo, cutAt: slices.Clone(longAgo),
	}
}

// search returns a plan that is about feasible. tour has the APs, near ones together.
func (t *tabu) search(run *run, tour []int, work float64) plan {
	for j, ap := range t.aps {
		t.set(j, ap.bottom)
		t.window.add(j)
	}
	for (len(t.holes) > 0 || float64(len(t.givenUp)) > t.spare) && t.raise() {
		t.step++
	}
	t.best, t.bestMW = slices.Clone(t.levels), t.pricedMW()

	for stop := t.rng.IntN(len(tour)); float64(t.work) < work && !run.over(); stop += 1 + t.rng.IntN(len(t.window.list)) {
		if t.best.on() > windowAPs || len(t.window.list) < len(tour) {
			t.moveWindow(tour[stop%len(tour)])
		}
		// Where a few APs serve all, one step loses and regains much of the floor.
		for steps := windowStepsPerAP * min(windowAPs, len(tour)); steps > 0 && float64(t.work) < overrun*work && !run.over(); steps-- {
			t.takeStep()
		}
	}
	return t.best
}

// moveWindow goes back to the best plan, and frees the APs around another centre.
func (t *tabu) moveWindow(centre int) {
	for _, j := range t.window.list {
		t.set(j, t.best[j])
	}
	t.window.clear()
	on := 0
	for _, j := range t.nearest(t.aps[centre].at.Distance) {
		if on += min(t.best[j], 1); on > windowAPs {
			break
		}
		t.window.add(j)
	}
	near := slices.DeleteFunc(slices.Clone(t.givenUp), func(demand int32) bool {
		return !slices.ContainsFunc(t.options.of(int(demand)), func(slot int32) bool { return t.window.has[t.apOf(slot)] })
	})
	t.distant = len(t.givenUp) - len(near)
	for _, demand := range near {
		t.unlist(demand)
	}
	for _, demand := range near {
		t.list(demand)
	}
}

func (t *tabu) takeStep() {
	if t.step%banPeriod == 0 {
		t.ban()
	}
	for (t.totalMW >= t.bestMW || len(t.holes)+len(t.givenUp) == t.distant) && (t.cut(raiseTenure) || t.cut(-1)) {
		t.remember()
	}
	stride := 1 + len(t.holes)/urgedHoles
	for i := t.rng.IntN(stride); i < len(t.holes); i += stride {
		t.urge(t.holes[i])
	}
	t.raise()
	t.remember()
	t.step++
	t.work += 50
}

// ban makes the plan do without one of its strongest APs for a while. No cut would
// choose that one, and yet the best plan may have none like it.
func (t *tabu) ban() {
	const draws = 7
	ap := t.window.list[t.rng.IntN(len(t.window.list))]
	for range draws - 1 {
		if other := t.window.list[t.rng.IntN(len(t.window.list))]; t.levels[other] > t.levels[ap] {
			ap = other
		}
	}
	t.set(ap, t.aps[ap].bottom)
	t.cutAt[ap] = t.step + banTenure
}

// pricedMW is about what the plan would cost if it gave up just the spare demands.
func (t *tabu) pricedMW() float64 { return t.totalMW + t.priceMW*(float64(len(t.givenUp))-t.spare) }

func (t *tabu) remember() {
	if len(t.holes) == 0 && t.pricedMW() < t.bestMW {
		t.bestMW = t.pricedMW()
		for _, j := range t.window.list {
			t.best[j] = t.levels[j]
		}
	}
}

// move is another level for an AP, and what it does to the urgency met and to the cost.
type move struct {
	ap, level   int
	urgency, mW float64
}

// raise meets one of some random unmet demands, in the way that meets most for its
// cost. It reports false if it finds none.
func (t *tabu) raise() bool {
	unmet := t.holes
	if len(unmet) == 0 {
		unmet = t.givenUp[t.distant:]
	}
	tenure, fixedMW := 1+t.rng.IntN(cutTenure), raiseBoldness*t.apCostMW*t.rng.ExpFloat64()
	best := move{ap: -1, mW: 1}
	// Where all is tabu, the tenure runs out.
	for asked := 0; len(unmet) > 0 && (asked < askedDemands || best.ap < 0 && asked <= cutTenure+banTenure); asked++ {
		for _, slot := range t.options.of(int(unmet[t.rng.IntN(len(unmet))])) {
			ap, least := t.apOf(slot), t.levelOf(slot)
			if t.window.has[ap] && t.step-t.cutAt[ap] >= tenure-asked && least > t.levels[ap] {
				t.offerRaises(ap, least, fixedMW, &best)
			}
		}
	}
	if best.ap < 0 {
		return false
	}
	t.set(best.ap, best.level)
	t.raisedAt[best.ap] = t.step
	return true
}

func (t *tabu) offerRaises(ap, least int, fixedMW float64, best *move) {
	was, costs := t.levels[ap], t.costMW[t.slot(ap, 0):][:t.aps[ap].top+1]
	unmet, met, paidMW := t.unmet[t.slot(ap, 0):][:len(costs)], int32(0), costs[was]-fixedMW
	for _, urgency := range unmet[was+1 : least] {
		met += urgency
	}
	for level := least; level < len(costs); level++ {
		if met += unmet[level]; float64(met)*best.mW > best.urgency*(costs[level]-paidMW) {
			*best = move{ap, level, float64(met), costs[level] - paidMW}
		}
	}
	t.work += int64(2*(len(costs)-was)) + 10
}

// cut lowers the AP that misses least for what it saves, among those not raised in
// the last steps. It reports false if there is none.
func (t *tabu) cut(tenure int) bool {
	fixed, best, work := cutBoldness*t.rng.ExpFloat64(), move{ap: -1, urgency: 1}, len(t.window.list)
	for _, ap := range t.window.list {
		was := t.levels[ap]
		if was == 0 || t.step-t.raisedAt[ap] <= tenure {
			continue
		}
		first, missed := t.slot(ap, 0), int32(0)
		costs, unmet, justMet := t.costMW[first:][:was+1], t.unmet[first:][:was+1], t.justMet[first:][:was+1]
		for level, bottom := was, t.aps[ap].bottom; level > bottom; level-- {
			missed += unmet[level] + justMet[level]
			if urgency := fixed + float64(missed); urgency*best.mW < best.urgency*(costs[was]-costs[level-1]) {
				best = move{ap, level - 1, urgency, costs[was] - costs[level-1]}
			} else if urgency*best.mW > best.urgency*costs[was] {
				break // not even switching off would save enough
			}
		}
		work += was + 10
	}
	if t.work += int64(work); best.ap < 0 {
		return false
	}
	t.set(best.ap, best.level)
	t.cutAt[best.ap] = t.step
	return true
}
