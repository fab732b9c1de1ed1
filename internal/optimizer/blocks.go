package optimizer

import (
	"cmp"
	"math"
	"slices"
)

// blocks pools the points of a floor in squares, for the one part of the
// interference that does not split by AP: the strongest signal at each point.
// A block is taken to be served by one AP.
type blocks struct {
	// floorMW stands in, for each block, for the links that the tables left out.
	floorMW []float32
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

// blockSide returns the side, in grid steps, that gives each AP's share of the
// floor about so many blocks.
func (s *network) blockSide(blocksPerAP float64) int {
	return max(int(math.Round(math.Sqrt(float64(s.tables.Grid().Cells())/float64(len(s.aps))/blocksPerAP))), 1)
}

func newBlocks(s *network, side int) *blocks {
	grid := s.tables.Grid()
	across, down := (grid.Columns+side-1)/side, (grid.Rows+side-1)/side
	points := make([]float32, across*down)
	thresholdMW := make([]float32, across*down)
	for row := range grid.Rows {
		for column := range grid.Columns {
			if rule := grid.Rule(row*grid.Columns + column); !rule.Dropped {
				points[row/side*across+column/side]++
				thresholdMW[row/side*across+column/side] += float32(rule.ThresholdMW())
			}
		}
	}
	b := &blocks{floorMW: make([]float32, len(points)), reach: make([]int32, s.slots()), costMW: make([]float64, s.slots())}
	for block := range points {
		b.floorMW[block] = points[block] * float32(s.tables.FloorMW()/2)
	}
	gains := make([]float32, len(points))
	for j := range s.aps {
		links := s.pool(j, side, gains)
		slices.SortFunc(links, func(x, y blockLink) int { return cmp.Compare(y.gain*points[x.block], x.gain*points[y.block]) })
		b.addAP(s, j, links, thresholdMW)
	}
	b.index(s)
	return b
}

// pool sums an AP's gains by block. gains is scratch space, all 0 before and after.
func (s *network) pool(ap, side int, gains []float32) []blockLink {
	columns := s.tables.Grid().Columns
	across := (columns + side - 1) / side
	var links []blockLink
	for _, strip := range s.tables.Strips(ap) {
		column := strip.FirstCell % columns
		block, room := strip.FirstCell/columns/side*across+column/side, side-column%side
		for rest := strip.Gains; len(rest) > 0; block, room = block+1, side {
			part, sum := rest[:min(room, len(rest))], float32(0)
			for _, gain := range part {
				sum += gain
			}
			if gains[block] == 0 && sum > 0 {
				links = append(links, blockLink{block: int32(block)})
			}
			gains[block] += sum
			rest = rest[len(part):]
		}
	}
	for i, link := range links {
		links[i].gain, gains[link.block] = gains[link.block], 0
	}
	return links
}

func (b *blocks) addAP(s *network, j int, links []blockLink, thresholdMW []float32) {
	// The cost takes every point to have another signal of this many times its threshold.
	const rival = 1.5
	ap, reach := s.aps[j], 0
	for level := 1; level <= ap.top; level++ {
		powerMW := float32(ap.powerMW[level])
		for reach < len(links) && powerMW*links[reach].gain > b.floorMW[links[reach].block] {
			reach++
		}
		cost := ap.powerMW[level] * ap.totalGain
		for _, link := range links[:reach] {
			if useful := powerMW*link.gain - rival*thresholdMW[link.block]; useful > 0 {
				cost -= float64(useful)
			}
		}
		slot := s.slot(j, level)
		// Every step must cost something, or a repair could take it for nothing.
		b.reach[slot], b.costMW[slot] = int32(reach), max(cost, b.costMW[slot-1]*1.001+math.SmallestNonzeroFloat32)
	}
	b.toBlocks = append(b.toBlocks, links[:reach])
}

func (b *blocks) index(s *network) {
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
	for block := range lengths {
		slices.SortFunc(b.fromAPs.of(block), func(x, y apLink) int { return cmp.Compare(y.fullMW, x.fullMW) })
	}
}
