package radio

import (
	"fmt"
	"reflect"

	"tpcd/internal/layout"
)

// changes is what separates old tables from those being built.
type changes struct {
	next    *Tables
	reaches map[layout.AP]reach // the old ones, by antenna
	prisms  []prism             // that came or went
	rows    []bool              // where a point came or went, or has another threshold or distance limit
}

// compare finds what next can take from old, which may be nil.
func compare(old, next *Tables) changes {
	c := changes{next: next}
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
	c.prisms = unmatched(old.model.prisms, next.model.prisms)
	c.rows = make([]bool, next.grid.Rows)
	for cell := range next.grid.Cells() {
		if was, is := old.grid.Rule(cell), next.grid.Rule(cell); was.thresholdMW != is.thresholdMW || was.MaxDistanceM != is.MaxDistanceM {
			c.rows[cell/next.grid.Columns] = true
		}
	}
	return c
}

// antenna strips an AP of what its links do not depend on.
func antenna(ap layout.AP) layout.AP {
	ap.Name, ap.State, ap.Channel, ap.ChannelWidthMHz = "", "", 0, 0
	return ap
}

// unmatched returns the prisms that have no equal on the other side.
func unmatched(before, after []prism) []prism {
	waiting := make(map[string][]prism, len(before))
	for _, p := range before {
		key := fmt.Sprint(p)
		waiting[key] = append(waiting[key], p)
	}
	var single []prism
	for _, p := range after {
		if key := fmt.Sprint(p); len(waiting[key]) > 0 {
			waiting[key] = waiting[key][1:]
		} else {
			single = append(single, p)
		}
	}
	for _, left := range waiting {
		single = append(single, left...)
	}
	return single
}

// staleRows returns what the old tables have for an AP, and the rows of it that
// must be traced again, in order.
func (c changes) staleRows(ap layout.AP) (old reach, stale []int) {
	grid := c.next.grid
	old, known := c.reaches[antenna(ap)]
	shadows := castShadows(nil, c.prisms, c.next.model.ray(ap, ap.Position()), grid.Area, span{0, grid.Rows})
	for row := range grid.Rows {
		changed := !known || c.rows[row]
		for i := 0; i < len(shadows) && !changed; i++ {
			changed = !shadows[i].onRow(row, span{0, grid.Columns}).empty()
		}
		if changed {
			stale = append(stale, row)
		}
	}
	return old, stale
}
