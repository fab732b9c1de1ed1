package steps

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

const restart = 10 * time.Second

func on(powerDBm float64) layout.Setting { return layout.Setting{On: true, PowerDBm: powerDBm} }

func radiosOf(l *layout.Layout, from, to []layout.Setting) []Radio {
	return RadiosOf(l, from, to, restart)
}

func mustFind(tb testing.TB, tables *radio.Tables, radios []Radio) []Step {
	tb.Helper()
	steps, err := Find(tb.Context(), tables, radios, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return steps
}

func dark(steps []Step) int {
	all, _ := DarkPoints(steps...)
	return all
}

func countWrites(steps []Step) (n int) {
	for _, step := range steps {
		n += len(step.Writes)
	}
	return n
}

// oneAtATime makes the raises first, and no bridges.
func oneAtATime(tables *radio.Tables, radios []Radio) []Step {
	var raises, lowerings []Step
	for j, r := range radios {
		if step := (Step{Writes: []Write{{AP: j, Setting: r.To}}}); r.From.Below(r.To) {
			raises = append(raises, step)
		} else if r.To != r.From {
			lowerings = append(lowerings, step)
		}
	}
	steps := slices.Concat(raises, lowerings)
	Assess(tables, radios, steps)
	return steps
}

// replay counts the dark points by their definition, and fails if the steps
// break a limit, miss the target, or cost a point an AP that it needs.
func replay(t *testing.T, tables *radio.Tables, radios []Radio, steps []Step) (darkPoints int) {
	t.Helper()
	now, target := settings(radios, Radio.from), settings(radios, Radio.to)
	before, after := tables.Heard(now), tables.Heard(target)
	for i, step := range steps {
		least := slices.Clone(now) // if some of the writes fail
		for _, w := range step.Writes {
			r := radios[w.AP]
			if w.Setting == now[w.AP] || r.peak(true).Below(w.Setting) || w.Bridge != r.peak(false).Below(w.Setting) && i > 0 && !steps[0].Urgent {
				t.Errorf("step %d writes %+v to %+v, which has %s", i, w, r, now[w.AP])
			}
			now[w.AP], least[w.AP] = w.Setting, least[w.AP].Min(w.Setting)
		}
		sending := slices.Clone(least)
		for j, r := range radios {
			if r.Silence > 0 && slices.ContainsFunc(step.Writes, func(w Write) bool { return radios[w.AP].Device == r.Device }) {
				sending[j] = layout.Setting{}
			}
		}
		atRest := tables.Heard(least)
		if covered := tables.Coverage(least).Covered; covered < min(tables.Coverage(settings(radios, Radio.from)).Covered, tables.Coverage(target).Covered) {
			t.Errorf("after step %d only %d points may be covered", i, covered)
		}
		for cell, heard := range tables.Heard(sending) {
			if heard == 0 && before[cell] > 0 && after[cell] > 0 {
				darkPoints++
			}
			if int(atRest[cell]) < min(int(before[cell]), int(after[cell]), max(tables.Need(cell), 1)) {
				t.Fatalf("after step %d cell %d may hear only %d APs", i, cell, atRest[cell])
			}
		}
	}
	if !slices.Equal(now, target) {
		t.Errorf("the steps end on %v, not on %v", now, target)
	}
	return darkPoints
}

func randomChange(t *testing.T, seed uint64) (*radio.Tables, []Radio) {
	rng := rand.New(rand.NewPCG(seed, 3))
	l := testfloor.Random(rng, testfloor.Size{Width: 90, Depth: 40, APs: 10, Obstacles: 4, Zones: 2})
	l.Area.Grid = 4
	radios := radiosOf(l, l.FullPower(), l.FullPower())
	for j, ap := range l.APs {
		level := func() layout.Setting { return ap.Setting(layout.Level(max(rng.IntN(int(ap.TopLevel())+4)-3, 0))) }
		r := &radios[j]
		r.From, r.To = level(), level()
		switch rng.IntN(8) {
		case 0:
			r.Bridge = level()
		case 1:
			r.From = on(ap.MaxPowerDBm + 2.5)
		case 2, 3:
			r.To = r.From
		}
		if seed%2 == 1 {
			r.Device = j / 2
		}
		r.Silence = []time.Duration{restart, restart, 7 * restart, 0}[(int(seed)/2+r.Device*int(seed%3))%4]
	}
	return testfloor.Tables(t, l), radios
}

func TestStepsAreSafeAndSayWhatTheyDarken(t *testing.T) {
	total, bridges := 0, 0
	for seed := range uint64(300) {
		tables, radios := randomChange(t, seed)
		steps := mustFind(t, tables, radios)
		if got := replay(t, tables, radios, steps); got != dark(steps) {
			t.Errorf("seed %d: %d points go dark, and the steps say %d", seed, got, dark(steps))
		}
		if !reflect.DeepEqual(steps, mustFind(t, tables, radios)) {
			t.Errorf("seed %d gives two answers", seed)
		}
		total += dark(steps)
		for _, step := range steps {
			if slices.ContainsFunc(step.Writes, func(w Write) bool { return w.Bridge }) {
				bridges++
			}
		}
	}
	if total == 0 || bridges < 50 {
		t.Errorf("%d dark points and %d steps with bridges: the test shows little", total, bridges)
	}
}

func TestFromFullPowerToTheBestPlans(t *testing.T) {
	for name, most := range map[string]struct{ dark, writes int }{
		"warehouse-empty": {1, 57}, "warehouse-racks": {663, 51}, "warehouse-redundant": {0, 55}, "warehouse-aisles": {0, 113},
	} {
		t.Run(name, func(t *testing.T) {
			l := testfloor.Load(t, name)
			tables := testfloor.Tables(t, l)
			radios := radiosOf(l, l.FullPower(), testfloor.LoadReference(t, name+".best").Settings())
			steps := mustFind(t, tables, radios)
			if got := replay(t, tables, radios, steps); got > most.dark || countWrites(steps) > most.writes || len(steps) > 6 {
				t.Errorf("%d dark points, %d writes, %d steps; want at most %+v and 6 steps", got, countWrites(steps), len(steps), most)
			}
		})
	}
}

// rackMoves returns the dark points over some seeded moves, in steps and one AP at a time.
func rackMoves(tb testing.TB, l *layout.Layout, moves int) (inSteps, singly int) {
	search := func(tables *radio.Tables, from []layout.Setting) []layout.Setting {
		result, err := optimizer.Search(tb.Context(), tables, optimizer.Options{Seed: 1, From: from, Warm: from, MarginDB: 0.25})
		if err != nil {
			tb.Fatal(err)
		}
		return result.Settings
	}
	from, rng := search(testfloor.Tables(tb, l), nil), rand.New(rand.NewPCG(1, 2))
	for range moves {
		moved := l.Clone()
		o := &moved.Obstacles[rng.IntN(len(moved.Obstacles))]
		o.X = min(max(o.X+30*rng.Float64()-15, 0), l.Area.Width-o.Width)
		o.Y = min(max(o.Y+30*rng.Float64()-15, 0), l.Area.Depth-o.Depth)
		tables := testfloor.Tables(tb, moved)
		radios := radiosOf(moved, from, search(tables, from))
		inSteps, singly = inSteps+dark(mustFind(tb, tables, radios)), singly+dark(oneAtATime(tables, radios))
	}
	return inSteps, singly
}

func demoHall(tb testing.TB) *layout.Layout {
	l, err := layout.Load("../../sim/demo/hall.toml")
	if err != nil {
		tb.Fatal(err)
	}
	return l
}

func TestRackMovesDarkenFarLessThanOneAPAtATime(t *testing.T) {
	if inSteps, singly := rackMoves(t, demoHall(t), 20); singly == 0 || 5*inSteps > singly {
		t.Errorf("%d dark points, and %d with one AP at a time", inSteps, singly)
	}
}

// corridor has APs in a row, 24 m apart. One reaches 9 m at −5 dBm, 16 m at 0 dBm and 39 m at 7 dBm.
func corridor(t *testing.T, aps int, zones ...layout.Zone) *radio.Tables {
	l := testfloor.Load(t, "hall-empty").Clone()
	l.Area, l.APs, l.Zones = layout.Area{Width: 24 * float64(aps), Depth: 4, Grid: 2}, nil, zones
	for j := range aps {
		l.APs = append(l.APs, layout.AP{Name: string(rune('a' + j)), X: 12 + 24*float64(j), Y: 2, Radio: l.APDefaults})
	}
	return testfloor.Tables(t, l)
}

func critical(x, width float64) layout.Zone {
	return layout.Zone{Name: "route", Shape: layout.Shape{X: x, Width: width, Depth: 4}, Critical: true}
}

func wantWrites(t *testing.T, steps []Step, want ...[]Write) {
	t.Helper()
	var got [][]Write
	for _, step := range steps {
		got = append(got, step.Writes)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

var off layout.Setting

func TestASpareBridgesAndGoesOffLast(t *testing.T) {
	tables := corridor(t, 2)
	radios := radiosOf(tables.Layout(), []layout.Setting{on(7), off}, []layout.Setting{on(6), off})
	steps := mustFind(t, tables, radios)
	wantWrites(t, steps, []Write{{1, on(7), true}}, []Write{{AP: 0, Setting: on(6)}}, []Write{{AP: 1}})
	if dark(steps) > 0 || steps[0].Duration != restart || steps[2].Duration != 0 {
		t.Errorf("got %+v", steps)
	}

	radios[1].Bridge = off
	steps = mustFind(t, tables, radios)
	wantWrites(t, steps, []Write{{AP: 0, Setting: on(6)}})
	if points := tables.Coverage([]layout.Setting{on(6), off}).Covered; dark(steps) != points || steps[0].Dark[0].M2Seconds != float64(points*4*10) {
		t.Errorf("%d dark points and %g m²·s, for %d points", dark(steps), steps[0].Dark[0].M2Seconds, points)
	}
}

func TestInstantChangesNeedNoBridge(t *testing.T) {
	tables := corridor(t, 3)
	radios := radiosOf(tables.Layout(), []layout.Setting{on(7), off, on(7)}, []layout.Setting{off, on(7), off})
	for j := range radios {
		radios[j].Silence = 0
	}
	wantWrites(t, mustFind(t, tables, radios), []Write{{AP: 1, Setting: on(7)}}, []Write{{AP: 0}, {AP: 2}})
}

func TestACriticalZoneIsSparedAtTheCostOfMorePoints(t *testing.T) {
	// Either AP can cover for the other only while it is at full power, so the second to fall darkens its end.
	from, to := []layout.Setting{on(7), on(7)}, []layout.Setting{on(3), on(-2)}
	for _, x := range []float64{0, 42} {
		tables := corridor(t, 2, critical(x, 6))
		if all, critical := DarkPoints(mustFind(t, tables, radiosOf(tables.Layout(), from, to))...); all == 0 || critical > 0 {
			t.Errorf("with a zone at x = %g: %d dark points, %d of them critical", x, all, critical)
		}
	}
}

func TestAHoleIsClosedInTheFirstStep(t *testing.T) {
	tables := corridor(t, 3)
	from, to := []layout.Setting{on(0), off, on(0)}, []layout.Setting{on(7), off, on(0)}
	radios := radiosOf(tables.Layout(), from, to)
	steps := mustFind(t, tables, radios)
	wantWrites(t, steps, []Write{{1, on(7), true}}, []Write{{AP: 0, Setting: on(7)}}, []Write{{AP: 1}})
	if !steps[0].Urgent || dark(steps) > 0 {
		t.Errorf("with a spare: %+v", steps)
	}

	radios[1].Bridge = off
	steps = mustFind(t, tables, radios)
	wantWrites(t, steps, []Write{{AP: 0, Setting: on(7)}})
	if !steps[0].Urgent || dark(steps) == 0 {
		t.Errorf("without a spare: %+v", steps)
	}

	if steps = mustFind(t, corridor(t, 3, critical(0, 6)), radios); steps[0].Urgent {
		t.Errorf("a critical zone is darkened in haste for a hole outside of it: %+v", steps)
	}

	radios[1].From, radios[1].To = on(0), on(0)
	radios[0].From = on(-2)
	relying := dark(mustFind(t, tables, radios))
	radios[1].Restarting = true
	if steps = mustFind(t, tables, radios); !steps[0].Urgent || dark(steps) <= relying {
		t.Errorf("a radio that restarts is counted on, or waited for: %+v", steps)
	}
}

func TestADeviceWithTwoRadiosRestartsOnce(t *testing.T) {
	tables := corridor(t, 4)
	radios := radiosOf(tables.Layout(), []layout.Setting{on(0), on(7), on(7), on(7)}, []layout.Setting{on(1), on(7), on(7), on(0)})
	radios[3].Device = 0
	wantWrites(t, mustFind(t, tables, radios), []Write{{AP: 0, Setting: on(1)}, {AP: 3, Setting: on(0)}})

	// Switching one radio on silences the other, which is all that these points hear.
	tables = corridor(t, 2)
	radios = radiosOf(tables.Layout(), []layout.Setting{on(7), off}, []layout.Setting{on(7), on(0)})
	radios[1].Device = 0
	if got, want := dark(mustFind(t, tables, radios)), tables.Coverage([]layout.Setting{on(7), off}).Covered; got != want {
		t.Errorf("%d dark points, want %d", got, want)
	}
}

func TestFindEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	tables, radios := randomChange(t, 1)
	if _, err := Find(ctx, tables, radios, 1); err == nil {
		t.Error("no error")
	}
}

func TestSparesAreAddedAtTheLeastPowerThatWillDo(t *testing.T) {
	tables := corridor(t, 5)
	from := []layout.Setting{on(0), off, off, off, on(0)}
	got := AddSpares(tables, from, []int{1, 2, 3})
	if got == nil || !tables.Coverage(got).Feasible() || got[0] != from[0] || got[4] != from[4] {
		t.Fatalf("got %v", got)
	}
	for j := 1; j <= 3; j++ {
		less := slices.Clone(got)
		if less[j].PowerDBm--; got[j].On && tables.Coverage(less).Feasible() {
			t.Errorf("%v would do as well as %v", less, got)
		}
	}
	if got := AddSpares(tables, []layout.Setting{on(0), off, off, off, off}, []int{1}); got != nil {
		t.Errorf("got %v from a spare that cannot reach", got)
	}
}

func TestALayoutTellsDevicesAndRadarChecks(t *testing.T) {
	l := &layout.Layout{APs: []layout.AP{
		{X: 1, Band: layout.Band2GHz}, {X: 2, Band: layout.Band5GHz, Channel: 36}, {X: 1, Band: layout.Band5GHz, Channel: 100}, {X: 3, Band: layout.Band5GHz},
	}}
	for j := range l.APs {
		l.APs[j].PowerStepDB = 1
	}
	var devices []int
	var silences []time.Duration
	for _, r := range radiosOf(l, l.FullPower(), l.FullPower()) {
		devices, silences = append(devices, r.Device), append(silences, r.Silence)
	}
	if !slices.Equal(devices, []int{0, 1, 0, 3}) || !slices.Equal(silences, []time.Duration{restart, restart, 7 * restart, 7 * restart}) {
		t.Errorf("devices %v, silences %v", devices, silences)
	}
}

func TestASmallChangeIsWorkedOutOnItsPartOfTheFloor(t *testing.T) {
	l, from := testfloor.Load(t, "campus"), testfloor.LoadReference(t, "campus.best").Settings()
	l.Area.Grid = 4
	to, ap := slices.Clone(from), slices.IndexFunc(from, func(s layout.Setting) bool { return s.On && s.PowerDBm < 5 })
	to[ap].PowerDBm++
	tables, radios := testfloor.Tables(t, l), radiosOf(l, from, to)
	points := 0
	for _, k := range newChange(floor{tables}, withNearBridges(floor{tables}, radios)).classes {
		points += k.points
	}
	if points == 0 || points > tables.Grid().Cells()/5 {
		t.Errorf("the change looks at %d of %d points", points, tables.Grid().Cells())
	}
	if steps := mustFind(t, tables, radios); replay(t, tables, radios, steps) != dark(steps) || dark(steps) > dark(oneAtATime(tables, radios)) {
		t.Errorf("the steps %v darken %d points", steps, dark(steps))
	}
}
