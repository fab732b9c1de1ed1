package optimizer

import (
	"math"
	"math/rand/v2"
	"slices"
)

// walker improves one plan by trying changes and keeping the good ones. Each
// change is repaired and trimmed before it is judged.
//
// What it minimises is the interference, plus a price for each point missed
// where the target leaves some to spare.
type walker struct {
	*cover
	reception *reception
	costMW    []float64 // the blocks' estimate, which guides repair and trimming
	rng       *rand.Rand

	priceMW float64 // for each point missed
	// strict keeps the plan feasible. Without it only the price holds the target.
	strict bool

	trial        apSet // APs changed since the last verdict
	missedBefore int64
	offers       []int64 // scratch for each slot, 0 between uses
	bidders      apSet
}

func newWalker(p *problem) *walker {
	return &walker{
		cover:     newCover(p.site, p.demands),
		reception: newReception(p.site, p.blocks),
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
	w.cover.work, w.reception.work = 0, 0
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

// allowance is the weight that the walker may miss.
func (w *walker) allowance() int64 {
	if w.strict {
		return w.demands.spare
	}
	return mandatory - 1
}

// nudge tries another level for one AP.
func (w *walker) nudge(ap int, temperatureMW float64) bool {
	w.cover.work += 30
	tx, was := &w.aps[ap], w.levels[ap]
	step := 1 + w.rng.IntN(1+w.rng.IntN(max(tx.top/int(T.stepdiv), 1)))
	level := tx.bottom + w.rng.IntN(tx.top-tx.bottom+1)
	switch dice := w.rng.Float64(); {
	case was == 0:
		if dice > T.pon {
			return false
		}
	case dice < T.poff:
		level = tx.bottom
	case dice < T.poff+T.pdown:
		level = max(was-step, tx.bottom)
	case dice < T.poff+T.pdown+T.pup:
		level = min(was+step, tx.top)
	}
	if level == was {
		return false
	}
	w.change(ap, level)
	w.repair(ap)
	w.trim(ap)
	return w.judge(temperatureMW)
}

// graft tries the levels that a donor has at some APs.
func (w *walker) graft(donor plan, aps []int, temperatureMW float64) bool {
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
	return w.judge(temperatureMW)
}

// repair raises APs other than barred until the demands that were opened are
// met, or are worth less than meeting them would cost.
func (w *walker) repair(barred int) {
	for {
		w.opened = slices.DeleteFunc(w.opened, w.met)
		if len(w.opened) == 0 {
			return
		}
		ap, level, pointsPerMW := w.bestRaise(barred)
		if ap < 0 || pointsPerMW*w.priceMW < 1 && w.missed <= w.allowance() {
			return
		}
		w.change(ap, level)
	}
}

// bestRaise returns the raise that does most for the opened demands for its
// cost, give or take some noise. Of many demands it asks only a sample.
func (w *walker) bestRaise(barred int) (bestAP, bestLevel int, pointsPerMW float64) {
	stride := 1 + len(w.opened)/int(T.sample)
	for i := w.rng.IntN(stride); i < len(w.opened); i += stride {
		demand := w.opened[i]
		options, weight := w.demands.options.of(int(demand)), w.counts[demand].weight*int64(stride)
		for _, slot := range options {
			w.offers[slot] += weight
			w.bidders.add(w.apOf(slot))
		}
		w.cover.work += int64(len(options))
	}
	bestAP, bestMerit := -1, 0.0
	for _, ap := range w.bidders.list {
		first, level := int(w.slot(ap, 0)), w.levels[ap]
		offers, costs := w.offers[first:][:w.aps[ap].top+1], w.costMW[first:]
		noise, gained := 1+T.noise*w.rng.Float64(), int64(0)
		for raised := level + 1; raised < len(offers) && ap != barred; raised++ {
			if offers[raised] == 0 {
				continue
			}
			gained += offers[raised]
			costMW := costs[raised] - costs[level]
			if merit := noise * float64(gained) / (costMW + T.fixed*costs[len(offers)-1]); merit > bestMerit {
				bestAP, bestLevel, bestMerit, pointsPerMW = ap, raised, merit, float64(gained)/costMW
			}
		}
		clear(offers)
		w.cover.work += int64(len(offers))
	}
	w.bidders.clear()
	return bestAP, bestLevel, pointsPerMW
}

// trim lowers each AP that has been relieved as far as pays, and last the given one.
func (w *walker) trim(last int) {
	relieved := w.relieved.list
	for i := range relieved {
		k := i + w.rng.IntN(len(relieved)-i)
		if relieved[i], relieved[k] = relieved[k], relieved[i]; relieved[i] != last {
			w.trimAP(relieved[i])
		}
	}
	if last >= 0 {
		w.trimAP(last)
	}
}

func (w *walker) trimAP(ap int) {
	first, was := int(w.slot(ap, 0)), w.levels[ap]
	costs, room := w.costMW[first:], w.allowance()-w.missed
	best, leastMW, lost := was, costs[was], int64(0)
	for level := was - 1; level >= w.aps[ap].bottom; level-- {
		if lost += w.atStake[first+level+1]; lost > room {
			break
		}
		if totalMW := costs[level] + w.priceMW*float64(lost); totalMW < leastMW {
			best, leastMW = level, totalMW
		}
	}
	if best != was {
		w.change(ap, best)
	}
	w.cover.work += 6
}

// judge keeps the trial, or takes it back, by the rule of simulated annealing.
func (w *walker) judge(temperatureMW float64) (kept bool) {
	defer w.endTrial()
	r := w.reception
	budgetMW := temperatureMW*w.rng.ExpFloat64() - w.priceMW*float64(w.missed-w.missedBefore)
	estimateMW, sizeMW := 0.0, 0.0
	for _, j := range w.trial.list {
		changeMW := w.costMW[w.slot(j, w.levels[j])] - w.costMW[w.slot(j, r.levels[j])]
		estimateMW, sizeMW = estimateMW+changeMW, sizeMW+math.Abs(changeMW)
	}
	if sizeMW == 0 {
		return false
	}
	if w.missed <= w.allowance() && estimateMW-T.doubt*sizeMW < budgetMW {
		for _, j := range w.trial.list {
			r.set(j, w.levels[j])
		}
		if r.interferenceMW-r.committedMW < budgetMW {
			r.commit()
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
