package survey

import (
	"encoding/json"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/report/chart"
	"tpcd/internal/testfloor"
)

func mustCalibrate(t *testing.T, l *layout.Layout, s *Survey) *Calibration {
	t.Helper()
	c, err := Calibrate(l, s)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestRecoversAFloorExactlyWithoutNoise(t *testing.T) {
	guess := newHall()
	guess.Obstacles = []layout.Obstacle{rack(5, 12, 4), rack(35, 15, 8), rack(22, 20, 0)}
	guess.Obstacles[2].LossDBPerM = 0.5
	truth := guess.Clone()
	truth.Propagation.PL0DB, truth.Propagation.Exponent = 44, 2.6
	truth.Obstacles[0].LossDB, truth.Obstacles[1].LossDB, truth.Obstacles[2].LossDBPerM = 3, 6, 1.25
	settings := truth.FullPower()
	settings[1].PowerDBm, settings[4] = 2, layout.Setting{}

	c := mustCalibrate(t, guess, measure(truth, settings, 0, 1))
	wantEqual(t, []float64{*c.ObstacleLossDB, *c.ObstacleLossDBPerM, c.RMSEDB, c.RSquared, c.HeldOut.RMSEDB}, []float64{4.5, 1.25, 0, 1, 0})
	wantEqual(t, c.Warnings, []string{})
	fitted, err := c.Layout()
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, fitted, truth)

	// With the obstacles' loss taken off, every link lies on the fitted line.
	plot := c.Chart()
	for _, p := range slices.Concat(plot.Series[0].Points, plot.Series[1].Points, plot.Series[2].Points) {
		wantNear(t, "the drawn loss", p.Y, truth.Propagation.PathLossDB(p.X), 1e-6)
	}
	if _, err := chart.PNG(plot); err != nil {
		t.Error(err)
	}
}

func TestIntervalsHoldTheTruth95TimesIn100(t *testing.T) {
	l := newHall()
	l.APs, l.Obstacles = l.APs[:2], []layout.Obstacle{rack(5, 12, 6)}
	held := 0
	for seed := range uint64(100) {
		c := mustCalibrate(t, l, measure(l, l.FullPower(), 4, seed))
		for key, truth := range map[string]float64{"pl0_db": 40, "exponent": 2, "obstacle_loss_db": 6} {
			if c.Intervals[key][0] <= truth && truth <= c.Intervals[key][1] {
				held++
			}
		}
		if c.HeldOut.RMSEDB <= c.RMSEDB-0.01 || c.HeldOut.Links != c.Links {
			t.Errorf("held out: %+v against a fit of %v", c.HeldOut, c.RMSEDB)
		}
	}
	wantNear(t, "the share of intervals that hold", float64(held)/300, 0.95, 0.04)
}

func TestMarginKeeps95PercentAndIsOnlyRaised(t *testing.T) {
	l := newHall()
	for noiseDB, written := range map[float64]float64{1: 4, 5: 8.2} {
		c := mustCalibrate(t, l, measure(l, l.FullPower(), noiseDB, 7))
		wantNear(t, "the margin", c.ShadowingMarginDB, 1.645*noiseDB, 0.1*noiseDB)
		wantEqual(t, c.Warnings, []string{})
		fitted, _ := c.Layout()
		wantNear(t, "the written margin", fitted.Propagation.ShadowingMarginDB, written, 0.5)
	}
}

func TestNamesTheOutlier(t *testing.T) {
	for want, spoil := range map[string]func(*layout.AP){
		"dB weaker":   func(ap *layout.AP) { ap.GainDB -= 8 },
		"dB stronger": func(ap *layout.AP) { ap.GainDB += 8 },
		"scatters":    func(ap *layout.AP) { ap.X -= 25 },
	} {
		truth := newHall()
		spoil(&truth.APs[2])
		c := mustCalibrate(t, newHall(), measure(truth, truth.FullPower(), 3, 3))
		wantEqual(t, len(c.Warnings), 1)
		wantWarning(t, c.Warnings, `AP "ap-3" is an outlier`)
		wantWarning(t, c.Warnings, want)
	}
}

