package placement

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// bare returns an empty floor with the paper's radios and no APs.
func bare(tb testing.TB, width, depth, grid float64) *layout.Layout {
	l := testfloor.Load(tb, "hall-empty").Clone()
	l.APs, l.Area = nil, layout.Area{Width: width, Depth: depth, Grid: grid}
	return l
}

func place(tb testing.TB, l *layout.Layout, options Options) *Result {
	tb.Helper()
	result, err := Place(tb.Context(), l, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// lacking returns how many APs each point lacks, link by link and without tables.
func lacking(l *layout.Layout, redundancy int) (lacks []int) {
	grid, model := radio.NewGrid(l), radio.NewModel(l)
	for cell := range grid.Cells() {
		rule := grid.Rule(cell)
		if rule.Dropped {
			continue
		}
		lack := redundancy
		if rule.Zone >= 0 {
			lack = max(lack, l.Zones[rule.Zone].Redundancy)
		}
		for _, ap := range l.APs {
			if ap.State != layout.StateOff && rule.Hears(model.Link(ap, grid.Point(cell)), ap.MaxPowerDBm) {
				lack--
			}
		}
		lacks = append(lacks, max(lack, 0))
	}
	return lacks
}

func unmet(l *layout.Layout, redundancy int) int {
	return len(slices.DeleteFunc(lacking(l, redundancy), func(lack int) bool { return lack == 0 }))
}

func checkRules(t *testing.T, given *layout.Layout, result *Result, separation float64) {
	t.Helper()
	aps := result.Layout.APs
	if len(aps) != len(given.APs)+result.Added || !slices.Equal(aps[:len(given.APs)], given.APs) {
		t.Fatalf("the layout's own APs changed: %v", aps)
	}
	for j := len(given.APs); j < len(aps); j++ {
		for _, other := range aps[:j] {
			if d := other.Position().Distance(aps[j].Position()); d < separation-1e-9 || d == 0 || other.Name == aps[j].Name {
				t.Errorf("%s is %g m from %s", aps[j].Name, d, other.Name)
			}
		}
		for _, o := range given.Obstacles {
			if o.Base <= aps[j].Height && aps[j].Height <= o.Height && o.Outline().Contains(aps[j].Position()) {
				t.Errorf("%s is in %s", aps[j].Name, o.Name)
			}
		}
	}
}

func TestRandomFloorsKeepTheRules(t *testing.T) {
	added := 0
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 7))
			l := testfloor.Random(rng, testfloor.Size{Width: 50, Depth: 20, APs: int(seed % 3), Obstacles: 4, Zones: 2})
			options := Options{Redundancy: 1 + rng.IntN(3), MinSeparation: float64(rng.IntN(8)), Seed: seed, Effort: 0.01}
			result := place(t, l, options)
			checkRules(t, l, result, options.MinSeparation)
			if want := unmet(result.Layout, options.Redundancy); result.Unmet != want || (want > 0) != (len(result.Warnings()) > 0) {
				t.Errorf("%d points lack APs; the result says %d, and warns %q", want, result.Unmet, result.Warnings())
			}
			added += result.Added
		})
	}
	if added < 8 {
		t.Errorf("only %d APs were added in all, so the floors test little", added)
	}
}

func TestFootprintsAreExact(t *testing.T) {
	for seed := range uint64(5) {
		rng := rand.New(rand.NewPCG(seed, 8))
		l := testfloor.Random(rng, testfloor.Size{Width: 130, Depth: 50, Obstacles: 8, Zones: 2})
		tables, err := radio.Build(t.Context(), l)
		if err != nil {
			t.Fatal(err)
		}
		f, grid := newFloor(tables, Options{}), tables.Grid()
		var candidates []candidate
		for range 6 {
			candidates = append(candidates, candidate{AP: layout.AP{X: l.Area.X + rng.Float64()*130, Y: l.Area.Y + rng.Float64()*50, Radio: f.radio}})
		}
		if candidates, err = f.trace(t.Context(), candidates, func(float64) {}); err != nil || len(candidates) == 0 {
			t.Fatalf("%d candidates, %v", len(candidates), err)
		}
		for _, s := range candidates {
			for cell := range grid.Cells() {
				rule := grid.Rule(cell)
				want := !rule.Dropped && radio.Hears(tables.Model().Link(s.AP, grid.Point(cell)).RxDBm(s.MaxPowerDBm), rule.ThresholdDBm)
				if s.heard.has(cell%grid.Columns, cell/grid.Columns) != want {
					t.Fatalf("seed %d: %v hears %v: want %t", seed, grid.Point(cell), s.Position(), want)
				}
			}
		}
	}
}

