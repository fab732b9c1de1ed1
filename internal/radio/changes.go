package radio

import (
	"reflect"
	"slices"

	"tpcd/internal/layout"
)

// changes is what separates old tables from those being built.
type changes struct {
	next    *Tables
	reaches map[layout.AP]reach // the old ones, by antenna
	prisms  prisms              // that came or went
	tiles   tileSet             // where a point came or went, or has another threshold or distance limit
}

// compare finds what next can take from old, which may be nil.
func compare(old, next *Tables) changes {
	c := changes{next: next, tiles: make(tileSet, next.grid.tiers()*next.grid.tilesAcross())}
	if old == nil || old.stack != nil {
		return c
	}
	was, is := old.Layout(), next.Layout()
	if was.Area != is.Area || was.Propagation != is.Propagation || was.Client != is.Client || old.floorMW != next.floorMW {
		return c
	}
	c.reaches = make(map[layout.AP]reach, len(was.APs))
	for j, ap := range was.APs {
		if reflect.DeepEqual(old.model.patterns[ap.Antenna], next.model.patterns[ap.Antenna]) {
			c.reaches[antenna(ap)] = old.reaches[j]
		}
	}
	c.prisms = newPrisms(layout.Unmatched(old.model.prisms.all, next.model.prisms.all))
	for cell := range next.grid.Cells() {
		if was, is := old.grid.Rule(cell), next.grid.Rule(cell); was.thresholdMW != is.thresholdMW || was.MaxDistanceM != is.MaxDistanceM {
			c.tiles[next.grid.tileOf(cell)] = true
		}
	}
	return c
}

// antenna strips an AP of what its links do not depend on.
func antenna(ap layout.AP) layout.AP {
	ap.Name, ap.State, ap.Channel, ap.ChannelWidthMHz = "", "", 0, 0
	return ap
}

// none reports whether the links of every known AP are as they were.
func (c changes) none() bool { return len(c.prisms.all) == 0 && !slices.Contains(c.tiles, true) }

// staleTiles returns those in which the links of an AP have changed. It now lights lit.
func (c changes) staleTiles(ap layout.AP, lit []span) tileSet {
	old, known := c.reaches[antenna(ap)]
	if !known {
		return nil
	}
	grid, stale := c.next.grid, slices.Clone(c.tiles)
	columns := span{0, grid.Columns}
	for _, s := range castShadows(nil, c.prisms, c.next.model.ray(ap, ap.Position()), &grid.Area, columns, span{0, grid.Rows}) {
		for row := s.rows.first; row < s.rows.end; row++ {
			stale.inTier(grid, row/tierRows).add(s.onRow(row, columns).tiles())
		}
	}
	nearColumns, nearRows := c.next.square(ap)
	for tier := range grid.tiers() {
		stale, near := stale.inTier(grid, tier), nearColumns.tiles()
		if lit[tier] != old.lit[tier] {
			stale.add(columns.tiles())
		} else if nearRows.tiers().has(tier) && slices.Contains(stale[near.first:near.end], true) {
			stale.add(near) // strips are cut whole
		}
	}
	return stale
}