func TestSaysWhatItCannotSettle(t *testing.T) {
	l := newHall()
	ring := mustCalibrate(t, l, mustParse(t, "x,y,ap-1\n15,5,-50\n5,5,-51\n10,0,-49\n10,10,-50\n", l, Options{}))
	wantWarning(t, ring.Warnings, "cannot determine exponent: all links are about equally long")
	wantEqual(t, ring.Exponent, 2)

	reversed := measure(l, l.FullPower(), 1, 1)
	for i := range reversed.Links {
		reversed.Links[i].RxDBm = -110 - reversed.Links[i].RxDBm
	}
	impossible := mustCalibrate(t, l, reversed)
	wantWarning(t, impossible.Warnings, "is not possible (1 to 8)")
	astray := measure(l, l.FullPower(), 1, 1)
	astray.OffFloor = 21
	for _, c := range []*Calibration{ring, impossible, mustCalibrate(t, l, astray)} {
		if _, err := c.Layout(); err == nil {
			t.Errorf("%v would be written", c.Unsettled)
		}
	}

	withRack := newHall()
	withRack.Obstacles = []layout.Obstacle{rack(100, 100, 5)}
	c := mustCalibrate(t, withRack, measure(l, l.FullPower(), 2, 1))
	wantWarning(t, c.Warnings, "no link passes through")
	fitted, _ := c.Layout()
	wantEqual(t, []any{c.ObstacleLossDB == nil, c.Unsettled, fitted.Obstacles[0].LossDB}, []any{true, []string{"obstacle_loss_db"}, 5.0})

	amplifier := newHall()
	amplifier.Obstacles, withRack.Obstacles = []layout.Obstacle{rack(5, 12, -2)}, []layout.Obstacle{rack(5, 12, 5)}
	c = mustCalibrate(t, withRack, measure(amplifier, l.FullPower(), 2, 1))
	wantWarning(t, c.Warnings, "no obstacle adds signal")
	fitted, _ = c.Layout()
	wantEqual(t, fitted.Obstacles[0].LossDB, 5)
}

func readPublished(t *testing.T, folder, name string, scale float64) (*layout.Layout, *Survey) {
	t.Helper()
	l, err := layout.Load(testfloor.Published(t, folder+"/layout.toml"))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Read(testfloor.Published(t, folder+"/"+name), l, Options{Scale: scale, Settings: l.FullPower()})
	if err != nil {
		t.Fatal(err)
	}
	return l, s
}

func TestLectureTheatre(t *testing.T) {
	l, train := readPublished(t, "lecture-theatre", "train.csv", 0.6)
	_, test := readPublished(t, "lecture-theatre", "test.csv", 0.6)
	c := mustCalibrate(t, l, train)
	c.TestOn(test)
	wantEqual(t, []any{c.Links, c.ObstacleLossDB == nil}, []any{440, true})
	wantNear(t, "pl0_db", c.PL0DB, 49.09, 0.005)
	wantNear(t, "the exponent", c.Exponent, 1.567, 0.0005)
	wantNear(t, "RMSE", c.RMSEDB, 3.85, 0.005)
	wantNear(t, "RMSE on the second survey", c.Test.RMSEDB, 3.62, 0.005)
}

func TestLibrary(t *testing.T) {
	l, s := readPublished(t, "uji-library", "survey.csv", 0)
	c := mustCalibrate(t, l, s)
	wantEqual(t, c.Links, 1337)
	wantNear(t, "pl0_db", c.PL0DB, 30.87, 0.005)
	wantNear(t, "the exponent", c.Exponent, 2.634, 0.0005)
	wantNear(t, "a shelf's loss", *c.ObstacleLossDB, 1.56, 0.005)
	wantNear(t, "RMSE", c.RMSEDB, 5.10, 0.005)
	l.Obstacles = nil
	wantNear(t, "RMSE without shelves", mustCalibrate(t, l, s).RMSEDB, 5.41, 0.005)
}

func FuzzSurvey(f *testing.F) {
	f.Add("ap,x,y,rssi,power\nap-1,1,2,-50,3\nap-2,9,20,-60,\nap-3,7,7,-70,1\nap-3,8,7,,\n")
	f.Add("x;y;ap-1;ap-2 RSS(dBm)\n1;2;-50;-60,5\n9;22;-55;-200\n30;4;-70;-40\n")
	l := newHall()
	l.Obstacles = []layout.Obstacle{rack(5, 12, 6)}
	f.Fuzz(func(t *testing.T, content string) {
		s, err := parse(content, l, Options{})
		if err != nil {
			return
		}
		c, _ := Calibrate(l, s)
		v, _ := Verify(l, l.FullPower(), s)
		if _, err := json.Marshal([]any{c, v}); err != nil {
			t.Errorf("a figure is not finite: %v", err)
		}
	})
}
