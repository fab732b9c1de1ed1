package study

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func build(t *testing.T, l *layout.Layout) *radio.Tables {
	t.Helper()
	tables, err := radio.Build(t.Context(), l)
	if err != nil {
		t.Fatal(err)
	}
	return tables
}

// coarseHall is the paper's hall with few points.
func coarseHall(t *testing.T) *layout.Layout {
	l := testfloor.Load(t, "hall-empty").Clone()
	l.Area.Grid = 3
	return l
}

func run(t *testing.T, s Study, l *layout.Layout) *Result {
	t.Helper()
	done := 0.0
	result, err := s.Run(t.Context(), build(t, l), func(now float64) { done = now })
	if err != nil {
		t.Fatal(err)
	}
	if done != 1 {
		t.Errorf("progress ended at %g", done)
	}
	return result
}

// column returns a key's numbers, with −Inf where there is none.
func column(r *Result, key string) (values []float64) {
	for _, row := range r.Rows {
		switch value := row[slices.IndexFunc(row, func(c Cell) bool { return c.Key == key })].Value.(type) {
		case float64:
			values = append(values, value)
		case int:
			values = append(values, float64(value))
		default:
			values = append(values, math.Inf(-1))
		}
	}
	return values
}

func near(got, want []float64, tolerance float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return a == b || math.Abs(a-b) <= tolerance })
}

func TestSchemesMatchTheReference(t *testing.T) {
	got := column(run(t, &Schemes{Runs: 3, Seed: 1, Effort: 0.02}, testfloor.Load(t, "hall-rack")), "interference_dbm")
	want := testfloor.LoadReference(t, "hall-rack.best")
	full, rtpc, paper, gatpc := got[0], got[1], got[2], got[3]
	if !near([]float64{full, gatpc}, []float64{want.FullPowerInterferenceDBm, want.InterferenceDBm}, 0.01) || gatpc > paper || paper >= rtpc || rtpc >= full {
		t.Errorf("full, rtpc, paper and gatpc give %v", got)
	}
}

func TestExposureCountsAsTablesDo(t *testing.T) {
	shadowed := 0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		l := testfloor.Random(rng, testfloor.Size{Width: 90, Depth: 30, APs: 4, Obstacles: 3, Zones: 2})
		tables, rack := build(t, l), Rack{Length: 20, Width: 3, Height: 1 + 8*rng.Float64(), LossDB: 20 * rng.Float64()}
		e, err := newExposure(t.Context(), tables, rack.LossDB)
		if err != nil {
			t.Fatal(err)
		}
		for i := range 6 {
			o := rack.anywhere(l.Area, rng)
			if i%2 == 0 { // with its faces on grid points
				cell, _ := tables.Grid().Nearest(o.Outline()[0])
				o.X, o.Y = tables.Grid().Point(cell).X, tables.Grid().Point(cell).Y
			}
			with := l.Clone()
			with.Obstacles = append(with.Obstacles, o)
			want := build(t, with).Coverage(with.FullPower())
			if points, reachable := e.with(o); points != want.Points || reachable != want.Reachable {
				t.Fatalf("seed %d, %+v: %d of %d points are reachable; want %+v", seed, o, reachable, points, want.Tally)
			}
			if want.Points-want.Reachable > e.before.Points-e.before.Reachable {
				shadowed++
			}
		}
	}
	if shadowed < 20 {
		t.Errorf("only %d racks took a point out of reach, so the floors test little", shadowed)
	}
}

func TestQualificationTriesEveryPosition(t *testing.T) {
	l, targets := coarseHall(t), []float64{0.95, 0.98, 1}
	result := run(t, &Qualification{Rack: PaperRack(), Targets: targets}, l)
	for key, shape := range map[string]layout.Shape{"along_x_ratio": {Width: 20, Depth: 3}, "along_y_ratio": {Width: 3, Depth: 20}} {
		want, positions := make([]float64, len(targets)), 0.0
		for shape.X = 0; shape.X+shape.Width <= 102; shape.X += 3 {
			for shape.Y = 0; shape.Y+shape.Depth <= 24; shape.Y += 3 {
				with := l.Clone()
				with.Obstacles = []layout.Obstacle{{Shape: shape, Height: 9, LossDB: 7.37}}
				coverage := build(t, with).Coverage(with.FullPower()).Ratio()
				positions++
				for k, target := range targets {
					if coverage >= target {
						want[k]++
					}
				}
			}
		}
		for k := range want {
			want[k] /= positions
		}
		if got := column(result, key); !near(got, want, 1e-6) {
			t.Errorf("%s is %v; want %v", key, got, want)
		}
	}
}

func TestRacksStayOnANarrowFloor(t *testing.T) {
	area, rng := layout.Area{X: -7, Y: 100, Width: 5, Depth: 30}, rand.New(rand.NewPCG(1, 1))
	for range 50 {
		if box := PaperRack().anywhere(area, rng).Outline().Bounds(); !area.Bounds().Contains(box.Min) || !area.Bounds().Contains(box.Max) {
			t.Fatalf("a rack at %v", box)
		}
	}
}

