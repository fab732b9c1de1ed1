package optimizer

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// moveRack returns the tables with one rack somewhere else.
func moveRack(tb testing.TB, rng *rand.Rand, tables *radio.Tables) *radio.Tables {
	tb.Helper()
	l := tables.Layout().Clone()
	rack := &l.Obstacles[rng.IntN(len(l.Obstacles))]
	rack.X, rack.Y = float64(rng.IntN(int(l.Area.Width-rack.Width))), float64(rng.IntN(int(l.Area.Depth-rack.Depth)))
	moved, err := tables.Update(tb.Context(), l)
	if err != nil {
		tb.Fatal(err)
	}
	return moved
}

func TestSmallFloorsGetTheFewestChanges(t *testing.T) {
	for seed := range uint64(30) {
		tables, marginDB := smallFloor(t, seed), float64(seed%4)
		from := testfloor.RandomSettings(rand.New(rand.NewPCG(seed, 9)), tables.Layout())
		if seed%5 == 0 {
			from[0] = layout.Setting{On: true, PowerDBm: 20}
		}
		limitMW, fewest := optimumMW(t, tables)*radio.MW(marginDB), len(from)
		everyFeasiblePlan(tables, func(settings []layout.Setting) {
			if interferenceMW(t, tables, settings) <= limitMW {
				fewest = min(fewest, layout.CountChanges(from, settings))
			}
		})
		got := mustSearch(t, tables, Options{From: from, MarginDB: marginDB}).Settings
		checkAllowedAndFeasible(t, seed, tables, got)
		if changes, mW := layout.CountChanges(from, got), interferenceMW(t, tables, got); changes != fewest || mW > limitMW*1.0001 {
			t.Errorf("seed %d: %d changes to %g mW, want %d to at most %g", seed, changes, mW, fewest, limitMW)
		}
	}
}

func TestASeriesOfEditsChangesLittleAndDoesNotDrift(t *testing.T) {
	l := testfloor.Load(t, "warehouse-racks")
	l.Area.Grid = 2
	tables, rng := testfloor.Tables(t, l), rand.New(rand.NewPCG(1, 10))
	options := Options{Effort: 0.2, MarginDB: config.DefaultMarginDB}
	result := mustSearch(t, tables, options)
	var changes []int
	for edit := range 11 {
		tables = moveRack(t, rng, tables)
		options.From, options.Warm = result.Settings, result.Best
		result = mustSearch(t, tables, options)
		changes = append(changes, layout.CountChanges(options.From, result.Settings))
		if aboveDB := interferenceDBm(t, tables, result.Settings) - interferenceDBm(t, tables, result.Best); aboveDB > config.DefaultMarginDB+1e-9 {
			t.Errorf("edit %d: %.3f dB above the best plan", edit, aboveDB)
		}
	}
	if slices.Sort(changes); changes[len(changes)/2] > 8 || changes[len(changes)-1] == 0 {
		t.Errorf("the edits changed %v APs", changes)
	}
	cold := mustSearch(t, tables, Options{Effort: 0.2})
	if driftDB := interferenceDBm(t, tables, result.Best) - interferenceDBm(t, tables, cold.Best); driftDB > 0.05 {
		t.Errorf("the warm searches ended %.3f dB above a cold one", driftDB)
	}
}

func TestTheSameFloorKeepsItsPlan(t *testing.T) {
	for seed := range uint64(6) {
		tables := mediumFloor(t, seed)
		options := Options{Effort: 0.02, From: tables.Layout().FullPower(), MarginDB: float64(seed%3) * config.DefaultMarginDB}
		options.From = mustSearch(t, tables, options).Settings
		if again := mustSearch(t, tables, options).Settings; !slices.Equal(again, options.From) {
			t.Errorf("seed %d: %v became %v", seed, options.From, again)
		}
	}
}

func TestASettingThatTheLayoutForbidsIsChangedAlone(t *testing.T) {
	tables := mediumFloor(t, 3)
	options := Options{Effort: 0.02, MarginDB: config.DefaultMarginDB}
	options.From = mustSearch(t, tables, options).Settings
	options.From[4] = layout.Setting{On: true, PowerDBm: 20}
	got := mustSearch(t, tables, options).Settings
	checkAllowedAndFeasible(t, "from 20 dBm", tables, got)
	if changes := layout.CountChanges(options.From, got); changes != 1 {
		t.Errorf("%d changes, want 1", changes)
	}
}
