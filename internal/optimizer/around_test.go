package optimizer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/testfloor"
)

func TestEditsAreWhereAPsAndObstaclesDiffer(t *testing.T) {
	was := testfloor.Load(t, "warehouse-racks")
	rack, ap := was.Obstacles[2].Outline().Bounds(), geometry.Box{Min: was.APs[7].Position(), Max: was.APs[7].Position()}
	for name, c := range map[string]struct {
		edit func(*layout.Layout)
		want []geometry.Box
	}{
		"reordered":    {func(l *layout.Layout) { slices.Reverse(l.Obstacles) }, nil},
		"rack removed": {func(l *layout.Layout) { l.Obstacles = slices.Delete(l.Obstacles, 2, 3) }, []geometry.Box{rack}},
		"AP off":       {func(l *layout.Layout) { l.APs[7].State = layout.StateOff }, []geometry.Box{ap, ap}},
		"and the rule": {func(l *layout.Layout) { l.APs[7].State, l.Coverage.Redundancy = layout.StateOff, 2 }, nil},
	} {
		is := was.Clone()
		c.edit(is)
		if got := edits(was, is); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestASearchAroundAnEditLeavesTheRestAlone(t *testing.T) {
	for _, target := range []float64{1, 0.97} {
		l := testfloor.Load(t, "campus")
		l.Area.Grid, l.Coverage.Target = 8, target
		tables, rng := testfloor.Tables(t, l), rand.New(rand.NewPCG(1, 11))
		options := Options{Effort: 0.03, MarginDB: config.DefaultMarginDB}
		result := mustSearch(t, tables, options)
		firstDBm := interferenceDBm(t, tables, result.Best)
		for edit := range 3 {
			options.From, options.Warm, options.WarmLayout = result.Settings, result.Best, tables.Layout()
			tables = moveRack(t, rng, tables)
			places := edits(options.WarmLayout, tables.Layout())
			result = mustSearch(t, tables, options)
			checkAllowedAndFeasible(t, edit, tables, result.Settings)
			checkAllowedAndFeasible(t, edit, tables, result.Best)
			for j, ap := range l.APs {
				near := slices.ContainsFunc(places, func(b geometry.Box) bool {
					return b.Grow(200).Overlaps(geometry.Box{Min: ap.Position(), Max: ap.Position()})
				})
				if !near && (result.Best[j] != options.Warm[j] || result.Settings[j] != options.From[j]) {
					t.Errorf("target %g, edit %d: %s changed, far from %v", target, edit, ap.Name, places)
				}
			}
			bestDBm := interferenceDBm(t, tables, result.Best)
			if aboveDB := interferenceDBm(t, tables, result.Settings) - bestDBm; aboveDB > options.MarginDB+1e-9 || bestDBm > firstDBm+0.05 {
				t.Errorf("target %g, edit %d: %.3f dB above a best of %.3f dBm, which was %.3f", target, edit, aboveDB, bestDBm, firstDBm)
			}
		}
	}
}

func TestAHoleFarFromTheEditsIsClosedToo(t *testing.T) {
	l := testfloor.Load(t, "campus")
	l.Area.Grid = 8
	edited := l.Clone()
	edited.Obstacles[0].X++
	tables, allOff := testfloor.Tables(t, edited), make([]layout.Setting, len(l.APs))
	got := mustSearch(t, tables, Options{Effort: 0.02, From: allOff, Warm: allOff, WarmLayout: l})
	checkAllowedAndFeasible(t, "from all off", tables, got.Settings)
}
