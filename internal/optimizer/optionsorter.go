package optimizer

import (
	"context"
	"slices"
	"sync/atomic"

	"tpcd/internal/parallel"
)

// findOptions fills in the options of the demands, which collect names AP by AP.
func (d *demands) findOptions(ctx context.Context, s *network, collect func(o *optionSorter, ap int)) error {
	d.gainedAt = make([][]part, s.slots())
	var sources atomic.Int64
	newSorter := func() *optionSorter { return &optionSorter{offsets: make([]int32, len(d.groups))} }
	err := parallel.ForWith(ctx, len(s.aps), newSorter, func(o *optionSorter, j int) {
		o.levels = s.aps[j].top + 1
		collect(o, j)
		sources.Add(int64(len(o.groups)))
		o.emptyInto(d.gainedAt[s.slot(j, 0):])
	})
	if err == nil {
		d.index(s, int(sources.Load()))
	}
	return err
}

// optionSorter sorts the options of one AP by level and group.
type optionSorter struct {
	levels  int
	groups  []int32  // that hear the AP
	sets    []uint64 // for each of these, its demands by least level
	offsets []int32  // for each group, one more than where its sets begin, or 0
	parts   []part   // scratch
}

func (o *optionSorter) put(demand place, level int) {
	if o.offsets[demand>>6] == 0 {
		o.open(demand)
	}
	o.sets[int(o.offsets[demand>>6])-1+level] |= 1 << (demand & 63)
}

//go:noinline
func (o *optionSorter) open(demand place) {
	o.offsets[demand.group()] = int32(len(o.sets) + 1)
	o.groups, o.sets = append(o.groups, int32(demand.group())), append(o.sets, make([]uint64, o.levels)...)
}

func (o *optionSorter) emptyInto(byLevel [][]part) {
	for level := range o.levels {
		o.parts = o.parts[:0]
		for i, g := range o.groups {
			if set := o.sets[i*o.levels+level]; set != 0 {
				o.parts = append(o.parts, part{set, g})
			}
		}
		byLevel[level] = slices.Clone(o.parts)
	}
	for _, g := range o.groups {
		o.offsets[g] = 0
	}
	o.groups, o.sets = o.groups[:0], o.sets[:0]
}

// index lists the options by group.
func (d *demands) index(s *network, sources int) {
	lengths := make([]int32, len(d.groups))
	for _, parts := range d.gainedAt {
		for _, p := range parts {
			lengths[p.group]++
		}
	}
	var put func(int, option)
	d.options, put = newLists[option](lengths)
	for slot, parts := range d.gainedAt {
		for _, p := range parts {
			put(int(p.group), option{p.demands, int32(slot)})
		}
	}
	d.sources = lists[source]{starts: make([]int32, 1, len(d.groups)+1), items: make([]source, 0, sources)}
	for g := range d.groups {
		ap := -1
		for i, o := range d.options.of(g) {
			if s.apOf(o.slot) != ap {
				ap = s.apOf(o.slot)
				d.sources.items = append(d.sources.items, source{slot: o.slot, first: d.options.starts[g] + int32(i)})
			}
			d.sources.items[len(d.sources.items)-1].demands |= o.demands
		}
		d.sources.starts = append(d.sources.starts, int32(len(d.sources.items)))
	}
}
