package optimizer

import (
	"cmp"
	"context"
	"math"
)

// Blocks are cut from squares. Each AP's share of the floor has so many of these,
// unless it would then reach more than so many.
const (
	fineSquaresPerAP, fineSquaresInReach     = 60, 1200
	coarseSquaresPerAP, coarseSquaresInReach = 20, 400
)

// problem is a network at some resolution.
type problem struct {
	*network
	homes   homes
	demands *demands
	blocks  *blocks
}

// newProblem has exact coverage, and interference within about 0.02 dB. On a
// small floor that is exact too.
func newProblem(ctx context.Context, s *network) (*problem, error) {
	p, err := newWholeProblem(ctx, s)
	if err != nil {
		return nil, err
	}
	p.demands, err = p.demands.withoutImplied(ctx, s)
	return p, err
}

// newWholeProblem keeps a demand for every point.
func newWholeProblem(ctx context.Context, s *network) (p *problem, err error) {
	const fewLinks = 30_000 // too few to be worth pooling
	p = &problem{network: s, homes: newHomes(s)}
	if p.demands, err = newDemands(ctx, s, p.homes.order); err != nil {
		return nil, err
	}
	side := s.blockSide(fineSquaresPerAP, fineSquaresInReach)
	if s.solvable() || s.tables.Grid().Cells()*len(s.aps) <= fewLinks {
		side = 1
	}
	p.blocks, err = newBlocks(ctx, s, p.homes, side)
	return p, err
}

// blockSide returns the side of a square in grid steps.
func (s *network) blockSide(perAP, inReach float64) int {
	cells := max(s.cellsPerAP()/perAP, float64(s.links())/float64(len(s.aps))/inReach)
	return max(int(math.Round(math.Sqrt(cells))), 1)
}

func (s *network) links() (links int) {
	for _, ap := range s.aps {
		for _, strip := range ap.strips {
			links += len(strip.Gains)
		}
	}
	return links
}

// walkWork is the work that one plan deserves at effort 1, if it is about like
// levels. Its unit is about one word or block looked at, so it is the same on
// every machine. Where few APs are on, there is less to decide. On a large
// floor crossover does more, and the walks are shorter.
func (p *problem) walkWork(levels plan) float64 {
	const perAP, perOption, offPerOn, fewest, long = 1.1e5, 700, 7, 16, 2.4e8
	movable, on := 0, 0
	for j, level := range levels {
		if !p.aps[j].pinned() {
			movable, on = movable+1, on+min(level, 1)
		}
	}
	aps := float64(min(cmp.Or(movable, len(p.aps)), max((1+offPerOn)*on, fewest)))
	// A larger floor has more places where a plan can go wrong.
	least := perAP * min(1+aps/1000, 2)
	return aps * max(least, min(perAP+perOption*p.demands.optionsPerAP(p.network), long/aps))
}

// meanCostMW is the estimated cost of an AP that is on in a plan, and may move.
func (p *problem) meanCostMW(levels plan) float64 {
	totalMW, on := 0.0, 0
	for j, level := range levels {
		if level > 0 && !p.aps[j].pinned() {
			totalMW, on = totalMW+p.blocks.costMW[p.slot(j, level)], on+1
		}
	}
	return totalMW / float64(max(on, 1))
}
