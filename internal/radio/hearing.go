package radio

import (
	"iter"
	"slices"

	"tpcd/internal/layout"
)

// Hearing yields the cells that hear one AP at a setting, in rising order.
func (t *Tables) Hearing(ap int, setting layout.Setting) iter.Seq[int] {
	var strips []Strip
	var level uint16
	first := 0 // cell of the AP's band
	for _, band := range t.stackedBands() {
		if i, found := slices.BinarySearch(band.APs, ap); found {
			t, ap = band.Tables, i
			break
		}
		first += band.Tables.grid.Cells()
	}
	if setting.On {
		strips, level = t.stripsFor(ap, setting)
	}
	return func(yield func(int) bool) {
		for _, strip := range strips {
			for i, least := range strip.LeastLevels {
				if least <= level && !yield(first+strip.FirstCell+i) {
					return
				}
			}
		}
	}
}

func (t *Tables) stackedBands() []Band {
	if t.stack == nil {
		return nil
	}
	return t.stack.bands
}

// Dispensable tells for each cell whether the floor can do without it under
// the settings: whether it is not critical, and enough points of its band are covered.
func (t *Tables) Dispensable(settings []layout.Setting) func(cell int) bool {
	var enough []bool
	for _, band := range t.Bands() {
		coverage := band.Tables.Coverage(Pick(band, settings))
		enough = append(enough, coverage.Covered >= coverage.Required)
	}
	cellsPerBand := t.grid.Cells() / len(enough)
	return func(cell int) bool { return enough[cell/cellsPerBand] && !t.grid.Rule(cell).Critical }
}

// Patch describes some cells, which need not touch.
func (t *Tables) Patch(cells []int) Patch { return t.grid.patch(cells) }