func TestMountsAgainstExhaustiveSearch(t *testing.T) {
	const mounts, redundancy, separation = 12, 2, 15
	for seed := range uint64(6) {
		rng, l := rand.New(rand.NewPCG(seed, 9)), bare(t, 90, 30, 6)
		options := Options{Redundancy: redundancy, MinSeparation: separation, Effort: 0.05}
		var lacks [mounts][]int // with each alone, at a redundancy of 1
		for i := range mounts {
			at := geometry.Point{X: 90 * rng.Float64(), Y: 30 * rng.Float64()}
			options.Mounts = append(options.Mounts, Mount{At: at})
			l.APs = []layout.AP{{X: at.X, Y: at.Y, Radio: l.APDefaults}}
			lacks[i] = lacking(l, 1)
		}
		l.APs = nil
		best := []int{1 << 30} // the points that hear nothing, the shortfall, then the APs
		for set := range uint(1 << mounts) {
			shortfall, apart := shortfallOf(set, lacks[:], redundancy), true
			for i, a := range options.Mounts {
				for j, b := range options.Mounts[:i] {
					apart = apart && (set>>i&(set>>j)&1 == 0 || a.At.Distance(b.At) >= separation)
				}
			}
			if score := []int{shortfallOf(set, lacks[:], 1), shortfall, bits.OnesCount(set)}; apart && slices.Compare(score, best) < 0 {
				best = score
			}
		}
		result := place(t, l, options)
		checkRules(t, l, result, separation)
		got := []int{unmet(result.Layout, 1), 0, result.Added}
		for _, lack := range lacking(result.Layout, redundancy) {
			got[1] += lack
		}
		if !slices.Equal(got, best) {
			t.Errorf("seed %d: dark points, shortfall and APs are %v; the best are %v", seed, got, best)
		}
	}
}

func shortfallOf(set uint, lacks [][]int, redundancy int) (shortfall int) {
	for point := range lacks[0] {
		lack := redundancy
		for i := range lacks {
			lack -= int(set>>i&1) * (1 - lacks[i][point])
		}
		shortfall += max(lack, 0)
	}
	return shortfall
}

// An AP reaches 38.8 m, so six cells of 62 × 40 m, with half-diagonals of 36.9 m, will do.
func TestSearchBeatsGreedyAlikeOnAnyCores(t *testing.T) {
	l := bare(t, 186, 80, 4)
	var results []*Result
	for _, cores := range []int{1, 3} {
		before := runtime.GOMAXPROCS(cores)
		results = append(results, place(t, l, Options{MinSeparation: 5, Seed: 3, Effort: 0.02}))
		runtime.GOMAXPROCS(before)
	}
	if results[0].Added > 6 || unmet(results[0].Layout, 1) > 0 {
		t.Error(results[0].Summary())
	}
	if !reflect.DeepEqual(results[0].Layout, results[1].Layout) {
		t.Errorf("one core gives %v, three give %v", results[0].Layout.APs, results[1].Layout.APs)
	}
}

