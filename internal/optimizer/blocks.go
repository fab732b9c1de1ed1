package optimizer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// blocks pools the points of a floor, for the one part of the interference that
// does not split by AP: the strongest signal at each point. A block is the points
// of a square that share a home, and is taken to be served by one AP.
type blocks struct {
	// floorMW stands in, for each block, for the links that the tables left out.
	floorMW []float32
	// rivalMW is, for each block, the other signal that costMW takes it to have.
	rivalMW []float32
	// toBlocks has each AP's links, strongest for each point first; fromAPs has
	// each block's, strongest at full power first.
	toBlocks [][]blockLink
	fromAPs  lists[apLink]
	// reach has, for each slot, how many of the AP's links can top their floor.
	reach []int32
	// costMW is, for each slot, about how much interference it adds to a good plan.
	costMW []float64
}

type blockLink struct {
	block int32
	gain  float32
}

type apLink struct {
	ap     int32
	gain   float32
	fullMW float32
}

func newBlocks(ctx context.Context, s *network, h homes, side int) (*blocks, error) {
	grid := s.tables.Grid()
	blockOf, blockCount := h.blocks(grid.Columns, side)
	points, rivalMW := make([]float32, blockCount), make([]float32, blockCount)
	for _, cell := range h.order {
		points[blockOf[cell]]++
		rivalMW[blockOf[cell]] += float32(rival(s.tables.Need(int(cell))) * grid.Rule(int(cell)).ThresholdMW())
	}
	b := &blocks{
		floorMW: make([]float32, blockCount), rivalMW: rivalMW, toBlocks: make([][]blockLink, len(s.aps)),
		reach: make([]int32, s.slots()), costMW: make([]float64, s.slots()),
	}
	for block := range points {
		b.floorMW[block] = points[block] * float32(s.tables.FloorMW()/2)
	}
	err := parallel.ForWith(ctx, len(s.aps), func() []float32 { return make([]float32, blockCount) }, func(gains []float32, j int) {
		links := pool(s.aps[j].strips, blockOf, gains)
		slices.SortFunc(links, func(x, y blockLink) int { return cmp.Compare(y.gain*points[x.block], x.gain*points[y.block]) })
		b.addAP(s, j, links)
	})
	if err != nil {
		return nil, err
	}
	return b, b.index(ctx, s)
}

// rival returns, in thresholds, about the strongest other signal that a good plan
// has at a point which must hear so many APs. If that is taken too low, strong APs
// seem cheap.
func rival(need int) float64 {
	aps := float64(max(need, 1))
	return 1.2 * aps * math.Sqrt(aps)
}

// pool sums an AP's gains by block. gains is scratch space, all 0 before and after.
func pool(strips []radio.Strip, blockOf []int32, gains []float32) []blockLink {
	var links []blockLink
	for _, strip := range strips {
		for i, block := range blockOf[strip.FirstCell:][:len(strip.Gains)] {
			if block < 0 || strip.Gains[i] == 0 {
				continue
			}
			if gains[block] == 0 {
				links = append(links, blockLink{block: block})
			}
			gains[block] += strip.Gains[i]
		}
	}
	for i, link := range links {
		links[i].gain, gains[link.block] = gains[link.block], 0
	}
	return links
}

func (b *blocks) addAP(s *network, j int, links []blockLink) {
	ap, reach := s.aps[j], 0
	for level := 1; level <= ap.top; level++ {
		powerMW := float32(ap.powerMW[level])
		for reach < len(links) && powerMW*links[reach].gain > b.floorMW[links[reach].block] {
			reach++
		}
		cost := ap.powerMW[level] * ap.totalGain
		for _, link := range links[:reach] {
			if useful := powerMW*link.gain - b.rivalMW[link.block]; useful > 0 {
				cost -= float64(useful)
			}
		}
		slot := s.slot(j, level)
		// Every step must cost something, or a repair could take it for nothing.
		b.reach[slot], b.costMW[slot] = int32(reach), max(cost, b.costMW[slot-1]*1.001+math.SmallestNonzeroFloat32)
	}
	b.toBlocks[j] = slices.Clone(links[:reach])
}

func (b *blocks) index(ctx context.Context, s *network) error {
	lengths := make([]int32, len(b.floorMW))
	for _, links := range b.toBlocks {
		for _, link := range links {
			lengths[link.block]++
		}
	}
	var put func(int, apLink)
	b.fromAPs, put = newLists[apLink](lengths)
	for j, links := range b.toBlocks {
		fullMW := float32(s.aps[j].powerMW[s.aps[j].top])
		for _, link := range links {
			put(int(link.block), apLink{ap: int32(j), gain: link.gain, fullMW: fullMW * link.gain})
		}
	}
	return parallel.For(ctx, len(lengths), func(block int) {
		slices.SortFunc(b.fromAPs.of(block), func(x, y apLink) int { return cmp.Compare(y.fullMW, x.fullMW) })
	})
}
