package optimizer

const (
	fineBlocksPerAP   = 100
	coarseBlocksPerAP = 20
	fewLinks          = 30_000 // too few to be worth pooling

	// A sample of the demands keeps enough of the spare points to count on, and
	// is not so thin that the search fits the sample instead of the floor.
	sampledSpare = 100
	maxStride    = 4
)

// problem is a network at some resolution.
type problem struct {
	*network
	demands *demands
	blocks  *blocks
}

// newProblem has exact coverage, and interference within about 0.02 dB. On a
// small floor that is exact too.
func newProblem(s *network) *problem {
	d, _ := newDemands(s)
	return &problem{network: s, demands: d.withoutImplied(s), blocks: newBlocks(s, s.fineBlockSide())}
}

func (s *network) fineBlockSide() int {
	if s.solvable() || s.tables.Grid().Cells()*len(s.aps) <= fewLinks {
		return 1
	}
	return s.blockSide(fineBlocksPerAP)
}

// coarsened trades accuracy for speed. Its feasible plans may miss a few points
// more than the target allows.
func (p *problem) coarsened() *problem {
	coarse := &problem{network: p.network, demands: p.demands, blocks: newBlocks(p.network, p.blockSide(coarseBlocksPerAP))}
	if stride := min(float64(p.demands.spare)/sampledSpare, maxStride); stride > 1.5 {
		coarse.demands = p.demands.sampled(p.network, stride)
	}
	return coarse
}

// defaultWork is the work of a search at effort 1. Its unit is about one demand
// or block looked at, so it is the same on every machine. Floors with many
// demands get more, unless they are so large that it would take long.
func (p *problem) defaultWork() float64 {
	const perOption, leastPerAP, mostPerAP, long = 6000, 1.2e6, 3e6, 5e8
	aps := float64(len(p.aps))
	return max(min(perOption*float64(len(p.demands.options.items)), mostPerAP*aps, long), leastPerAP*aps)
}
