package optimizer

import (
	"math"
	"math/rand/v2"

	"tpcd/internal/radio"
)

// mandatory is the weight of a demand that cannot be given up. It outweighs all
// the points of a floor.
const mandatory = 1 << 32

// demand stands for the points that hear the same APs from the same levels on.
type demand struct {
	weight int64 // the number of points, or mandatory
	need   int   // how many APs they must hear
}

// demands is the coverage constraint (Eq. 13). A plan is feasible if the weight
// of the demands that it misses is at most spare.
type demands struct {
	list  []demand
	spare int64
	// options has, for each demand, the least slot of each AP that it can hear,
	// in order; gainedAt has, for each slot, the demands with that option.
	options  lists[int32]
	gainedAt lists[int32]
}

// newDemands merges the points of a floor. It also returns the demand of each
// cell, or −1 where there is none.
func newDemands(s *network) (d *demands, ofCell []int32) {
	t := s.tables
	d = &demands{spare: int64(t.Spare())}
	signatures, optionCounts := signCells(s)
	ofCell = make([]int32, len(signatures))
	stands := make([]bool, len(signatures)) // for its demand
	var lengths []int32
	bySignature := make(map[uint64]int32, len(signatures)/2)
	for cell, signature := range signatures {
		need := t.Need(cell)
		if need == 0 {
			ofCell[cell] = -1
			continue
		}
		i, known := bySignature[signature+uint64(need)]
		if !known {
			i, stands[cell] = int32(len(d.list)), true
			bySignature[signature+uint64(need)] = i
			d.list, lengths = append(d.list, demand{need: need}), append(lengths, optionCounts[cell])
		}
		ofCell[cell] = i
		if d.list[i].weight++; d.list[i].weight > d.spare || t.Grid().Rule(cell).Critical {
			d.list[i].weight = mandatory
		}
	}

	var put func(int, int32)
	d.options, put = newLists[int32](lengths)
	for j, ap := range s.aps {
		for _, strip := range t.Strips(j) {
			for i, level := range strip.LeastLevels {
				if cell := strip.FirstCell + i; int(level) <= ap.top && stands[cell] {
					put(int(ofCell[cell]), s.slot(j, int(level)))
				}
			}
		}
	}
	d.index(s)
	return d, ofCell
}

// signCells hashes and counts the options of each cell. Should two different
// cells ever share all 64 bits, the exact check at the end of a search says so.
func signCells(s *network) (signatures []uint64, optionCounts []int32) {
	cells := s.tables.Grid().Cells()
	signatures, optionCounts = make([]uint64, cells), make([]int32, cells)
	rng := rand.NewPCG(0, 0)
	for j, ap := range s.aps {
		keys := make([]uint64, ap.top+1)
		for level := range keys {
			keys[level] = rng.Uint64()
		}
		for _, strip := range s.tables.Strips(j) {
			sign(strip, keys, signatures[strip.FirstCell:], optionCounts[strip.FirstCell:])
		}
	}
	return signatures, optionCounts
}

func sign(strip radio.Strip, keys, signatures []uint64, optionCounts []int32) {
	for i, level := range strip.LeastLevels {
		if int(level) < len(keys) {
			signatures[i] += keys[level]
			optionCounts[i]++
		}
	}
}

func (d *demands) index(s *network) {
	lengths := make([]int32, s.slots())
	for _, slot := range d.options.items {
		lengths[slot]++
	}
	var put func(int, int32)
	d.gainedAt, put = newLists[int32](lengths)
	for i := range d.list {
		for _, slot := range d.options.of(i) {
			put(int(slot), int32(i))
		}
	}
}

// reweighed returns the demands with other weights, less those that get none.
func (d *demands) reweighed(s *network, weights []int64) *demands {
	kept := &demands{spare: d.spare, options: lists[int32]{starts: []int32{0}}}
	for i, weight := range weights {
		if weight > 0 {
			kept.list = append(kept.list, demand{weight: weight, need: d.list[i].need})
			kept.options.items = append(kept.options.items, d.options.of(i)...)
			kept.options.starts = append(kept.options.starts, int32(len(kept.options.items)))
		}
	}
	kept.index(s)
	return kept
}

// sampled keeps about one in stride of the points that may be given up, with
// the weight of them all. Points with few options are likelier to be missed, so
// more of them are kept.
func (d *demands) sampled(s *network, stride float64) *demands {
	rng := rand.New(rand.NewPCG(0, 1))
	weights := make([]int64, len(d.list))
	mean := float64(len(d.options.items)) / float64(len(d.list))
	for i, demand := range d.list {
		share := int64(max(stride*math.Sqrt(float64(len(d.options.of(i)))/mean), 1))
		if demand.weight >= share {
			weights[i] = demand.weight
		} else if rng.Int64N(share) < demand.weight {
			weights[i] = share
		}
	}
	return d.reweighed(s, weights)
}
