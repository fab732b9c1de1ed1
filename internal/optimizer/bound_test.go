package optimizer

import (
	"math"
	"testing"

	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func relaxed(t *testing.T, tables *radio.Tables, effort float64) float64 {
	t.Helper()
	p := mustProblem(t, tables)
	boundMW, err := relax(t.Context(), p, p.lowered(p.fullPower()), newRun(t.Context(), Options{Effort: effort}))
	if err != nil {
		t.Fatal(err)
	}
	return boundMW
}

func TestTheBoundIsNeverAboveTheOptimum(t *testing.T) {
	tight := 0
	for seed := range uint64(60) {
		tables := smallFloor(t, seed)
		boundMW, leastMW := relaxed(t, tables, 0.2), optimumMW(t, tables)
		if !(boundMW >= 0 && boundMW <= leastMW) {
			t.Errorf("seed %d: the bound is %g mW, the optimum %g", seed, boundMW, leastMW)
		}
		if boundMW > 0.95*leastMW {
			tight++
		}
	}
	// A bound of zero would pass the test above.
	if tight < 20 {
		t.Errorf("only %d bounds came within 5%% of the optimum", tight)
	}
}

// On a floor this large the tables leave out the far links.
func TestTheBoundOfAWarehouseLiesJustBelowItsBestPlan(t *testing.T) {
	l := testfloor.Load(t, "warehouse-racks-95")
	l.Area.Grid = 3.5
	tables := testfloor.Tables(t, l)
	if tables.FloorMW() == 0 {
		t.Fatal("the floor is too small for this test")
	}
	got, best := radio.DBm(relaxed(t, tables, 1)), interferenceDBm(t, tables, mustSearch(t, tables, Options{Effort: 0.1}).Settings)
	if got > best || got < best-0.2 {
		t.Errorf("the bound is %.3f dBm, the plan %.3f", got, best)
	}
}

func TestTheBoundOfAHallIsItsOptimum(t *testing.T) {
	tables := referenceTables(t, "hall-rack")
	got, err := mustSearch(t, tables, Options{Method: Full}).LowerBoundMW(t.Context(), nil)
	if err != nil || math.Abs(radio.DBm(got)+37.8313) > 1e-4 {
		t.Errorf("got %.4f dBm, %v", radio.DBm(got), err)
	}
}
