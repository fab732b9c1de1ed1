package placement

import (
	"slices"

	"tpcd/internal/radio"
)

// demand is how many more APs each point of a floor must hear.
type demand struct {
	points  footprint // those that lack any; its window is the whole grid
	missing []int16   // by a point's index
	unheard []bool    // the point hears none of the layout's APs
}

// newDemand returns what the layout's own APs leave to do at full power.
func newDemand(tables *radio.Tables) demand {
	grid := tables.Grid()
	d := demand{points: newFootprint(window{columns: (grid.Columns-1)/tileSide + 1, rows: (grid.Rows-1)/tileSide + 1})}
	d.missing, d.unheard = make([]int16, d.points.tiles()*tilePoints), make([]bool, d.points.tiles()*tilePoints)
	for cell, heard := range tables.Heard(tables.Layout().FullPower()) {
		if rule := grid.Rule(cell); !rule.Dropped && int(heard) < rule.Redundancy {
			point := d.points.index(cell%grid.Columns, cell/grid.Columns)
			d.set(point, int16(rule.Redundancy-int(heard)))
			d.unheard[point] = heard == 0
		}
	}
	return d
}

func (d *demand) set(point int, missing int16) {
	d.missing[point] = missing
	d.points.set(point, missing > 0)
}

// after returns what would be left of so many times the demand with an AP on
// every candidate.
func (d *demand) after(candidates []candidate, times int16) demand {
	left := demand{footprint{d.points.window, slices.Clone(d.points.words)}, make([]int16, len(d.missing)), d.unheard}
	for point, missing := range d.missing {
		left.missing[point] = missing * times
	}
	for i := range candidates {
		for point := range candidates[i].heard.common(&left.points, &footprint{}) {
			left.set(point, left.missing[point]-1)
		}
	}
	return left
}

// waive takes from d what cannot be had.
func (d *demand) waive(unmet demand) {
	for point, missing := range unmet.missing {
		d.set(point, d.missing[point]-missing)
	}
}

// fewestAPs returns a number of candidates below which the demand cannot be met.
func (d *demand) fewestAPs(candidates []candidate) int {
	total, widest := 0, 1
	for _, missing := range d.missing {
		total += int(missing)
	}
	for i := range candidates {
		widest = max(widest, candidates[i].heard.count(&d.points))
	}
	return max(int(slices.Max(d.missing)), (total+widest-1)/widest)
}
