package optimizer

import (
	"context"
	"math"
	"slices"
)

// solvable reports whether trying every plan is quick and exact.
func (s *network) solvable() bool {
	const maxWork = 3e8
	work, mostLevels := float64(s.tables.Grid().Cells()), 1
	for _, ap := range s.aps {
		work *= float64(ap.top - ap.bottom + 1)
		mostLevels = max(mostLevels, ap.top-ap.bottom+1)
	}
	return s.base == nil && s.tables.FloorMW() == 0 && work/float64(mostLevels) <= maxWork
}

// enumerate visits the feasible plans that interfere less than limitMW, which
// visit may lower. It leaves out whole branches, since neither coverage nor
// interference ever falls when a power rises: the APs not yet decided cover as
// if at their top level, and interfere as if at their bottom one.
func enumerate(ctx context.Context, p *problem, limitMW *float64, visit func(levels plan, interferenceMW float64)) error {
	c, r := newCover(p.network, p.demands), newReception(p.network, p.blocks)
	c.load(p.fullPower())
	bottom := make(plan, len(p.aps))
	for j, ap := range p.aps {
		bottom[j] = ap.bottom
	}
	r.load(bottom)

	var decide func(j int)
	decide = func(j int) {
		if j == len(p.aps) {
			visit(r.levels, r.interferenceMW)
			return
		}
		for level := c.lowestLevel(j); level <= p.aps[j].top && ctx.Err() == nil; level++ {
			r.set(j, level)
			r.commit()
			if r.interferenceMW >= *limitMW {
				break
			}
			c.set(j, level)
			decide(j + 1)
		}
		r.set(j, p.aps[j].bottom)
		c.set(j, p.aps[j].top)
	}
	decide(0)
	return ctx.Err()
}

// solve returns the best plan of a solvable problem.
func solve(ctx context.Context, p *problem) (best plan, err error) {
	leastMW := math.Inf(1)
	err = enumerate(ctx, p, &leastMW, func(levels plan, interferenceMW float64) {
		best, leastMW = slices.Clone(levels), interferenceMW
	})
	return best, err
}

// loneAP returns the plan in which one AP serves a whole floor with the least power,
// or nil if none can. It has no interference, so no search could do better.
func (p *problem) loneAP() (best plan) {
	if p.cells != nil || slices.ContainsFunc(p.aps, func(ap transmitter) bool { return ap.bottom > 0 }) {
		return nil
	}
	c, leastMW := newCover(p.network, p.demands), math.Inf(1)
	for j, ap := range p.aps {
		if c.set(j, ap.top); c.feasible() {
			if powerMW := ap.powerMW[c.lowestLevel(j)]; powerMW < leastMW {
				best, leastMW = slices.Clone(c.levels), powerMW
			}
		}
		c.set(j, 0)
	}
	return best
}
