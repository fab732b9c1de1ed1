package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// ray is the straight segment from an AP's antenna (t = 0) to a client's (t = 1).
type ray struct {
	from, to             geometry.Point
	fromHeight, toHeight float64
}

func (r ray) squaredLength() float64 {
	step, rise := r.to.Sub(r.from), r.toHeight-r.fromHeight
	return step.Dot(step) + rise*rise
}

func (r ray) length() float64 { return math.Sqrt(r.squaredLength()) }

// prism is an obstacle shrunk by the tolerance on every side, so that a ray
// that grazes the obstacle misses the prism.
type prism struct {
	outline     geometry.Polygon // counter-clockwise; nil if nothing is left
	bounds      geometry.Box
	convex      bool
	bottom, top float64
	fixedLossDB float64
	fixedLoss   int64 // the same in the tracer's units
	lossDBPerM  float64
}

func newPrism(o layout.Obstacle) prism {
	outline := o.Outline()
	return prism{
		outline:     outline.Shrink(geometry.Tolerance),
		bounds:      outline.Bounds(),
		convex:      outline.Convex(),
		bottom:      o.Base + geometry.Tolerance,
		top:         o.Height - geometry.Tolerance,
		fixedLossDB: o.LossDB,
		fixedLoss:   lossUnits(o.LossDB),
		lossDBPerM:  o.LossDBPerM,
	}
}

// prisms is some obstacles, with an index of where they stand.
type prisms struct {
	all   []prism
	index geometry.Index
}

func newPrisms(all []prism) prisms {
	bounds := make([]geometry.Box, len(all))
	for k := range all {
		bounds[k] = all[k].bounds
	}
	return prisms{all, geometry.NewIndex(bounds)}
}

// levelWith returns the part of a ray that is neither above nor below p. All
// clients stand equally high, so it is the same for every ray of an AP.
func (p *prism) levelWith(r ray) (enter, leave float64, ok bool) {
	if p.outline == nil || p.bottom > p.top {
		return 0, 0, false
	}
	rise := r.toHeight - r.fromHeight
	if rise == 0 {
		return 0, 1, p.bottom <= r.fromHeight && r.fromHeight <= p.top
	}
	atBottom, atTop := (p.bottom-r.fromHeight)/rise, (p.top-r.fromHeight)/rise
	if enter, leave = atBottom, atTop; rise < 0 {
		enter, leave = atTop, atBottom
	}
	enter, leave = max(enter, 0), min(leave, 1)
	return enter, leave, enter < leave
}

// lossDB returns what p takes from a ray, and whether it is in the way (Eq. 7).
func (p *prism) lossDB(r ray) (lossDB float64, blocked bool) {
	const roundingError = 1e-13
	share := p.shareInside(r)
	if share <= roundingError {
		return 0, false
	}
	return p.fixedLossDB + p.lossDBPerM*share*r.length(), true
}

// shareInside returns the share of a ray's length that lies in p: the places
// where its line leaves the outline less those where it enters.
func (p *prism) shareInside(r ray) float64 {
	enter, leave, ok := p.levelWith(r)
	if !ok {
		return 0
	}
	if r.from == r.to {
		if p.outline.Encloses(r.from) {
			return leave - enter
		}
		return 0
	}
	share := 0.0
	direction := r.to.Sub(r.from)
	a := p.outline[len(p.outline)-1].Sub(r.from)
	for _, corner := range p.outline {
		b := corner.Sub(r.from)
		if sideA, sideB := direction.Cross(a), direction.Cross(b); (sideA > 0) != (sideB > 0) {
			t := min(max(a.Cross(b)/(sideB-sideA), enter), leave)
			if sideA > 0 {
				t = -t
			}
			share += t
		}
		a = b
	}
	return share
}
