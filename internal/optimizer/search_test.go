package optimizer

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func mustSearch(tb testing.TB, tables *radio.Tables, options Options) Result {
	tb.Helper()
	result, err := Search(tb.Context(), tables, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func interferenceMW(tb testing.TB, tables *radio.Tables, settings []layout.Setting) float64 {
	tb.Helper()
	mW, err := tables.InterferenceMW(tb.Context(), settings)
	if err != nil {
		tb.Fatal(err)
	}
	return mW
}

func interferenceDBm(tb testing.TB, tables *radio.Tables, settings []layout.Setting) float64 {
	tb.Helper()
	return radio.DBm(interferenceMW(tb, tables, settings))
}

func referenceTables(tb testing.TB, name string) *radio.Tables {
	tb.Helper()
	return testfloor.Tables(tb, testfloor.Load(tb, name))
}

// smallFloor has few enough plans to score every one.
func smallFloor(tb testing.TB, seed uint64) *radio.Tables {
	tb.Helper()
	rng := rand.New(rand.NewPCG(seed, 5))
	l := testfloor.Random(rng, testfloor.Size{Width: 60, Depth: 12, APs: 2 + rng.IntN(3), Obstacles: rng.IntN(4), Zones: rng.IntN(3)})
	l.Area.Grid = 3
	return testfloor.Tables(tb, l)
}

// mediumFloor has too many plans to try them all.
func mediumFloor(tb testing.TB, seed uint64) *radio.Tables {
	tb.Helper()
	l := testfloor.Random(rand.New(rand.NewPCG(seed, 6)), testfloor.Size{Width: 90, Depth: 50, APs: 16, Obstacles: 8, Zones: 3})
	l.Area.Grid = 2
	return testfloor.Tables(tb, l)
}

// everyFeasiblePlan uses nothing of the optimizer.
func everyFeasiblePlan(tables *radio.Tables, visit func([]layout.Setting)) {
	aps := tables.Layout().APs
	settings := make([]layout.Setting, len(aps))
	var choose func(j int)
	choose = func(j int) {
		if j == len(aps) {
			if tables.Coverage(settings).Feasible() {
				visit(settings)
			}
			return
		}
		for level := aps[j].BottomLevel(); level <= aps[j].TopLevel(); level++ {
			settings[j] = aps[j].Setting(level)
			choose(j + 1)
		}
	}
	choose(0)
}

func optimumMW(tb testing.TB, tables *radio.Tables) float64 {
	tb.Helper()
	least := math.Inf(1)
	everyFeasiblePlan(tables, func(settings []layout.Setting) { least = min(least, interferenceMW(tb, tables, settings)) })
	return least
}

func checkAllowedAndFeasible(t *testing.T, label any, tables *radio.Tables, settings []layout.Setting) {
	t.Helper()
	for j, ap := range tables.Layout().APs {
		if _, allowed := ap.Level(settings[j]); !allowed {
			t.Errorf("%v: %s may not be %s", label, ap.Name, settings[j])
		}
	}
	if coverage := tables.Coverage(settings); !coverage.Feasible() {
		t.Errorf("%v: not feasible: %+v", label, coverage)
	}
}

func TestHallsGetTheOptimum(t *testing.T) {
	for _, name := range []string{"hall-empty", "hall-rack", "hall-racks-90"} {
		got, want := mustSearch(t, referenceTables(t, name), Options{}), testfloor.LoadReference(t, name+".best")
		if !slices.Equal(got.Settings, want.Settings()) {
			t.Errorf("%s: got %v, want %v", name, got.Settings, want.Settings())
		}
	}
}

func TestSmallFloorsGetTheOptimum(t *testing.T) {
	for seed := range uint64(40) {
		tables := smallFloor(t, seed)
		want := optimumMW(t, tables)
		p := mustProblem(t, tables)
		evolved, _, err := evolve(t.Context(), p, newRun(t.Context(), Options{Effort: 0.02}), nil)
		if err != nil {
			t.Fatal(err)
		}
		for way, settings := range map[string][]layout.Setting{"solved": mustSearch(t, tables, Options{}).Settings, "evolved": p.settings(evolved)} {
			checkAllowedAndFeasible(t, seed, tables, settings)
			if got := interferenceMW(t, tables, settings); got > want*1.0001 {
				t.Errorf("seed %d: %s to %g mW, but %g is possible", seed, way, got, want)
			}
		}
	}
}

// With few APs and a low target, coverage comes in steps too large for a price to steer.
func TestEvolutionFindsTheOptimumOfLumpyFloors(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 5))
		l := testfloor.Random(rng, testfloor.Size{Width: 70, Depth: 30, APs: 5 + rng.IntN(3), Obstacles: rng.IntN(6), Zones: rng.IntN(3)})
		l.Area.Grid, l.Coverage.Target = 2, []float64{0.99, 0.95, 0.9, 0.8, 0.6}[seed%5]
		p := mustProblem(t, testfloor.Tables(t, l))
		solved, solveErr := solve(t.Context(), p)
		evolved, _, evolveErr := evolve(t.Context(), p, newRun(t.Context(), Options{Effort: 0.2}), nil)
		if err := errors.Join(solveErr, evolveErr); err != nil {
			t.Fatal(err)
		}
		if got, want := interferenceMW(t, p.tables, p.settings(evolved)), interferenceMW(t, p.tables, p.settings(solved)); got > want*1.002 {
			t.Errorf("seed %d: evolved to %g mW, but %g is possible", seed, got, want)
		}
	}
}

