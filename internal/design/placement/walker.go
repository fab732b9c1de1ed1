package placement

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// The shape of a step, tuned on the warehouse, its aisles and the campus.
const (
	shiftsPerStep     = 24 // moves tried for the APs around a short point
	mostShifted       = 12 // how many APs they are shared among
	stepsPerJump      = 4
	candidatesPerJump = 8  // tried for an AP from elsewhere
	stepsPerIdler     = 64 // how long the least useful AP is taken to stay so
	drawWork          = 30 // what drawing a candidate costs, against looking at a tile
)

// walker is a weighting local search over covers.
type walker struct {
	*cover
	area   layout.Area
	reach  float64
	nearby *candidateMap
	rng    *rand.Rand

	steps  int
	idler  int // a chosen candidate that was the least useful a while ago
	around []neighbour
	best   record
}

// record is a cover worth keeping.
type record struct {
	chosen          []int
	dark, shortfall int
}

// compare puts coverage before redundancy, and that before the number of APs.
func (r record) compare(other record) int {
	return cmp.Or(cmp.Compare(r.dark, other.dark), cmp.Compare(r.shortfall, other.shortfall), cmp.Compare(len(r.chosen), len(other.chosen)))
}

type neighbour struct {
	candidate       int
	squaredDistance float64
}

// offer is a move, and the weight that it gains less that which it loses.
type offer struct{ from, to, profit int }

// adopt continues from a record. The weights stay.
func (w *walker) adopt(r record) {
	w.load(r.chosen)
	w.best = r
}

// walk searches for so much work. While no cover has met the whole demand it
// may add APs; after that it takes one away whenever the demand is met.
func (w *walker) walk(ctx context.Context, work int) {
	for end := w.work + work; w.work < end && ctx.Err() == nil; {
		if now := (record{w.chosen, w.dark, w.shortfall}); now.compare(w.best) < 0 {
			w.best = record{slices.Clone(w.chosen), w.dark, w.shortfall}
		}
		switch {
		case w.shortfall > 0:
			w.step()
		case len(w.chosen) > 1:
			w.move(w.leastUseful(), nowhere)
		default:
			return
		}
	}
}

func (w *walker) leastUseful() int {
	idlest, least := nowhere, math.MaxInt
	for _, s := range w.chosen {
		if loss := w.loss(s, nowhere, least); loss < least {
			idlest, least = s, loss
		}
	}
	return idlest
}

// step makes the best of some moves near a short point. If none pays, the
// short points gain weight until one does.
func (w *walker) step() {
	column, row := w.short.place(w.anyShortPoint(w.rng))
	at, best := w.area.Point(column, row), offer{from: nowhere, to: nowhere}
	w.findAround(at, column, row)
	for i := 0; i < shiftsPerStep && len(w.around) > 0; i++ {
		from := w.around[i%len(w.around)].candidate
		w.consider(&best, from, w.nearby.near(w.candidates[from].Position(), w.rng))
	}
	if w.steps++; w.steps%stepsPerJump == 0 {
		w.considerJumps(&best, at, column, row)
	}
	w.work += shiftsPerStep * drawWork
	if best.to == nowhere {
		w.stress()
		return
	}
	w.move(best.from, best.to)
}

// findAround lists the nearest chosen candidates that a point does not hear.
func (w *walker) findAround(at geometry.Point, column, row int) {
	w.around = w.around[:0]
	for _, s := range w.chosen {
		step := w.candidates[s].Position().Sub(at)
		if squared := step.Dot(step); squared < 2*w.reach*w.reach && !w.heard(s).has(column, row) {
			w.around = append(w.around, neighbour{s, squared})
		}
	}
	w.work += 2*len(w.chosen) + 10*len(w.around)
	if len(w.around) > mostShifted {
		slices.SortFunc(w.around, func(a, b neighbour) int { return cmp.Compare(a.squaredDistance, b.squaredDistance) })
		w.around = w.around[:mostShifted]
	}
}

// considerJumps tries to bring an AP to a point from anywhere.
func (w *walker) considerJumps(best *offer, at geometry.Point, column, row int) {
	if w.steps%stepsPerIdler == 0 {
		w.idler = w.leastUseful()
	}
	from := w.idler
	if !slices.Contains(w.chosen, from) || w.rng.IntN(4) == 0 {
		from = w.chosen[w.rng.IntN(len(w.chosen))]
	}
	if w.best.shortfall > 0 && w.rng.IntN(2) == 0 {
		from = nowhere
	}
	for range candidatesPerJump {
		if to := w.nearby.near(at, w.rng); to != nowhere && w.heard(to).has(column, row) {
			w.consider(best, from, to)
		}
	}
}

func (w *walker) consider(best *offer, from, to int) {
	if to == nowhere || to == from {
		return
	}
	gain := w.gain(from, to)
	if gain <= best.profit {
		return
	}
	if profit := gain - w.loss(from, to, gain-best.profit); profit > best.profit && w.fits(from, to) {
		*best = offer{from, to, profit}
	}
}
