package survey

import (
	"math"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func mustVerify(t *testing.T, l *layout.Layout, s *Survey) *Verification {
	t.Helper()
	v, err := Verify(l, l.FullPower(), s)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestVerifyMeasuresTheError(t *testing.T) {
	l, truth := newHall(), newHall()
	v := mustVerify(t, l, measure(truth, l.FullPower(), 0, 1))
	wantEqual(t, []any{v.Err(), v.Points, v.FloorPoints, *v.Error}, []any{nil, 200, 61 * 31, Error{Links: 1200}})

	truth.Propagation.PL0DB += 5
	v = mustVerify(t, l, measure(truth, l.FullPower(), 0, 1))
	wantEqual(t, *v.Error, Error{Links: 1200, RMSEDB: 5, BiasDB: 5})
	wantWarning(t, v.Warnings, "5.0 dB weaker than predicted")
}

func TestVerifyGoesByTheLayoutsRules(t *testing.T) {
	const readings = `ap,x,y,rssi
ap-1,2,2,-68
ap-1,10,10,-50
ap-2,10.2,10.1,-80
ap-2,30,10,-71
ap-3,50,10,-200
`
	at := func(x float64) layout.Shape { return layout.Shape{X: x - 1, Y: 9, Width: 2, Depth: 2} }
	for name, c := range map[string]struct {
		target float64
		zones  []layout.Zone
		missed []float64
		passed bool
	}{
		"all":       {1, nil, []float64{50, 30}, false},
		"half":      {0.5, nil, []float64{50, 30}, true},
		"critical":  {0.5, []layout.Zone{{Shape: at(30), Critical: true}}, []float64{50, 30}, false},
		"redundant": {0.5, []layout.Zone{{Shape: at(10), Redundancy: 2}}, []float64{50, 30, 10.1}, false},
		"excused":   {1, []layout.Zone{{Shape: at(30), ThresholdDBm: -75}, {Shape: at(50), Ignore: true}}, nil, true},
	} {
		t.Run(name, func(t *testing.T) {
			l := newHall()
			l.Coverage.Target, l.Zones = c.target, c.zones
			v := mustVerify(t, l, mustParse(t, readings, l, Options{}))
			var missed []float64
			for _, p := range v.Misses {
				missed = append(missed, p.X)
			}
			wantEqual(t, []any{missed, v.Passed, v.Err() == nil}, []any{c.missed, c.passed, c.passed})
		})
	}
}

func TestVerifyNeedsAPointOnTheFloor(t *testing.T) {
	l := newHall()
	if _, err := Verify(l, l.FullPower(), mustParse(t, "x,y,ap-1\n9000,4000,-50\n", l, Options{})); err == nil {
		t.Error("a survey in millimetres passed")
	}
}

func TestMeasuredMapFillsGapsButInventsNothingFarAway(t *testing.T) {
	l := newHall()
	v := mustVerify(t, l, mustParse(t, "x,y,ap-1\n10,10,-50\n14,10,-70\n", l, Options{}))
	maps, err := v.Maps(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	value := func(which int, x, y float64) float64 {
		cell, _ := v.grid.Nearest(geometry.Point{X: x, Y: y})
		return float64(maps[which].Layer.Values[cell])
	}
	wantNear(t, "the measured point", value(1, 10, 10), -50, 1e-3)
	wantNear(t, "the gap", value(1, 12, 10), -60, 1e-3)
	wantNear(t, "the prediction", value(0, 10, 10), *v.points[0].PredictedDBm, 1e-3)
	wantEqual(t, []bool{math.IsNaN(value(1, 50, 25)), maps[1].Dots[0].Failed, maps[1].Dots[1].Failed}, []bool{true, false, true})
}

func TestMapsTellStrongReadingsApart(t *testing.T) {
	l := newHall()
	l.Propagation.PL0DB = 70 // far too pessimistic
	v, err := Verify(l, l.FullPower(), mustParse(t, "x,y,ap-1\n10,5,-30\n20,5,-42\n", l, Options{}))
	if err != nil {
		t.Fatal(err)
	}
	maps, err := v.Maps(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	scale := maps[1].Layer.Scale
	wantEqual(t, maps[0].Layer.Scale, scale)
	wantEqual(t, scale.Position(l.Client.ThresholdDBm), 1)
	if strong, weak := int(scale.Position(-30)), int(scale.Position(-42)); strong <= weak {
		t.Errorf("−30 dBm is in band %d, and −42 dBm in band %d", strong, weak)
	}
}