// The benchmarks hold every reference layout to its target, at full effort.
func TestWarehouseComesNearTheBestKnown(t *testing.T) {
	for name, toleranceDB := range map[string]float64{"warehouse-racks": 0.05, "warehouse-racks-95": 0.2} {
		tables := referenceTables(t, name)
		got := interferenceDBm(t, tables, mustSearch(t, tables, Options{Seed: 1, Effort: 0.25}).Settings)
		if best := testfloor.LoadReference(t, name+".best").InterferenceDBm; got > best+toleranceDB {
			t.Errorf("%s: %.3f dBm, and the best known is %.3f", name, got, best)
		}
	}
}

func TestMethodsRankAsInThePaper(t *testing.T) {
	l := testfloor.Load(t, "warehouse-racks")
	l.Area.Grid = 5
	tables, worse := testfloor.Tables(t, l), math.Inf(1)
	for _, method := range []Method{Full, RTPC, Paper, GATPC} {
		got := interferenceDBm(t, tables, mustSearch(t, tables, Options{Method: method, Effort: 0.1}).Settings)
		if got >= worse {
			t.Errorf("%s gives %.2f dBm, no better than the %.2f before it", method, got, worse)
		}
		worse = got
	}
}

func TestEveryMethodHonoursTheLayout(t *testing.T) {
	for seed := range uint64(12) {
		tables := mediumFloor(t, seed)
		for _, method := range []Method{Full, RTPC, Paper, GATPC} {
			checkAllowedAndFeasible(t, []any{seed, method}, tables, mustSearch(t, tables, Options{Method: method, Seed: seed, Effort: 0.02}).Settings)
		}
	}
}

func TestNoAPOfAPlanCanGoLower(t *testing.T) {
	for seed := range uint64(6) {
		tables := mediumFloor(t, seed)
		settings := mustSearch(t, tables, Options{Effort: 0.01}).Settings
		for j, ap := range tables.Layout().APs {
			if level, _ := ap.Level(settings[j]); level > ap.BottomLevel() {
				lower := slices.Clone(settings)
				if lower[j] = ap.Setting(level - 1); tables.Coverage(lower).Feasible() {
					t.Errorf("seed %d: %s can go below %s", seed, ap.Name, settings[j])
				}
			}
		}
	}
}