func TestSensitivity(t *testing.T) {
	s := &Sensitivity{Rack: PaperRack(), Racks: []int{2, 0}, Targets: []float64{1, 0.5, 0.9}, Runs: 4}
	result := run(t, s, coarseHall(t))
	dBms := column(result, "interference_dbm")
	if !slices.IsSorted(dBms[:3]) || !slices.IsSorted(dBms[3:]) || !math.IsInf(dBms[0], -1) || dBms[2] == dBms[5] {
		t.Errorf("interference should rise with the target from none, and depend on the racks: %v", dBms)
	}
	if off := column(result, "aps_off")[:3]; !slices.Equal(off, []float64{3, 2, 2}) {
		t.Errorf("APs off in the empty hall: %v", off)
	}
	if least, most := column(result, "least_interference_dbm")[5], column(result, "most_interference_dbm")[5]; least >= dBms[5] || dBms[5] >= most {
		t.Errorf("runs with racks should differ: %g, mean %g, %g", least, dBms[5], most)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again := run(t, s, coarseHall(t)); !reflect.DeepEqual(again.Rows, result.Rows) {
		t.Error("one core gives other rows")
	}
}

func TestTheSampleDoesTheWorkOfAScore(t *testing.T) {
	tables, want := build(t, testfloor.Load(t, "hall-rack")), testfloor.LoadReference(t, "hall-rack.best")
	for _, cells := range []int{tables.Grid().Cells(), 3 * tables.Grid().Cells(), 600} {
		s := sample{tables, want.Settings(), cells}
		mW, err := s.score(t.Context())
		if got := radio.DBm(mW / s.plans()); err != nil || math.Abs(got-want.InterferenceDBm) > 0.1 {
			t.Errorf("%d cells give %g dBm for a plan, %v; want %g", cells, got, err, want.InterferenceDBm)
		}
	}
}

func TestSpeedupLabelsItsEstimates(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	var got [][3]any
	for _, row := range run(t, &Speedup{Effort: 0.01}, coarseHall(t)).Rows {
		got = append(got, [3]any{row[0].Value, row[1].Value, row[4].Value})
	}
	if want := [][3]any{{false, 1, true}, {false, 3, true}, {true, 1, false}, {true, 3, false}}; !slices.Equal(got, want) || runtime.GOMAXPROCS(0) != 3 {
		t.Errorf("tables, cores and estimate are %v, and %d cores are left", got, runtime.GOMAXPROCS(0))
	}
}

// Two rooms of 6 points each; one has a spare AP.
func TestFailures(t *testing.T) {
	l := coarseHall(t)
	l.Area = layout.Area{Width: 10, Depth: 2, Grid: 2}
	l.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: 4.5, Y: -1, Width: 1, Depth: 4}, Height: 9, LossDB: 90}}
	l.Zones = []layout.Zone{{Shape: layout.Shape{X: 9, Width: 1, Depth: 2}, Critical: true}}
	l.APs = []layout.AP{{Name: "west", X: 1, Radio: l.APDefaults}, {Name: "spare", X: 3, Radio: l.APDefaults}, {Name: "east", X: 8, Radio: l.APDefaults}}
	from := []layout.Setting{{On: true, PowerDBm: -5}, {}, {On: true, PowerDBm: -5}}
	result := run(t, &Failures{Search: optimizer.Options{From: from}}, l)
	for key, want := range map[string][]float64{
		"lost_m2": {24, 0, 24}, "healed_lost_m2": {0, 0, 24}, "aps_changed": {1, 0, 0},
		"coverage_ratio": {0.5, 1, 0.5}, "healed_coverage_ratio": {1, 1, 0.5}, "healed_critical_points_missed": {0, 0, 2},
	} {
		if got := column(result, key); !slices.Equal(got, want) {
			t.Errorf("%s is %v; want %v", key, got, want)
		}
	}

	l.APs = l.APs[:1]
	if got := column(run(t, &Failures{}, l), "healed_coverage_ratio"); !slices.Equal(got, []float64{0}) {
		t.Errorf("without the only AP, coverage is %v", got)
	}
}

func TestEveryStudyStopsWhenCancelled(t *testing.T) {
	targets := []float64{1}
	for _, s := range []Study{
		&Schemes{Runs: maxRuns}, &Qualification{Rack: PaperRack(), Targets: targets}, &Speedup{}, &Failures{},
		&Sensitivity{Rack: PaperRack(), Racks: []int{1}, Targets: targets, Runs: maxRuns},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := s.Run(ctx, build(t, coarseHall(t)), func(float64) { cancel() }); !errors.Is(err, context.Canceled) {
			t.Errorf("%T: got %v", s, err)
		}
		cancel()
	}
}