func TestWhatTheLayoutHasAndAsks(t *testing.T) {
	rectangle := func(x, y, width, depth float64) layout.Shape {
		return layout.Shape{X: x, Y: y, Width: width, Depth: depth}
	}
	for _, c := range []struct {
		name         string
		edit         func(*layout.Layout)
		added, unmet int
	}{
		{"covered already", func(l *layout.Layout) { l.APs = []layout.AP{{Name: "a", X: 10, Y: 5, Radio: l.APDefaults}} }, 0, 0},
		{"an AP that is off covers nothing", func(l *layout.Layout) {
			l.APDefaults.State = layout.StateOff
			l.APs = []layout.AP{{Name: "ap-2", X: 1, Y: 1, Radio: l.APDefaults}}
		}, 1, 0},
		{"a redundant zone", func(l *layout.Layout) { l.Zones = []layout.Zone{{Shape: rectangle(0, 0, 2, 2), Redundancy: 3}} }, 3, 0},
		{"a zone heard only from right above, between the lattice", func(l *layout.Layout) {
			l.Area.Grid = 1.1
			l.Zones = []layout.Zone{{Shape: rectangle(3.2, 3.2, 0.2, 0.2), ThresholdDBm: -39.73}}
			l.APDefaults.Height = 2.4
		}, 1, 0},
		{"a zone that nothing satisfies", func(l *layout.Layout) { l.Zones = []layout.Zone{{Shape: rectangle(0, 0, 2, 2), ThresholdDBm: -20}} }, 1, 4},
		{"all ignored", func(l *layout.Layout) { l.Zones = []layout.Zone{{Shape: rectangle(0, 0, 20, 10), Ignore: true}} }, 0, 0},
		{"a sealed wall", func(l *layout.Layout) {
			l.Obstacles = []layout.Obstacle{{Shape: rectangle(8.5, -1, 1, 12), Height: 9, LossDB: 90}}
		}, 2, 0},
		{"above low storage", func(l *layout.Layout) {
			l.Obstacles = []layout.Obstacle{{Shape: rectangle(0, 0, 20, 10), Height: 1.8, LossDB: 1, Walkable: true}}
		}, 1, 0},
		{"no room outside tall storage", func(l *layout.Layout) {
			l.Obstacles = []layout.Obstacle{{Shape: rectangle(0, 0, 20, 10), Height: 3, LossDB: 1, Walkable: true}}
		}, 0, 66},
	} {
		t.Run(c.name, func(t *testing.T) {
			l := bare(t, 20, 10, 2)
			c.edit(l)
			result := place(t, l, Options{MinSeparation: 5, Effort: 0.01})
			checkRules(t, l, result, 5)
			if result.Added != c.added || result.Unmet != c.unmet {
				t.Errorf("added %d and left %d points; want %d and %d", result.Added, result.Unmet, c.added, c.unmet)
			}
		})
	}
}

func TestAnAPHangsInTheMiddleOfWhatItServes(t *testing.T) {
	aps := place(t, bare(t, 20, 10, 2), Options{}).Layout.APs // any position would do
	if len(aps) != 1 || aps[0].Position() != (geometry.Point{X: 10, Y: 5}) {
		t.Errorf("got %v", aps)
	}
}

func TestAHoleComesBeforeRedundancy(t *testing.T) {
	l := bare(t, 30, 10, 2)
	l.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: 26.5, Y: -1, Width: 1, Depth: 12}, Height: 9, LossDB: 90}}
	l.APs = []layout.AP{{Name: "hall", X: 5, Y: 5, Radio: l.APDefaults}}
	mounts := []Mount{{Name: "second in the hall", At: geometry.Point{X: 26, Y: 5}}, {Name: "behind the wall", At: geometry.Point{X: 28, Y: 5}}}
	result := place(t, l, Options{Redundancy: 2, MinSeparation: 5, Mounts: mounts, Effort: 0.2})
	if result.Added != 1 || result.Layout.APs[1].Name != "behind the wall" {
		t.Errorf("got %v", result.Layout.APs)
	}
}

func TestNoAPInAnIgnoredZone(t *testing.T) {
	l := bare(t, 60, 10, 2) // one AP in the middle would do
	l.Zones = []layout.Zone{{Shape: layout.Shape{X: 15, Y: -1, Width: 30, Depth: 12}, Ignore: true}}
	if result := place(t, l, Options{Effort: 0.01}); result.Added != 2 || result.Unmet != 0 {
		t.Errorf("%s %v", result.Summary(), result.Layout.APs)
	}
}

func TestTooManyAPs(t *testing.T) {
	l := bare(t, 60, 2, 1)
	l.Client.ThresholdDBm = -45
	for j := range layout.MaxAPs - 3 {
		l.APs = append(l.APs, layout.AP{X: -100, Y: float64(j), Radio: l.APDefaults})
	}
	if _, err := Place(t.Context(), l, Options{}); err == nil || !strings.Contains(err.Error(), "reaches only 2.0 m") {
		t.Errorf("got %v", err)
	}
}

func TestCancel(t *testing.T) {
	for _, at := range []float64{0, 0.26} { // while tracing, and while searching
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Place(ctx, bare(t, 186, 80, 8), Options{Progress: func(done float64) {
			if done > at {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled at %g: got %v", at, err)
		}
	}
}

// BenchmarkPlace covers reference floors twice, starting without APs.
func BenchmarkPlace(b *testing.B) {
	for _, name := range []string{"hall-rack", "assembly", "warehouse-empty", "warehouse-aisles", "campus"} {
		b.Run(name, func(b *testing.B) {
			l := testfloor.Load(b, name).Clone()
			l.APs = nil
			for b.Loop() {
				result := place(b, l, Options{Redundancy: 2, MinSeparation: 5, Seed: 1})
				b.ReportMetric(float64(result.Added), "APs")
				if result.Unmet > 0 {
					b.Error(result.Summary())
				}
			}
		})
	}
}