func TestFloorsThatLeaveNoChoice(t *testing.T) {
	everyAP := func(change func(*layout.AP)) func(*layout.Layout) {
		return func(l *layout.Layout) {
			for j := range l.APs {
				change(&l.APs[j])
			}
		}
	}
	for name, change := range map[string]func(*layout.Layout){
		"all off":        everyAP(func(ap *layout.AP) { ap.State = layout.StateOff }),
		"all pinned":     everyAP(func(ap *layout.AP) { ap.State, ap.MinPowerDBm = layout.StateOn, ap.MaxPowerDBm }),
		"none heard":     everyAP(func(ap *layout.AP) { ap.AttenuationDB = 90 }),
		"all in a place": everyAP(func(ap *layout.AP) { ap.X, ap.Y = 5, 5 }),
		"no points": func(l *layout.Layout) {
			l.Zones = []layout.Zone{{Shape: layout.Shape{Width: 500, Depth: 500}, Ignore: true}}
		},
	} {
		l := testfloor.Load(t, "warehouse-racks-95")
		l.Area.Grid = 3
		change(l)
		tables := testfloor.Tables(t, l)
		for _, options := range []Options{{From: l.FullPower()}, {Method: Paper}} {
			options.Effort = 0.002
			checkAllowedAndFeasible(t, name, tables, mustSearch(t, tables, options).Settings)
		}
	}
}

func TestOneAPServesAHallThatItCanCover(t *testing.T) {
	l := farReaching(t, 1).Layout().Clone()
	l.Area.Width, l.Area.Depth, l.Area.Grid, l.Obstacles = 150, 120, 3, nil
	tables := testfloor.Tables(t, l)
	leastDBm := math.Inf(1)
	for j, ap := range l.APs {
		settings := make([]layout.Setting, len(l.APs))
		for level := ap.TopLevel(); level > 0; level-- {
			if settings[j] = ap.Setting(level); tables.Coverage(settings).Feasible() {
				leastDBm = min(leastDBm, settings[j].PowerDBm)
			}
		}
	}
	on := slices.DeleteFunc(mustSearch(t, tables, Options{}).Settings, func(s layout.Setting) bool { return !s.On })
	if len(on) != 1 || on[0].PowerDBm != leastDBm {
		t.Errorf("got %v, want one AP at %g dBm", on, leastDBm)
	}
}

func TestASeedGivesOnePlanOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	l := testfloor.Load(t, "warehouse-racks-95")
	l.Area.Grid = 5
	for _, options := range []Options{{From: l.FullPower(), MarginDB: 0.25}, {Method: Paper}, {Method: RTPC}} {
		plan := func(cores int, seed uint64) []layout.Setting {
			runtime.GOMAXPROCS(cores)
			options.Seed, options.Effort = seed, 0.02
			return mustSearch(t, testfloor.Tables(t, l), options).Settings
		}
		want := plan(1, 7)
		if got := plan(5, 7); !slices.Equal(got, want) {
			t.Errorf("%q: five cores give %v, one gives %v", options.Method, got, want)
		}
		if slices.Equal(plan(2, 8), want) {
			t.Errorf("%q ignores the seed", options.Method)
		}
	}
}

func TestASearchCanBeCancelled(t *testing.T) {
	for _, method := range []Method{GATPC, Paper} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Search(ctx, mediumFloor(t, 1), Options{Method: method, Effort: 0.1, Progress: func(float64) { cancel() }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

func TestATimeLimitGivesAFeasiblePlan(t *testing.T) {
	tables := mediumFloor(t, 2)
	for _, method := range []Method{GATPC, Paper} {
		// Without the limit this would take days.
		options := Options{Method: method, Effort: 1e6, TimeLimit: time.Millisecond, From: tables.Layout().FullPower()}
		checkAllowedAndFeasible(t, method, tables, mustSearch(t, tables, options).Settings)
	}
}

func TestSearchRefusesNonsense(t *testing.T) {
	tables := referenceTables(t, "hall-rack")
	for want, options := range map[string]Options{
		"unknown method":  {Method: "best"},
		"effort NaN":      {Effort: math.NaN()},
		"margin -1":       {MarginDB: -1},
		"is negative":     {TimeLimit: -time.Second},
		"given for 4 APs": {From: []layout.Setting{{}}},
	} {
		if _, err := Search(t.Context(), tables, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
