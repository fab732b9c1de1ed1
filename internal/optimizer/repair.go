package optimizer

const (
	longList = 64 // of opened groups
	// askedRelieved is about how many groups of relieved demands a trim looks at.
	askedRelieved = 16

	// A trial is hardly ever kept once it needs more raises than this, or once it
	// has added this share of what it first saved.
	mostRaises = 8
	overspend  = 0.8
	// boldness, a share of what a trial first saved, makes it mend a large hole in large steps.
	boldness = 0.3
)

// repair raises APs other than barred until the demands that were opened are
// met, or are worth less than meeting them would cost.
func (w *walker) repair(barred int) {
	for w.holesLeft() && w.raise(barred, 0) {
		// One raise hardly shortens a long list, so that is sifted less often.
		for range len(w.opened.list) / longList {
			w.raise(barred, 0)
		}
	}
}

// mend is repair for a trial, which has saved about savedMW and may be kept if it
// adds slackMW. It reports false as soon as that looks hopeless.
func (w *walker) mend(barred int, savedMW, slackMW float64) bool {
	boldMW := boldness * savedMW * w.rng.ExpFloat64()
	for raises := 0; w.holesLeft(); raises++ {
		if raises == mostRaises {
			return w.missed <= w.allowance() && w.priceMW*float64(w.missed-w.missedBefore) < savedMW
		}
		if !w.raise(barred, boldMW) {
			break
		}
		if addedMW, _ := w.estimate(); addedMW > overspend*(savedMW+slackMW) {
			return false
		}
		boldMW /= 2
	}
	return true
}

func (w *walker) holesLeft() bool {
	w.opened.deleteFunc(func(g int) bool { return w.states[g].unmet == 0 })
	return len(w.opened.list) > 0
}

func (w *walker) raise(barred int, boldMW float64) (raised bool) {
	best := w.bestRaise(barred, boldMW)
	if best.ap < 0 || best.pointsPerMW*w.priceMW < 1 && w.missed <= w.allowance() {
		return false
	}
	w.change(best.ap, best.level)
	return true
}

// trim lowers the APs that the relieved demands hear as far as pays, and last the
// given one. Of many demands it asks only a sample.
func (w *walker) trim(last int) {
	relieved := w.relieved.groups
	stride := 1 + len(relieved)/askedRelieved
	for i := w.rng.IntN(stride); i < len(relieved); i += stride {
		demands, sources := w.relieved.demands[relieved[i]], w.demands.sources.of(int(relieved[i]))
		for _, src := range sources {
			ap := w.apOf(src.slot)
			if slot := w.slot(ap, w.levels[ap]); slot >= src.slot && !w.trimmable.has[ap] && w.demands.hearing(src, slot)&demands != 0 {
				w.trimmable.add(ap)
			}
		}
		w.cover.work += int64(2*len(sources)) + 8
	}
	w.trimInAnyOrder(w.trimmable.list, last)
	w.trimmable.clear()
}

func (w *walker) trimInAnyOrder(aps []int, last int) {
	for i := range aps {
		k := i + w.rng.IntN(len(aps)-i)
		if aps[i], aps[k] = aps[k], aps[i]; aps[i] != last {
			w.trimAP(aps[i])
		}
	}
	if last >= 0 {
		w.trimAP(last)
	}
}

func (w *walker) trimAP(ap int) {
	was, costs := w.levels[ap], w.costMW[w.slot(ap, 0):]
	// No lowering pays for more points than this.
	room := w.allowance() - w.missed
	if savedMW := costs[was] + w.changePriceMW; savedMW < w.priceMW*float64(room) {
		room = int64(savedMW / w.priceMW)
	}
	best, leastMW, lost := was, costs[was], int64(0)
	for level := was - 1; level >= w.aps[ap].bottom; level-- {
		if lost += w.atStake(w.slot(ap, level+1), room-lost); lost > room {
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
