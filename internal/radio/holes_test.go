package radio_test

import (
	"math"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func TestAHoleIsExplained(t *testing.T) {
	l := testfloor.Load(t, "hall-rack")
	holes, total := testfloor.Tables(t, l).Holes(l.FullPower(), 10)
	if total != 1 {
		t.Fatalf("%d holes, want the one behind the rack", total)
	}
	wantMissingDB := 0.0
	for _, p := range oraclePoints(l) {
		_, full := oracleReceive(l, l.FullPower(), p)
		wantMissingDB = max(wantMissingDB, p.thresholdDBm-radio.DBm(full.signalMW))
	}
	hole := holes[0]
	if hole.Points != 18 || hole.Unreachable != 18 || hole.AreaM2 != 18 || hole.Bounds.Min.Y != 24 || !hole.Bounds.Contains(hole.Centre) ||
		l.APs[hole.NearestAP].Name != "ap-2" || !slices.Equal(hole.Link.Obstacles, []int{0}) || math.Abs(hole.MissingDB-wantMissingDB) > 1e-6 {
		t.Errorf("got %+v; want %.3f dB missing", hole, wantMissingDB)
	}
}

func TestHolesHoldEveryUncoveredPointAndCriticalOnesComeFirst(t *testing.T) {
	tables := testfloor.Tables(t, testfloor.Load(t, "assembly"))
	settings := testfloor.LoadReference(t, "assembly.given").Settings()
	holes, total := tables.Holes(settings, 1000)
	points := 0
	for i, hole := range holes {
		points += hole.Points
		if i > 0 && hole.Critical && !holes[i-1].Critical {
			t.Errorf("critical hole %d comes after one that is not", i)
		}
		if name := tables.Layout().APs[hole.NearestAP].Name; name == "spare" {
			t.Errorf("hole %d points to an AP that may never be on", i)
		}
	}
	if want := 37700 - 35268; points != want || len(holes) != total || !holes[0].Critical {
		t.Errorf("%d of %d holes have %d points, want %d", len(holes), total, points, want)
	}
}

func TestAFloorWithEveryAPOffIsOneHole(t *testing.T) {
	holes, total := testfloor.Tables(t, testfloor.Load(t, "hall-empty")).Holes(make([]layout.Setting, 4), 10)
	if total != 1 || holes[0].Points != 2575 || holes[0].Unreachable != 0 || !math.IsInf(holes[0].MissingDB, 1) {
		t.Errorf("got %+v", holes)
	}
}

func TestThinPatchesHoldEveryThinPoint(t *testing.T) {
	l := testfloor.Load(t, "hall-rack")
	l.Coverage.Redundancy = 2
	patches, _ := testfloor.Tables(t, l).ThinPatches(1000)
	points := 0
	for _, patch := range patches {
		points += patch.Points
	}
	if want := oracleScore(l, l.FullPower()).Thin; points != want || want == 0 {
		t.Errorf("%d thin points, want %d", points, want)
	}
}

func TestAHoleNamesTheLimitThatCausesIt(t *testing.T) {
	for want, limit := range map[radio.Limits]func(*layout.Layout){
		0:                 func(l *layout.Layout) { l.Coverage.MaxDistanceM, l.Client.ThresholdDBm = 90, -55 },
		radio.ClientPower: func(l *layout.Layout) { l.Client.PowerDBm, l.Client.HasPower = -3, true },
		radio.MaxDistance: func(l *layout.Layout) { l.Coverage.MaxDistanceM = 15 },
	} {
		l := testfloor.Load(t, "hall-empty")
		limit(l)
		holes, _ := testfloor.Tables(t, l).Holes(l.FullPower(), 1)
		if len(holes) == 0 || holes[0].Limits != want || holes[0].MissingDB <= 0 {
			t.Errorf("got %+v, want the limits %v", holes, want.Keys())
		}
	}
}
