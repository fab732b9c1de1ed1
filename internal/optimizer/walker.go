package optimizer

import (
	"math"
	"math/rand/v2"
)

const (
	// What a nudge does to an AP that is on. Otherwise it picks any level.
	oddsOff  = 0.2
	oddsDown = 0.35
	oddsUp   = 0.3

	estimateError = 0.1 // how far the blocks' estimate of a cost is trusted
)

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

	priceMW float64 // for each point missed
	// strict keeps the plan feasible. Without it only the price holds the target.
	strict bool

	origin        plan // nil if changes are free
	changePriceMW float64
	changes       int

	trial        apSet // APs changed since the last verdict
	missedBefore int64
	offers       []int64 // scratch for each slot, 0 between uses
	bidders      apSet
}

func newWalker(p *problem) *walker {
	return &walker{
		cover:     newCover(p.network, p.demands),
		reception: newReception(p.network, p.blocks),
		costMW:    p.blocks.costMW,
		trial:     newAPSet(len(p.aps)),
		offers:    make([]int64, p.slots()),
		bidders:   newAPSet(len(p.aps)),
	}
}

// start takes on a plan, and repairs and trims it.
func (w *walker) start(p plan, rng *rand.Rand) {
	w.rng = rng
	w.load(p)
	w.relieved.clear()
	for i := range w.counts {
		if !w.met(int32(i)) {
			w.opened = append(w.opened, int32(i))
		}
	}
	w.repair(-1)
	w.relieved.clear()
	for j := range w.aps {
		w.relieved.add(j)
	}
	w.trim(-1)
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
	w.relieved.clear()
	w.opened, w.missedBefore = w.opened[:0], w.missed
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

// nudge tries another level for one AP.
func (w *walker) nudge(ap int, temperatureMW float64) bool {
	tx, was := &w.aps[ap], w.levels[ap]
	step := 1 + w.rng.IntN(1+w.rng.IntN(max(tx.top/3, 1)))
	level := tx.bottom + w.rng.IntN(tx.top-tx.bottom+1)
	switch dice := w.rng.Float64(); {
	case was == 0:
	case dice < oddsOff:
		level = tx.bottom
	case dice < oddsOff+oddsDown:
		level = max(was-step, tx.bottom)
	case dice < oddsOff+oddsDown+oddsUp:
		level = min(was+step, tx.top)
	}
	return w.try(ap, level, temperatureMW)
}

// try moves one AP to a level, and the others as that needs or allows.
func (w *walker) try(ap, level int, temperatureMW float64) bool {
	w.cover.work += 30
	if level == w.levels[ap] {
		return false
	}
	w.change(ap, level)
	w.repair(ap)
	w.trim(ap)
	return w.judge(temperatureMW)
}

// graft takes the levels that a donor has at some APs, if that is better.
func (w *walker) graft(donor plan, aps []int) bool {
	for _, j := range aps {
		if donor[j] > w.levels[j] {
			w.change(j, donor[j])
		}
	}
	for _, j := range aps {
		if donor[j] < w.levels[j] {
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
	estimateMW, sizeMW, departures := 0.0, 0.0, 0
	for _, j := range w.trial.list {
		changeMW := w.costMW[w.slot(j, w.levels[j])] - w.costMW[w.slot(j, r.levels[j])]
		estimateMW, sizeMW = estimateMW+changeMW, sizeMW+math.Abs(changeMW)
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
	for _, j := range w.trial.list {
		w.set(j, max(r.levels[j], w.levels[j]))
	}
	for _, j := range w.trial.list {
		w.set(j, r.levels[j])
	}
	return false
}
