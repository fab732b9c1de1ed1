package radio_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func fieldOf(tb testing.TB, tables *radio.Tables, settings []layout.Setting) *radio.Field {
	tb.Helper()
	field, err := tables.Field(tb.Context(), settings)
	if err != nil {
		tb.Fatal(err)
	}
	return field
}

func updated(tb testing.TB, tables *radio.Tables, l *layout.Layout) *radio.Tables {
	tb.Helper()
	tables, err := tables.Update(tb.Context(), l)
	if err != nil {
		tb.Fatal(err)
	}
	return tables
}

// checkTouchUp compares the field of some tables with that of new ones, and reports
// whether it was touched up.
func checkTouchUp(t *testing.T, tables *radio.Tables, settings []layout.Setting) bool {
	t.Helper()
	original := tables.Original()
	got, want := fieldOf(t, tables, settings), fieldOf(t, testfloor.Tables(t, tables.Layout()), settings)
	if !slices.Equal(got.Status, want.Status) || !slices.Equal(got.Heard, want.Heard) || len(got.CoChannelMW) != len(want.CoChannelMW) {
		t.Fatal("the statuses, the counts or the layers differ")
	}
	// A tile that is painted by itself has other parabolas, and patterns bend these most.
	tolerance := 0.005
	if len(tables.Layout().Antennas) > 0 {
		tolerance = 0.03
	}
	for name, layer := range map[string][2][]float32{
		"signal": {got.SignalMW, want.SignalMW}, "interference": {got.InterferenceMW, want.InterferenceMW}, "co-channel": {got.CoChannelMW, want.CoChannelMW},
	} {
		var gotSum, wantSum float64
		for cell, mW := range layer[1] {
			if math.Abs(float64(layer[0][cell]-mW)) > tolerance*float64(mW) || got.Serving[cell] != want.Serving[cell] {
				t.Fatalf("cell %d has %g mW of %s with AP %d serving, want %g with %d", cell, layer[0][cell], name, got.Serving[cell], mW, want.Serving[cell])
			}
			gotSum, wantSum = gotSum+float64(layer[0][cell]), wantSum+float64(mW)
		}
		if math.Abs(gotSum-wantSum) > 1e-5*wantSum {
			t.Fatalf("the %s adds up to %g mW, want %g", name, gotSum, wantSum)
		}
	}
	return tables.Original() == original
}

func TestATouchedUpFieldEqualsANewOne(t *testing.T) {
	touchedUp := 0
	for seed := range uint64(8) {
		rng := rand.New(rand.NewPCG(seed, 15))
		l := testfloor.Random(rng, testfloor.Size{Width: 400, Depth: 70, APs: 45, Obstacles: 25, Zones: 2})
		l.Area.Grid = 1.5
		if seed%4 == 3 {
			testfloor.AddRadioKeys(rng, l, "")
		}
		for j := range l.APs {
			l.APs[j].Channel = []int{1, 3, 6, 11}[j%4] * int(min(seed%3, 1))
		}
		for k := range l.Obstacles {
			l.Obstacles[k].LossDB += 25 * float64(seed%2) // so that the horizon leaves links out
		}
		tables := testfloor.Tables(t, l)
		for range 6 {
			fieldOf(t, tables, l.FullPower())
			edited := randomEdit(rng, l)
			settings := edited.FullPower()
			switch j := rng.IntN(len(settings)); rng.IntN(5) {
			case 0:
				settings[j] = layout.Setting{}
			case 1:
				settings[j].PowerDBm -= 2.5
			case 2:
				edited.APs, settings = slices.Delete(edited.APs, j, j+1), slices.Delete(settings, j, j+1)
			case 3:
				edited.APs[j].Channel = min(edited.APs[j].Channel*2, 13)
			}
			if checkTouchUp(t, updated(t, tables, edited), settings) {
				touchedUp++
			}
		}
	}
	if touchedUp < 12 {
		t.Errorf("only %d fields were touched up", touchedUp)
	}
}

