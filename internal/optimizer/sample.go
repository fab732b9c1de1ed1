package optimizer

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"runtime"
)

// sample is a problem that trades accuracy for speed. It has larger blocks, and
// where APs reach far only some of the demands, so its plans may miss a few points
// more than they seem to.
type sample struct {
	*problem
	whole  *demands
	stride int      // it keeps one demand of so many, with the weight of them all
	kept   []uint64 // for each group of the whole; nil if it keeps all
}

func newSample(ctx context.Context, p *problem) (*sample, error) {
	blocks, err := newBlocks(ctx, p.network, p.homes, p.blockSide(coarseSquaresPerAP, coarseSquaresInReach))
	if err != nil {
		return nil, err
	}
	s := &sample{problem: &problem{network: p.network, homes: p.homes, demands: p.demands, blocks: blocks}, whole: p.demands}
	// The options fall about as the root of the stride.
	excess := p.demands.optionsPerAP(p.network) / affordableOptions
	if s.stride = min(int(excess*excess), groupSize/2); s.stride < 2 {
		return s, nil
	}
	rng := rand.New(rand.NewPCG(0, 1))
	s.kept = make([]uint64, len(s.whole.groups))
	for g, group := range s.whole.groups {
		s.kept[g] = group.sample(s.stride, rng)
	}
	s.demands, err = s.whole.subset(ctx, s.network, s.kept, int64(s.stride))
	return s, err
}

// sample returns a random demand of every so many.
func (g *group) sample(stride int, rng *rand.Rand) (demands uint64) {
	for first := 0; first < groupSize; first += stride {
		demands |= 1 << (first + rng.IntN(stride))
	}
	return demands & g.all()
}

// tighten adds some of the mandatory demands that plans miss, since a search
// learns to leave holes just where the sample has none.
func (s *sample) tighten(ctx context.Context, members []member) (err error) {
	if s.kept == nil {
		return nil
	}
	// The tables of such a floor are so large that the collector would let every
	// earlier sample pile up beside them.
	runtime.GC()
	c, added := newCover(s.network, s.whole), false
	for _, m := range members {
		c.load(m.plan)
		for g, state := range c.states {
			if missed := state.unmet &^ s.kept[g]; missed != 0 && state.weight == mandatory {
				first, last := bits.TrailingZeros64(missed), bits.Len64(missed)-1
				s.kept[g], added = s.kept[g]|1<<first|1<<last, true
			}
		}
	}
	if added {
		s.demands, err = s.whole.subset(ctx, s.network, s.kept, int64(s.stride))
	}
	return err
}
