package radio

import (
	"iter"

	"tpcd/internal/layout"
)

// Hearing yields the cells that hear one AP at a setting, in rising order.
func (t *Tables) Hearing(ap int, setting layout.Setting) iter.Seq[int] {
	var strips []Strip
	var level uint16
	if setting.On {
		strips, level = t.stripsFor(ap, setting)
	}
	return func(yield func(int) bool) {
		for _, strip := range strips {
			for i, least := range strip.LeastLevels {
				if least <= level && !yield(strip.FirstCell+i) {
					return
				}
			}
		}
	}
}

// Dispensable tells for each cell whether the floor can do without it under
// the settings: whether it is not critical, and enough points are covered.
func (t *Tables) Dispensable(settings []layout.Setting) func(cell int) bool {
	coverage := t.Coverage(settings)
	return func(cell int) bool { return coverage.Covered >= coverage.Required && !t.grid.Rule(cell).Critical }
}

// Patches joins some cells into the largest patches, up to limit.
func (t *Tables) Patches(cells []int, limit int) []Patch {
	if len(cells) == 0 {
		return nil
	}
	member := make([]bool, t.grid.Cells())
	for _, cell := range cells {
		member[cell] = true
	}
	var patches []Patch
	groups := t.grid.groups(func(cell int) bool { return member[cell] })
	for _, group := range groups[:min(limit, len(groups))] {
		patches = append(patches, t.grid.patch(group))
	}
	return patches
}