// rowOfAPs has its first two APs far from the others, behind a thick wall.
func rowOfAPs(t *testing.T) *layout.Layout {
	l := testfloor.Load(t, "warehouse-empty")
	l.Area.Width, l.Area.Depth, l.APs, l.Antennas = 600, 20, l.APs[:60], testfloor.Antennas()
	l.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: 300.5, Y: -1, Width: 1, Depth: 22}, Height: 9, LossDB: 70}}
	l.Zones = []layout.Zone{{Name: "pit", Shape: layout.Shape{X: 550, Y: 17, Width: 5, Depth: 3}, Ignore: true}}
	for j := range l.APs {
		l.APs[j].X, l.APs[j].Y, l.APs[j].Channel = 305+1.5*float64(j), 10, 1+5*(j%3)
	}
	l.APs[0].X, l.APs[1].X, l.APs[20].Antenna = 130, 126, l.Antennas[0].Name
	return l
}

func TestEachKindOfEditIsTouchedUp(t *testing.T) {
	for name, edit := range map[string]func(before, l *layout.Layout){
		"an AP that serves goes":   func(_, l *layout.Layout) { l.APs = slices.Delete(l.APs, 1, 2) },
		"the only interferer goes": func(before, l *layout.Layout) { before.APs[1].AttenuationDB, l.APs[1].State = 10, layout.StateOff },
		"APs that tie swap places": func(_, l *layout.Layout) { l.APs[0], l.APs[1] = l.APs[1], l.APs[0] },
		"a channel changes":        func(_, l *layout.Layout) { l.APs[1].Channel = 1 },
		"a pattern changes":        func(_, l *layout.Layout) { l.Antennas[0].HorizontalBeamwidthDeg += 20 },
		"ignored points count":     func(_, l *layout.Layout) { l.Zones = nil },
	} {
		t.Run(name, func(t *testing.T) {
			before, after := rowOfAPs(t), rowOfAPs(t)
			edit(before, after)
			tables := testfloor.Tables(t, before)
			fieldOf(t, tables, before.FullPower())
			if !checkTouchUp(t, updated(t, tables, after), after.FullPower()) {
				t.Error("the field was painted anew")
			}
		})
	}
}

func TestAFieldThatNeedsTheFaintLinksIsTouchedUpToo(t *testing.T) {
	// Each AP has a room of its own, so all interference comes through walls.
	l := testfloor.Load(t, "warehouse-empty")
	l.Area.Depth, l.APs = 60, l.APs[:40]
	for j := range l.APs {
		l.APs[j].X, l.APs[j].Y = 5+10*float64(j), 30
		l.Obstacles = append(l.Obstacles, layout.Obstacle{Shape: layout.Shape{X: 9.7 + 10*float64(j), Y: -1, Width: 0.6, Depth: 62}, Height: 9, LossDB: 60})
	}
	tables, settings := testfloor.Tables(t, l), l.FullPower()
	fieldOf(t, tables, settings)
	if settings[7].PowerDBm--; tables.LeftOut(7) == 0 || !checkTouchUp(t, tables, settings) {
		t.Error("no link is left out, or the field was painted anew")
	}
}

// BenchmarkField paints the campus with eight channels: whole, and after a rack has
// moved and two APs have changed their power.
func BenchmarkField(b *testing.B) {
	l, settings := testfloor.Load(b, "campus"), testfloor.LoadReference(b, "campus.best").Settings()
	for j := range l.APs {
		l.APs[j].Channel = 36 + 4*(j%8)
	}
	b.Run("whole", func(b *testing.B) {
		tables, other := testfloor.Tables(b, l), l.FullPower()
		defer testfloor.ReportCPU(b)()
		for b.Loop() {
			fieldOf(b, tables, settings)
			settings, other = other, settings
		}
	})
	b.Run("touched-up", func(b *testing.B) {
		tables, moved, settings := testfloor.Tables(b, l), l.Clone(), testfloor.LoadReference(b, "campus.best").Settings()
		fieldOf(b, tables, settings)
		moved.Obstacles[0].X += 15
		settings[300], settings[301] = l.FullPower()[300], layout.Setting{}
		tables = updated(b, tables, moved)
		defer testfloor.ReportCPU(b)()
		for b.Loop() {
			fieldOf(b, tables, settings)
		}
	})
}
