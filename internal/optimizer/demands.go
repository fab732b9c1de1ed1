package optimizer

import (
	"context"
	"math/bits"
	"slices"
)

// mandatory is the weight of a demand that cannot be given up. It outweighs all
// the points of a floor.
const mandatory = 1 << 32

// demands is the coverage constraint (Eq. 13): points that must each hear some
// APs. A plan is feasible if the weight of those that it misses is at most spare.
//
// They come in groups of up to 64 neighbours, so any set of a group's demands is
// one word, with a bit for each.
type demands struct {
	groups []group
	spare  int64
	// A demand has an option for each AP that it can hear: the least slot at which
	// it does. options lists them for each group, in the order of the slots, and
	// gainedAt for each slot.
	options  lists[option]
	gainedAt [][]part
	// sources sums up the options of each group by AP.
	sources lists[source]
}

const groupSize = 64

type group struct {
	kind
	cells []int32 // for each bit
}

// kind is what the demands of a group have in common.
type kind struct {
	weight int64 // the number of points that each stands for, or mandatory
	need   int   // how many APs each must hear
}

// all returns the set of all the group's demands.
func (g *group) all() uint64 { return 1<<len(g.cells) - 1 }

// option is those demands of a group that hear an AP from one slot on.
type option struct {
	demands uint64
	slot    int32
}

// source is an AP as one group hears it.
type source struct {
	demands uint64 // that can hear it
	slot    int32  // the least at which any does
	first   int32  // where its options begin
}

// part is some of the demands of a group.
type part struct {
	demands uint64
	group   int32
}

// newDemands makes a demand of each of the cells that can be covered.
func newDemands(ctx context.Context, s *network, cells []int32) (*demands, error) {
	d := groupCells(s, cells, 1)
	places := d.places(s)
	return d, d.findOptions(ctx, s, func(o *optionSorter, ap int) {
		for _, strip := range s.aps[ap].strips {
			for i, at := range places[strip.FirstCell:][:len(strip.LeastLevels)] {
				if level := int(strip.LeastLevels[i]); at >= 0 && level < o.levels {
					o.put(at, level)
				}
			}
		}
	})
}

// subset regroups some of the demands; kept has those of each group. One that may
// be given up gets the weight.
func (d *demands) subset(ctx context.Context, s *network, kept []uint64, weight int64) (*demands, error) {
	var cells []int32
	for g, set := range kept {
		for ; set != 0; set &= set - 1 {
			cells = append(cells, d.groups[g].cells[bits.TrailingZeros64(set)])
		}
	}
	sub := groupCells(s, cells, weight)
	places := sub.places(s)
	return sub, sub.findOptions(ctx, s, func(o *optionSorter, ap int) {
		for level := range o.levels {
			for _, p := range d.gainedAt[s.slot(ap, level)] {
				for set := p.demands & kept[p.group]; set != 0; set &= set - 1 {
					o.put(places[d.groups[p.group].cells[bits.TrailingZeros64(set)]], level)
				}
			}
		}
	})
}

// affordableOptions is how many options for each AP keep a trial quick.
const affordableOptions = 600

func (d *demands) optionsPerAP(s *network) float64 {
	return float64(len(d.options.items)) / float64(len(s.aps))
}

// hearing returns the demands that hear a source when it is at a slot.
func (d *demands) hearing(src source, slot int32) (demands uint64) {
	for i := src.first; demands != src.demands && d.options.items[i].slot <= slot; i++ {
		demands |= d.options.items[i].demands
	}
	return demands
}

// groupCells returns demands that have no options yet.
func groupCells(s *network, cells []int32, weight int64) *demands {
	d := &demands{spare: s.spare}
	filling, last := map[kind]int{}, -1
	for _, cell := range cells {
		k := kind{weight, s.tables.Need(int(cell))}
		if k.need == 0 {
			continue
		}
		if d.spare == 0 || s.tables.Grid().Rule(int(cell)).Critical {
			k.weight = mandatory
		}
		if last < 0 || d.groups[last].kind != k || len(d.groups[last].cells) == groupSize {
			var known bool
			if last, known = filling[k]; !known || len(d.groups[last].cells) == groupSize {
				last, filling[k] = len(d.groups), len(d.groups)
				d.groups = append(d.groups, group{k, make([]int32, 0, groupSize)})
			}
		}
		d.groups[last].cells = append(d.groups[last].cells, cell)
	}
	return d
}

// place is where a cell's demand is: group·groupSize + bit, or −1 if it has none.
type place int32

func (p place) group() int  { return int(p >> 6) }
func (p place) bit() uint64 { return 1 << (p & (groupSize - 1)) }

func (d *demands) places(s *network) []place {
	places := slices.Repeat([]place{-1}, s.tables.Grid().Cells())
	for g, group := range d.groups {
		for bit, cell := range group.cells {
			places[cell] = place(g*groupSize + bit)
		}
	}
	return places
}

func count(demands uint64) int64 { return int64(bits.OnesCount64(demands)) }
