package optimizer

import (
	"context"
	"fmt"
	"math"
)

const (
	boundWork   = 5e8
	leastRounds = 400
	mostRounds  = 1500

	// The rates and the softness fall together, to finalDecay of these values.
	pointRate  = 0.1
	demandRate = 0.01 // in the cost of a typical AP
	softness   = 0.05 // likewise, at the least
	finalDecay = 0.02
)

// LowerBoundMW returns an interference that no feasible plan of the searched
// floor goes below. The result's best plan only guides the proof. progress may be nil.
func (r Result) LowerBoundMW(ctx context.Context, progress func(done float64)) (boundMW float64, err error) {
	if r.bands != nil {
		return r.boundOfBands(ctx, progress)
	}
	p, best := r.problem, r.network.nearestPlan(r.Best)
	searched := p != nil
	if !searched {
		if p, err = newProblem(ctx, r.network); err != nil {
			return 0, err
		}
	}
	if !p.solvable() {
		return relax(ctx, p, best, newRun(ctx, Options{Progress: progress}))
	}
	if !searched { // else GATPC has tried every plan already
		if best, err = solve(ctx, p); err != nil {
			return 0, err
		}
	}
	return p.tables.InterferenceMW(ctx, p.settings(best))
}

// relax bounds a problem by Lagrangian relaxation. With a price u on each point
// and λ on each demand, the problem falls apart into one choice for each AP:
//
//	Σ_AP min_level [ power·total gain − Σ_points max(0, rx − u) − Σ_demands heard λ ]
//	  − Σ u + Σ λ·need − μ·spare
//
// That is a lower bound whatever the prices, as long as λ·need ≤ μ·weight for
// the demands that may be given up. Gradient ascent raises it. The gradient is
// taken of a soft minimum, which hardens as the prices settle.
func relax(ctx context.Context, p *problem, guide plan, run *run) (boundMW float64, err error) {
	const bytesPerLink, bytesPerCell = 8, 40
	if err := p.tables.CheckRoom(float64(bytesPerLink*p.links() + bytesPerCell*p.tables.Grid().Cells())); err != nil {
		return 0, fmt.Errorf("with a lower bound, %w", err)
	}
	apCostMW := p.meanCostMW(guide)
	guided := newReception(p.network, p.blocks)
	guided.load(guide)
	points, demands := newPointPrices(p.network), newDemandPrices(p, apCostMW)
	workPerRound := float64(len(points.links.items) + 3*demands.options + 1)
	rounds := int(run.effort * min(max(boundWork/workPerRound, leastRounds), mostRounds))

	// atLeast has, for each slot, the soft minimum's odds of that level or a higher one.
	atLeast := make([]float64, p.slots())
	for j, level := range guide {
		for ; level >= 0; level-- {
			atLeast[p.slot(j, level)] = 1
		}
	}
	costMW := make([]float64, p.slots())
	for round := range rounds {
		done := float64(round) / float64(rounds)
		decay := math.Pow(finalDecay, done)
		pointsMW, err := points.step(ctx, atLeast, pointRate*decay, costMW)
		if err != nil {
			return 0, err
		}
		demandsMW := demands.step(atLeast, demandRate*decay, costMW)
		// Where much is not proven, many APs are partly on, and hard choices would swing.
		// That fades, since a poor guide leaves much unproven too.
		unproven := 1 - boundMW/max(guided.interferenceMW, math.SmallestNonzeroFloat32)
		choicesMW := p.choose(costMW, apCostMW*max(softness, unproven*(1-done*done))*decay, atLeast)
		boundMW = max(boundMW, choicesMW+pointsMW+demandsMW)
		run.progress(done)
	}
	// Gains are stored to seven digits.
	for _, ap := range p.aps {
		boundMW -= 1e-7 * ap.powerMW[ap.top] * ap.totalGain
	}
	return max(boundMW, 0), nil
}

// choose returns the sum of each AP's least cost, and writes the odds of a soft choice.
func (s *network) choose(costMW []float64, softnessMW float64, atLeast []float64) (sumMW float64) {
	for j, ap := range s.aps {
		costs, odds := costMW[s.slot(j, 0):][:ap.top+1], atLeast[s.slot(j, 0):][:ap.top+1]
		leastMW := math.Inf(1)
		for _, cost := range costs[ap.bottom:] {
			leastMW = min(leastMW, cost)
		}
		total := 0.0
		for level := ap.top; level >= 0; level-- {
			if level >= ap.bottom {
				total += math.Exp((leastMW - costs[level]) / (softnessMW + math.SmallestNonzeroFloat64))
			}
			odds[level] = total
		}
		for level := range odds {
			odds[level] /= total
		}
		sumMW += leastMW
	}
	return sumMW
}
