package radio_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func score(tb testing.TB, tables *radio.Tables, settings []layout.Setting) radio.Score {
	tb.Helper()
	s, err := tables.Score(tb.Context(), settings)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// agree is ten times as strict as the model asks.
func agree(gotMW, wantMW float64) bool {
	return gotMW == wantMW || math.Abs(radio.DBm(gotMW)-radio.DBm(wantMW)) <= 0.001
}

func checkAgainstOracle(t *testing.T, label any, tables *radio.Tables, settings []layout.Setting) {
	t.Helper()
	got, want := score(t, tables, settings), oracleScore(tables.Layout(), settings)
	// The model allows co-channel interference five times the error.
	if got.HasChannels != (tables.Layout().APs[0].Channel != 0) || math.Abs(radio.DBm(got.CoChannelMW)-radio.DBm(want.CoChannelMW)) > 0.005 {
		t.Errorf("%v: %.4f dBm on the same channels, want %.4f", label, radio.DBm(got.CoChannelMW), radio.DBm(want.CoChannelMW))
	}
	if !reflect.DeepEqual(got.Coverage, want.Coverage) ||
		!agree(got.InterferenceMW, want.InterferenceMW) ||
		!agree(got.FullPowerInterferenceMW, want.FullPowerInterferenceMW) {
		t.Errorf("%v:\n got %+v\nwant %+v", label, got, want)
	}
}

func TestReferencePlansScoreAsPublished(t *testing.T) {
	for _, name := range []string{
		"hall-empty.best", "hall-rack.best", "hall-racks-90.best", "assembly.given",
		"warehouse-empty.best", "warehouse-racks.best", "warehouse-racks-95.best",
		"warehouse-redundant.best", "warehouse-aisles.best", "campus.best",
	} {
		t.Run(name, func(t *testing.T) {
			floor, _, _ := strings.Cut(name, ".")
			want := testfloor.LoadReference(t, name)
			got := score(t, testfloor.Tables(t, testfloor.Load(t, floor)), want.Settings())
			if got.Points != want.Points || got.Reachable != want.Reachable || got.Required != want.Required ||
				got.Covered != want.Covered || got.Feasible() != want.Feasible ||
				!agree(got.InterferenceMW, radio.MW(want.InterferenceDBm)) ||
				!agree(got.FullPowerInterferenceMW, radio.MW(want.FullPowerInterferenceDBm)) {
				want.APs = nil
				t.Errorf("got %+v at %.4f and %.4f dBm, want %+v",
					got.Coverage, radio.DBm(got.InterferenceMW), radio.DBm(got.FullPowerInterferenceMW), want)
			}
		})
	}
}

func TestScoreEqualsOracleOnRandomFloors(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		l := testfloor.Random(rng, testfloor.Size{Width: 45, Depth: 22, APs: 1 + rng.IntN(5), Obstacles: rng.IntN(7), Zones: rng.IntN(4)})
		checkAgainstOracle(t, seed, testfloor.Tables(t, l), testfloor.RandomSettings(rng, l))
	}
}

// Only a large floor drops the links outside each AP's square.
func TestScoreEqualsOracleBeyondTheStrips(t *testing.T) {
	for seed := range uint64(2) {
		rng := rand.New(rand.NewPCG(seed, 2))
		l := testfloor.Random(rng, testfloor.Size{Width: 190, Depth: 80, APs: 36, Obstacles: 3, Zones: 2})
		l.Area.Grid, l.Propagation.Exponent = 1, []float64{1.78, 2.6}[seed]
		tables := testfloor.Tables(t, l)
		if tables.FloorMW() == 0 {
			t.Fatal("the floor is too small for this test")
		}
		settings := testfloor.RandomSettings(rng, l)
		settings[0], settings[1] = layout.Setting{On: true, PowerDBm: 20}, layout.Setting{On: true, PowerDBm: 0.5}
		checkAgainstOracle(t, seed, tables, settings)
	}
}

func TestScoreOfSettingsThatTheLayoutForbids(t *testing.T) {
	l := testfloor.Load(t, "hall-rack")
	l.APs[3].State = layout.StateOff
	on := func(powerDBm float64) layout.Setting { return layout.Setting{On: true, PowerDBm: powerDBm} }
	checkAgainstOracle(t, "above, between, below, off", testfloor.Tables(t, l), []layout.Setting{on(20), on(2.5), on(-9), on(7)})
}

func TestInterferenceStaysExactWhenItIsTiny(t *testing.T) {
	l := testfloor.Load(t, "hall-empty")
	l.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: 50, Y: -1, Width: 1, Depth: 30}, Height: 9, LossDB: 120}}
	tables := testfloor.Tables(t, l)
	on := layout.Setting{On: true, PowerDBm: 7}
	for _, settings := range [][]layout.Setting{{on, {}, {}, on}, {on, {}, {}, {}}, {{}, {}, {}, {}}} {
		checkAgainstOracle(t, settings, tables, settings)
	}
}

func TestALinkExactlyAtTheThresholdIsHeard(t *testing.T) {
	l := &layout.Layout{
		Area:        layout.Area{Width: 12, Grid: 1},
		Propagation: layout.Propagation{PL0DB: 40, Exponent: 2},
		Client:      layout.Client{Height: 1},
		Coverage:    layout.Coverage{Target: 1, Redundancy: 1},
		APs:         []layout.AP{{Radio: layout.Radio{Height: 1, PowerStepDB: 1}}},
	}
	// At 10 m, 0 dBm arrives as −60 dBm.
	for thresholdDBm, want := range map[float64]int{-60: 11, -60 + 1e-8: 10} {
		l.Client.ThresholdDBm = thresholdDBm
		if got := testfloor.Tables(t, l.Clone()).Coverage(l.FullPower()).Covered; got != want {
			t.Errorf("threshold %v: %d points covered, want %d", thresholdDBm, got, want)
		}
	}
}

func TestFieldEqualsOracle(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	l := testfloor.Random(rng, testfloor.Size{Width: 40, Depth: 70, APs: 5, Obstacles: 8, Zones: 2})
	settings := testfloor.RandomSettings(rng, l)
	tables := testfloor.Tables(t, l)
	field := fieldOf(t, tables, settings)
	for _, p := range oraclePoints(l) {
		cell, _ := tables.Grid().Nearest(p.Point)
		want, _ := oracleReceive(l, settings, p)
		serving := field.Serving[cell]
		servedMW := radio.MW(tables.Model().Link(l.APs[serving], p.Point).RxDBm(settings[serving].PowerDBm))
		if int(field.Heard[cell]) != want.heard || !agree(servedMW, want.signalMW) ||
			!agree(float64(field.SignalMW[cell]), want.signalMW) ||
			!agree(float64(field.InterferenceMW[cell]), want.interference) {
			t.Fatalf("at %v: heard %d, signal %g, interference %g; want %+v",
				p.Point, field.Heard[cell], field.SignalMW[cell], field.InterferenceMW[cell], want)
		}
	}
}
