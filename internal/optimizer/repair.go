package optimizer

import "slices"

const (
	askedDemands = 32
	longList     = 512
	// fixedRaiseCost, a share of an AP's cost at full power, favours one large
	// step over many small ones.
	fixedRaiseCost = 0.02
)

// repair raises APs other than barred until the demands that were opened are
// met, or are worth less than meeting them would cost.
func (w *walker) repair(barred int) {
	for {
		if w.opened = slices.DeleteFunc(w.opened, w.met); len(w.opened) == 0 || !w.raise(barred) {
			return
		}
		// One raise hardly shortens a long list, so that is sifted less often.
		for range len(w.opened) / longList {
			w.raise(barred)
		}
	}
}

func (w *walker) raise(barred int) (raised bool) {
	ap, level, pointsPerMW := w.bestRaise(barred)
	if ap < 0 || pointsPerMW*w.priceMW < 1 && w.missed <= w.allowance() {
		return false
	}
	w.change(ap, level)
	return true
}

// bestRaise returns the raise that does most for the opened demands for its
// cost, give or take some noise. Of many demands it asks only a sample.
func (w *walker) bestRaise(barred int) (bestAP, bestLevel int, pointsPerMW float64) {
	stride := 1 + len(w.opened)/askedDemands
	for i := w.rng.IntN(stride); i < len(w.opened); i += stride {
		demand := w.opened[i]
		if w.met(demand) {
			continue
		}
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
		fixedMW := fixedRaiseCost * costs[len(offers)-1]
		noise, gained := 1+w.rng.Float64(), int64(0)
		for raised := level + 1; raised < len(offers) && ap != barred; raised++ {
			if offers[raised] == 0 {
				continue
			}
			gained += offers[raised]
			costMW := costs[raised] - costs[level] + w.changePriceMW*float64(max(w.departures(ap, level, raised), 0))
			if merit := noise * float64(gained) / (costMW + fixedMW); merit > bestMerit {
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
		if totalMW := costs[level] + w.priceMW*float64(lost) + w.changePriceMW*float64(w.departures(ap, was, level)); totalMW < leastMW {
			best, leastMW = level, totalMW
		}
	}
	if best != was {
		w.change(ap, best)
	}
	w.cover.work += 6
}
