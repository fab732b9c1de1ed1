package steps

import (
	"slices"
	"sort"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// AddSpares returns the settings with few of the spares switched on, each at the
// least power that will do, so that the floor is covered as its layout asks. It
// returns nil if the spares are not enough.
func AddSpares(t *radio.Tables, settings []layout.Setting, spares []int) []layout.Setting {
	settings, full := slices.Clone(settings), t.Layout().FullPower()
	feasible := func() bool { return t.Coverage(settings).Feasible() }
	var added []int
	for !feasible() {
		heard, dispensable := t.Heard(settings), t.Dispensable(settings)
		best, most := -1, tally{}
		for _, j := range spares {
			var helped tally
			for cell := range t.Hearing(j, full[j]) {
				if !settings[j].On && int(heard[cell]) < t.Need(cell) && !dispensable(cell) {
					helped.add(t.Grid().Rule(cell))
				}
			}
			if helped.compare(most) > 0 {
				best, most = j, helped
			}
		}
		if best < 0 {
			return nil
		}
		settings[best], added = full[best], append(added, best)
	}
	for _, j := range added {
		ap := t.Layout().APs[j]
		least := sort.Search(int(ap.TopLevel()), func(level int) bool {
			settings[j] = ap.Setting(layout.Level(level))
			return feasible()
		})
		settings[j] = ap.Setting(layout.Level(least))
	}
	return settings
}
