package optimizer

import "math"

const (
	oddsOfOn = 0.15 // that an AP which is on is picked on purpose, since they may be few

	// What a nudge does to an AP that is on. Otherwise it picks any level.
	oddsHandOver = 0.25
	oddsOff      = 0.09
	oddsDown     = 0.19
	oddsUp       = 0.26

	// handOverAllowance is what mending a hand-over may cost, as a share of the AP's cost.
	handOverAllowance = 0.4
)

// pick returns a random AP near the last one, so that what a trial needs is mostly
// in the processor's cache.
func (w *walker) pick() int {
	const ahead, longestLook = 32, 100
	w.stop++
	i := w.stop + w.rng.IntN(ahead)
	if w.rng.Float64() < oddsOfOn {
		for end := i + longestLook; w.levels[w.tour[i%len(w.tour)]] == 0 && i < end; {
			i++
		}
	}
	return w.tour[i%len(w.tour)]
}

// nudge tries another level for one AP.
func (w *walker) nudge(ap int, temperatureMW float64) bool {
	tx, was := &w.aps[ap], w.levels[ap]
	step := 1 + w.rng.IntN(1+w.rng.IntN(max(tx.top/2, 1)))
	level := tx.bottom + w.rng.IntN(tx.top-tx.bottom+1)
	switch dice := w.rng.Float64(); {
	case was == 0 || tx.pinned():
	case dice < oddsHandOver:
		return w.handOver(ap, w.neighbour(ap), temperatureMW)
	case dice < oddsHandOver+oddsOff:
		level = tx.bottom
	case dice < oddsHandOver+oddsOff+oddsDown:
		level = max(was-step, tx.bottom)
	case dice < oddsHandOver+oddsOff+oddsDown+oddsUp:
		level = min(was+step, tx.top)
	}
	return w.try(ap, level, temperatureMW)
}

// try moves one AP to a level, and the others as that needs or allows.
func (w *walker) try(ap, level int, temperatureMW float64) bool {
	w.cover.work += 30
	was, costs := w.levels[ap], w.costMW[w.slot(ap, 0):]
	if level == was {
		return false
	}
	w.change(ap, level)
	return w.conclude(ap, ap, max(costs[was]-costs[level], 0), temperatureMW)
}

// handOver lets a weaker neighbour take over an AP's cell, by swapping their levels.
func (w *walker) handOver(ap, neighbour int, temperatureMW float64) bool {
	was, other := w.levels[ap], w.levels[neighbour]
	level := min(was+w.rng.IntN(2), w.aps[neighbour].top)
	if neighbour == ap || level <= other {
		return false
	}
	w.change(neighbour, level)
	w.change(ap, min(max(other, w.aps[ap].bottom), was))
	return w.conclude(neighbour, ap, handOverAllowance*w.costMW[w.slot(ap, was)], temperatureMW)
}

// neighbour returns the nearest of some random APs, which is about the sixth nearest of all.
func (w *walker) neighbour(ap int) int {
	nearest, least, draws := ap, math.Inf(1), 1+len(w.aps)/6
	for range draws {
		other := w.rng.IntN(len(w.aps))
		if step := w.aps[other].at.Sub(w.aps[ap].at); other != ap && step.Dot(step) < least {
			nearest, least = other, step.Dot(step)
		}
	}
	w.cover.work += int64(2*draws + 30)
	return nearest
}

// conclude mends, trims and judges a trial. It trims one AP last and does not raise
// another, so that it does not simply take the trial back.
func (w *walker) conclude(last, barred int, savedMW, temperatureMW float64) bool {
	if !w.mend(barred, savedMW, 4*temperatureMW+w.changePriceMW) {
		w.undo()
		w.endTrial()
		return false
	}
	w.trim(last)
	return w.judge(temperatureMW)
}
