package placement

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// A search has the same number of walkers and rounds on every machine. Its
// work, for each walker, grows with the square of the number of APs.
const (
	walkers       = 2
	rounds        = 50
	workPerAPPair = 300_000
	leastWork     = 20_000_000
	mostWork      = 2_000_000_000
)

// search chooses among traced candidates.
type search struct {
	*floor
	candidates []candidate
	seed       uint64
	effort     float64
}

// choose returns few candidates that meet as much of the demand as any can.
func (s *search) choose(ctx context.Context, progress func(done float64)) ([]int, error) {
	if len(s.candidates) == 0 {
		return nil, nil
	}
	s.demand.waive(s.demand.after(s.candidates, 1))
	start := newCover(s.candidates, s.demand, s.separation)
	room := layout.MaxAPs - len(s.layout.APs)
	if start.fill(ctx, room+1); len(start.chosen) > room {
		return nil, fmt.Errorf("the floor would need about as many APs as a layout can hold (%d), or more, since a new one reaches only %.1f m; "+
			"check threshold_dbm and [ap_defaults]", layout.MaxAPs, s.reach-s.layout.Area.Grid)
	}
	best := record{start.chosen, start.dark, start.shortfall}
	if best.shortfall > 0 {
		// Chosen candidates crowd out those that the short points need. What moving
		// them does not mend is given up.
		best = s.improve(ctx, best, s.effort/4, func(float64) {})
		s.demand.waive(s.demand.after(s.pick(best.chosen), 1))
		best = record{chosen: best.chosen}
	}
	final := newCover(s.candidates, s.demand, s.separation)
	final.load(s.improve(ctx, best, s.effort, progress).chosen)
	final.centre(ctx, s.layout.Area)
	return final.chosen, ctx.Err()
}

// improve lets the walkers search side by side. After each round, one that has
// fallen behind continues from the best cover. If that falls short at first, it
// stops once the demand is met.
func (s *search) improve(ctx context.Context, best record, effort float64, progress func(done float64)) record {
	nearby, fewest, mending := newCandidateMap(s.candidates, s.reach), s.demand.fewestAPs(s.candidates), best.shortfall > 0
	team := make([]*walker, walkers)
	for i := range team {
		team[i] = &walker{
			cover: newCover(s.candidates, s.demand, s.separation), area: s.layout.Area, reach: s.reach,
			nearby: &nearby, rng: rand.New(rand.NewPCG(s.seed, uint64(i))),
		}
		team[i].adopt(best)
	}
	for round := range rounds {
		if best.shortfall == 0 && (mending || len(best.chosen) <= fewest) {
			break
		}
		aps := float64(len(best.chosen))
		work := int(effort*min(max(aps*aps*workPerAPPair, leastWork), mostWork)/rounds) + 1
		if parallel.For(ctx, walkers, func(i int) { team[i].walk(ctx, work) }) != nil {
			break
		}
		best = slices.MinFunc(team, func(a, b *walker) int { return a.best.compare(b.best) }).best
		for _, w := range team {
			if best.compare(w.best) < 0 {
				w.adopt(best)
			}
		}
		progress(float64(round+1) / rounds)
	}
	return best
}

func (s *search) pick(chosen []int) []candidate {
	picked := make([]candidate, len(chosen))
	for i, index := range chosen {
		picked[i] = s.candidates[index]
	}
	return picked
}
