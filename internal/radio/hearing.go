package radio

import (
	"iter"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// count is how many APs each cell hears under some settings. It never changes.
type count struct {
	settings []layout.Setting
	heard    []uint16
}

// Heard returns how many APs each cell hears under the settings. Most questions
// are about plans that differ little, so it starts from an earlier answer.
func (t *Tables) Heard(settings []layout.Setting) []uint16 {
	if t.stack != nil {
		return t.stack.heard(settings)
	}
	from := t.countLike(settings)
	heard := slices.Clone(from.heard)
	for j, setting := range settings {
		if setting != from.settings[j] {
			t.addHearing(heard, j, from.settings[j], -1)
			t.addHearing(heard, j, setting, 1)
		}
	}
	return heard
}

// countLike returns the count of these settings, or of some that differ little.
func (t *Tables) countLike(settings []layout.Setting) *count {
	t.counting.Lock()
	defer t.counting.Unlock()
	if c := t.counted; c == nil || len(c.settings) != len(settings) || 4*layout.CountChanges(c.settings, settings) > len(settings) {
		t.counted = &count{slices.Clone(settings), make([]uint16, t.grid.Cells())}
		for j, setting := range settings {
			t.addHearing(t.counted.heard, j, setting, 1)
		}
	}
	return t.counted
}

// addHearing adds a step to the count of each cell that hears an AP.
func (t *Tables) addHearing(heard []uint16, ap int, setting layout.Setting, step int16) {
	strips, level, _ := t.stripsInBand(ap, setting)
	for _, strip := range strips {
		counts := heard[strip.FirstCell:][:len(strip.LeastLevels)]
		for i, least := range strip.LeastLevels {
			if least <= level {
				counts[i] += uint16(step)
			}
		}
	}
}

// Hearing yields the cells that hear one AP at a setting, in rising order.
func (t *Tables) Hearing(ap int, setting layout.Setting) iter.Seq[int] {
	strips, level, first := t.stripsInBand(ap, setting)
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

// Bounds returns a box that holds an AP and all that hears it at a setting.
func (t *Tables) Bounds(ap int, setting layout.Setting) geometry.Box {
	at := t.Layout().APs[ap].Position()
	box := geometry.Box{Min: at, Max: at}
	strips, _, _ := t.stripsInBand(ap, setting)
	for _, strip := range strips {
		if len(strip.Gains) > 0 {
			box = box.Include(t.grid.Point(strip.FirstCell)).Include(t.grid.Point(strip.FirstCell + len(strip.Gains) - 1))
		}
	}
	return box
}

// stripsInBand is stripsFor for any tables and setting. The strips count their
// cells from the first one of the AP's band.
func (t *Tables) stripsInBand(ap int, setting layout.Setting) (strips []Strip, level uint16, first int) {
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
	return strips, level, first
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
