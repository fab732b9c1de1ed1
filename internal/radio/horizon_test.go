package radio_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// crowdedFloor is several tiles wide, and so full of obstacles that much of it is
// hidden from each AP.
func crowdedFloor(seed uint64) (*layout.Layout, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 12))
	l := testfloor.Random(rng, testfloor.Size{Width: 330, Depth: 110, APs: 15, Obstacles: 150, Zones: 2})
	l.Area.Grid = 1
	for k := range l.Obstacles {
		l.Obstacles[k].LossDB += 25
		l.Obstacles[k].Height += 4
	}
	return l, rng
}

func TestLinksThatAreLeftOutAreWithinTheirBound(t *testing.T) {
	dark := 0
	for seed := range uint64(3) {
		l, _ := crowdedFloor(seed)
		tables := testfloor.Tables(t, l)
		for j, ap := range l.APs[:2] {
			leftOut, total := 0.0, 0.0
			for cell := range tables.Grid().Cells() {
				if tables.Grid().Rule(cell).Dropped {
					continue
				}
				gain := radio.MW(tables.Model().Link(ap, tables.Grid().Point(cell)).GainDB)
				if total += gain; !tables.Lit(j, cell) {
					leftOut, dark = leftOut+gain, dark+1
				}
			}
			if leftOut > tables.LeftOut(j) || !agree(tables.TotalGain(j), total-leftOut) {
				t.Errorf("seed %d, %s: %g of %g is left out; the tables have %g, and allow for %g", seed, ap.Name, leftOut, total, tables.TotalGain(j), tables.LeftOut(j))
			}
		}
	}
	if dark < 30_000 {
		t.Errorf("only %d links were left out", dark)
	}
}

func TestNoLinkBehindLongRacksIsLeftOutUnlessFaint(t *testing.T) {
	for seed := range uint64(4) {
		l := testfloor.Load(t, "warehouse-aisles")
		testfloor.Rack(l, seed)
		for k := range l.Obstacles {
			l.Obstacles[k].RotationDeg, l.Obstacles[k].LossDB = float64(int(seed)*(k%7-3)), 14
		}
		tables, dark := testfloor.Tables(t, l), 0
		for j := 0; j < len(l.APs); j += 9 {
			leftOut := 0.0
			for cell := range tables.Grid().Cells() {
				if tables.Lit(j, cell) || tables.Grid().Rule(cell).Dropped {
					continue
				}
				gain := radio.MW(tables.Model().Link(l.APs[j], tables.Grid().Point(cell)).GainDB)
				if leftOut, dark = leftOut+gain, dark+1; gain*radio.MW(l.APs[j].MaxPowerDBm) > 1.5e-3*tables.FloorMW() || leftOut > tables.LeftOut(j) {
					t.Fatalf("seed %d, AP %d, cell %d: a gain of %g is left out, and %g in all of at most %g", seed, j, cell, gain, leftOut, tables.LeftOut(j))
				}
			}
		}
		if dark < 10_000 {
			t.Errorf("seed %d: only %d links were left out", seed, dark)
		}
	}
}

func TestUpdatedTablesOfACrowdedFloorEqualRebuiltOnes(t *testing.T) {
	l, rng := crowdedFloor(4)
	tables := testfloor.Tables(t, l)
	for edit := range 6 {
		l = randomEdit(rng, l)
		tables = updated(t, tables, l)
		if !reflect.DeepEqual(tables, testfloor.Tables(t, l)) {
			t.Fatalf("edit %d: the updated tables differ", edit)
		}
	}
}

func TestInterferenceStaysExactWhenOnlyFaintLinksMakeIt(t *testing.T) {
	l := testfloor.Load(t, "warehouse-empty")
	l.Area.Grid = 3
	l.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: 30.5, Y: -1, Width: 1, Depth: 202}, Height: 9, LossDB: 90}}
	settings := make([]layout.Setting, len(l.APs))
	l.APs[0].X, l.APs[0].Y, l.APs[1].X, l.APs[1].Y = 10, 100, 50, 100
	settings[0], settings[1] = layout.Setting{On: true, PowerDBm: 7}, layout.Setting{On: true, PowerDBm: 7}
	tables := testfloor.Tables(t, l)
	if tables.LeftOut(0) == 0 {
		t.Fatal("no link is left out")
	}
	checkAgainstOracle(t, "behind a wall", tables, settings)
}

func TestFieldEqualsOracleBeyondTheStrips(t *testing.T) {
	l := testfloor.Load(t, "warehouse-aisles")
	l.Area.Grid = 2
	tables, settings := testfloor.Tables(t, l), testfloor.LoadReference(t, "warehouse-aisles.best").Settings()
	field := fieldOf(t, tables, settings)
	// Each link that is left out may be missing at a point.
	slackMW := float64(len(settings)) * 1e-5 * tables.FloorMW()
	near := func(got float32, want float64) bool { return math.Abs(float64(got)-want) <= 0.002*want+slackMW }
	for i, p := range oraclePoints(l) {
		if cell, _ := tables.Grid().Nearest(p.Point); i%97 == 0 || field.Status[cell] != radio.Covered && i%3 == 0 {
			want, _ := oracleReceive(l, settings, p)
			if !near(field.SignalMW[cell], want.signalMW) || !near(field.InterferenceMW[cell], want.interference) {
				t.Fatalf("at %v: signal %g, interference %g; want %+v", p.Point, field.SignalMW[cell], field.InterferenceMW[cell], want)
			}
		}
	}
}
