package optimizer

import "math"

const (
	priceResponse = 0.4 // how far the price of a missed point may move after each sweep
	leastSweep    = 32  // nudges
	maxDiscRadius = 4   // in mean distances between APs
)

// cooling is an annealing schedule.
type cooling struct {
	work         float64
	fromMW, toMW float64
}

// anneal is the mutation of GATPC: it nudges random APs until the work is done,
// and calls kept, if set, after each change that stays.
func (w *walker) anneal(run *run, c cooling, kept func()) {
	begun, sweep := w.work(), max(2*w.levels.on(), leastSweep)
	for done := 0.0; done < 1 && !run.over(); done = float64(w.work()-begun) / c.work {
		temperatureMW := c.fromMW * math.Pow(c.toMW/c.fromMW, done)
		for i := 0; i < sweep && float64(w.work()-begun) < c.work; i++ {
			if w.nudge(w.pick(), temperatureMW) && kept != nil {
				kept()
			}
		}
		if spare := float64(w.demands.spare); spare > 0 && !w.strict {
			// The price seeks the value at which just the spare points are missed.
			w.priceMW *= math.Exp(priceResponse * min((float64(w.missed)-spare)/spare, 1))
		}
	}
}

// cross is the crossover of GATPC. It tries the donor's levels east of a line,
// as Algorithm 2 does, and then in discs around the APs where the two differ,
// and keeps the parts that are better.
func (w *walker) cross(donor plan, kept func()) {
	graft := func(aps []int) {
		if w.graft(donor, aps) && kept != nil {
			kept()
		}
	}
	graft(w.eastOfRandomLine(w.rng))

	spacing := math.Sqrt(w.cellsPerAP()) * w.tables.Layout().Area.Grid
	differing := differences(donor, w.levels)
	var disc []int
	w.cover.work += int64(len(donor))
	for range (len(differing) + 1) / 2 {
		centre := differing[w.rng.IntN(len(differing))]
		if donor[centre] == w.levels[centre] {
			continue
		}
		radius := spacing * (1 + (maxDiscRadius-1)*w.rng.Float64())
		disc = disc[:0]
		for _, j := range differing {
			if step := w.aps[j].at.Sub(w.aps[centre].at); step.Dot(step) <= radius*radius {
				disc = append(disc, j)
			}
		}
		w.cover.work += int64(len(differing) / 2)
		graft(disc)
	}
}
