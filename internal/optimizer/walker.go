package optimizer

import (
	"math"
	"math/rand/v2"
)

// estimateError is how far the blocks' estimate of a cost is trusted.
const estimateError = 0.1

// walker improves one plan by trying changes and keeping the good ones. Each
// change is repaired and trimmed before it is judged.
//
// What it minimises is the interference, plus a price for each point missed
// where the target leaves some to spare, plus a price for each AP that differs
// from an origin.
type walker struct {
	*cover
	reception *reception
	costMW    []float64 // the blocks' estimate, which guides repair and trimming
	rng       *rand.Rand
	tour      []int // the APs, near ones together
	stop      int   // how far along it the nudges are

	priceMW float64 // for each point missed
	// strict keeps the plan feasible. Without it only the price holds the target.
	strict bool

	origin        plan // nil if changes are free
	changePriceMW float64
	changes       int

	trial        indexSet // APs changed since the last verdict
	missedBefore int64
	auction      auction
	trimmable    indexSet // scratch
}

func newWalker(p *problem) *walker {
	return &walker{
		cover:     newCover(p.network, p.demands),
		reception: newReception(p.network, p.blocks),
		tour:      p.homes.aps,
		costMW:    p.blocks.costMW,
		trial:     newIndexSet(len(p.aps)),
		auction:   newAuction(p.network),
		trimmable: newIndexSet(len(p.aps)),
	}
}

// start takes on a plan, and repairs and trims it.
func (w *walker) start(p plan, rng *rand.Rand) {
	w.rng, w.stop = rng, rng.IntN(len(w.aps))
	w.load(p)
	for g := range w.states {
		w.opened.add(g)
	}
	w.repair(-1)
	w.trimInAnyOrder(rng.Perm(len(w.aps)), -1)
	w.reception.load(w.levels)
	w.cover.work, w.reception.work, w.changes = 0, 0, len(differences(w.origin, w.levels))
	w.endTrial()
}

func (w *walker) work() int64 { return w.cover.work + w.reception.work }

func (w *walker) change(ap, level int) {
	w.trial.add(ap)
	w.set(ap, level)
}

func (w *walker) endTrial() {
	w.trial.clear()
	w.forget()
	w.missedBefore = w.missed
}

// departures returns what a move adds to the number of APs that differ from the origin.
func (w *walker) departures(ap, from, to int) int {
	switch {
	case w.origin == nil || from == to:
		return 0
	case from == w.origin[ap]:
		return 1
	case to == w.origin[ap]:
		return -1
	}
	return 0
}

// allowance is the weight that the walker may miss.
func (w *walker) allowance() int64 {
	if w.strict {
		return w.demands.spare
	}
	return mandatory - 1
}

// graft takes the levels that a donor has at some APs, if that is better.
func (w *walker) graft(donor plan, aps []int) bool {
	for _, j := range aps {
		if donor[j] != w.levels[j] {
			w.change(j, donor[j])
		}
	}
	w.repair(-1)
	w.trim(-1)
	return w.judge(0)
}

// judge keeps the trial, or takes it back, by the rule of simulated annealing.
func (w *walker) judge(temperatureMW float64) (kept bool) {
	defer w.endTrial()
	r := w.reception
	estimateMW, sizeMW := w.estimate()
	departures := 0
	for _, j := range w.trial.list {
		departures += w.departures(j, r.levels[j], w.levels[j])
	}
	if sizeMW == 0 {
		return false
	}
	budgetMW := temperatureMW*w.rng.ExpFloat64() - w.priceMW*float64(w.missed-w.missedBefore) - w.changePriceMW*float64(departures)
	// Most trials are so bad that the estimate is enough to tell.
	if w.missed <= w.allowance() && estimateMW-estimateError*sizeMW < budgetMW {
		for _, j := range w.trial.list {
			r.set(j, w.levels[j])
		}
		if r.interferenceMW-r.committedMW < budgetMW {
			r.commit()
			w.changes += departures
			return true
		}
		r.revert()
	}
	w.undo()
	return false
}

// estimate returns about what the trial adds to the interference, and the size of its changes.
func (w *walker) estimate() (addedMW, sizeMW float64) {
	for _, j := range w.trial.list {
		changeMW := w.costMW[w.slot(j, w.levels[j])] - w.costMW[w.slot(j, w.reception.levels[j])]
		addedMW, sizeMW = addedMW+changeMW, sizeMW+math.Abs(changeMW)
	}
	return addedMW, sizeMW
}

func (w *walker) undo() {
	for _, j := range w.trial.list {
		w.set(j, w.reception.levels[j])
	}
}
