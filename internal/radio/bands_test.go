package radio_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func TestEachBandOfTheHighBayScoresAsPublished(t *testing.T) {
	tables, reference := testfloor.Tables(t, testfloor.Load(t, "highbay")), testfloor.LoadReference(t, "highbay.given")
	whole := score(t, tables, reference.Settings())
	if len(whole.Bands) != 2 || whole.Covered != 13669+8932 || !agree(whole.InterferenceMW, radio.MW(-15.8441)+radio.MW(-24.1323)) {
		t.Fatalf("got %+v", whole)
	}
	for i, band := range tables.Bands() {
		got, want := whole.Bands[i], reference.Bands[band.Name]
		if got.Points != want.Points || got.Reachable != want.Reachable || got.Required != want.Required || got.Covered != want.Covered ||
			!agree(got.InterferenceMW, radio.MW(want.InterferenceDBm)) ||
			!agree(got.FullPowerInterferenceMW, radio.MW(want.FullPowerInterferenceDBm)) ||
			!agree(got.CoChannelMW, radio.MW(want.CoChannelInterferenceDBm)) {
			t.Errorf("%s: got %+v, want %+v", band.Name, got, want)
		}
	}
}

func twoBands(rng *rand.Rand) *layout.Layout {
	l := testfloor.Random(rng, testfloor.Size{Width: 45, Depth: 22, APs: 1 + rng.IntN(4), Obstacles: 1 + rng.IntN(5), Zones: rng.IntN(4)})
	testfloor.AddRadioKeys(rng, l, layout.Band5GHz)
	return testfloor.AddBand(rng, l, layout.Band2GHz, 1+rng.IntN(4))
}

func TestBandsWithAllRadioKeysEqualTheOracle(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 5))
		l, err := layout.Parse("random.toml", layout.Format(twoBands(rng)))
		if err != nil {
			t.Fatal(err)
		}
		tables, settings := testfloor.Tables(t, l), testfloor.RandomSettings(rng, l)
		settings[0] = layout.Setting{On: true, PowerDBm: 12.5}
		for _, band := range tables.Bands() {
			checkAgainstOracle(t, seed, band.Tables, radio.Pick(band, settings))
		}
	}
}

// Only a large floor has links whose pattern is interpolated.
func TestPatternsEqualTheOracleBeyondTheStrips(t *testing.T) {
	for seed, antenna := range testfloor.Antennas() {
		rng := rand.New(rand.NewPCG(uint64(seed), 6))
		l := testfloor.Random(rng, testfloor.Size{Width: 330, Depth: 100, APs: 16, Obstacles: 2, Zones: 1})
		testfloor.AddRadioKeys(rng, l, layout.Band5GHz)
		l.Area.Grid, l.Propagation.Exponent = 1, 2
		for j := range l.APs {
			l.APs[j].Antenna = antenna.Name
		}
		tables := testfloor.Tables(t, l)
		if tables.FloorMW() == 0 {
			t.Fatal("the floor is too small for this test")
		}
		checkAgainstOracle(t, antenna.Name, tables, testfloor.RandomSettings(rng, l))
	}
}

func TestAStackCountsTheCellsOfEachBandInTurn(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	l := twoBands(rng)
	tables, settings := testfloor.Tables(t, l), testfloor.RandomSettings(rng, l)
	fromStrips := make([]uint16, tables.Grid().Cells())
	for j, ap := range l.APs {
		level, _ := ap.Level(settings[j])
		for _, strip := range tables.Strips(j) {
			for i, least := range strip.LeastLevels {
				fromStrips[strip.FirstCell+i] += uint16(count(layout.Level(least) <= level))
			}
		}
	}
	if !slices.Equal(fromStrips, tables.Heard(settings)) {
		t.Error("the strips and Heard disagree")
	}
	cell := 0
	for _, band := range tables.Bands() {
		for own, heard := range band.Tables.Heard(radio.Pick(band, settings)) {
			if grid := band.Tables.Grid(); heard != fromStrips[cell] || tables.Need(cell) != band.Tables.Need(own) ||
				*tables.Grid().Rule(cell) != *grid.Rule(own) || tables.Grid().Point(cell) != grid.Point(own) {
				t.Fatalf("cell %d is not cell %d of %s", cell, own, band.Name.Label())
			}
			cell++
		}
	}

	moved := l.Clone()
	moved.Obstacles[0] = testfloor.RandomObstacle(rng, l.Area, "moved")
	for _, next := range []*layout.Layout{moved, l.OnBand(layout.Band5GHz)} {
		if updated, err := tables.Update(t.Context(), next); err != nil || !reflect.DeepEqual(updated, testfloor.Tables(t, next)) {
			t.Errorf("the updated tables differ: %v", err)
		}
	}
}

func TestOneBandCannotMakeUpForAnother(t *testing.T) {
	l := testfloor.Load(t, "highbay")
	l.Zones, l.ByBand.Coverage, l.Coverage.Target = nil, nil, 0.4
	settings := l.FullPower()
	for j, ap := range l.APs {
		if ap.Band == layout.Band5GHz {
			settings[j] = layout.Setting{}
		}
	}
	if c := testfloor.Tables(t, l).Coverage(settings); c.Covered < c.Required || c.Feasible() || c.TargetMet() {
		t.Errorf("got %+v", c)
	}
}

func TestCouplingAddsUpToTheCoChannelInterference(t *testing.T) {
	band := testfloor.Tables(t, testfloor.Load(t, "highbay")).Bands()[1]
	settings, aps := radio.Pick(band, testfloor.LoadReference(t, "highbay.given").Settings()), band.Tables.Layout().APs
	coupling, err := band.Tables.Coupling(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for j, row := range coupling {
		for serving, mW := range row {
			sum += float64(mW) * radio.Disturbance(aps[j].Occupies(), aps[serving].Occupies())
		}
	}
	if !agree(sum, radio.MW(-34.4683)) {
		t.Errorf("got %.4f dBm", radio.DBm(sum))
	}
}
