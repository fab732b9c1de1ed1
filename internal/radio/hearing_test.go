package radio_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func TestHearingAddsUpToWhatIsHeardInEachBand(t *testing.T) {
	l := testfloor.Load(t, "highbay")
	l.Area.Grid = 4
	tables, settings := testfloor.Tables(t, l), l.FullPower()
	heard := make([]uint16, tables.Grid().Cells())
	for j := range settings {
		settings[j].PowerDBm -= 2.5 * float64(j%3) // not always a level of the layout
		for cell := range tables.Hearing(j, settings[j]) {
			heard[cell]++
		}
	}
	if !slices.Equal(heard, tables.Heard(settings)) || slices.Max(heard) == 0 {
		t.Error("the APs' cells do not add up to what each cell hears")
	}
}

func TestOnlyABandThatIsCoveredCanDoWithoutAPoint(t *testing.T) {
	l := testfloor.Load(t, "highbay")
	l.Area.Grid, l.Zones = 4, nil
	tables, settings := testfloor.Tables(t, l), l.FullPower()
	for _, j := range tables.Bands()[1].APs {
		settings[j] = layout.Setting{}
	}
	if dispensable := tables.Dispensable(settings); !dispensable(0) || dispensable(tables.Grid().Cells()-1) {
		t.Error("the bands are not judged one by one")
	}
}

func TestWhatIsHeardDoesNotDependOnEarlierQuestions(t *testing.T) {
	l, rng := testfloor.Load(t, "warehouse-racks"), rand.New(rand.NewPCG(1, 2))
	l.Area.Grid = 4
	tables, settings := testfloor.Tables(t, l), l.FullPower()
	for question := range 60 {
		settings[rng.IntN(len(settings))] = layout.Setting{On: rng.IntN(3) > 0, PowerDBm: float64(rng.IntN(20)) / 2}
		want := make([]uint16, tables.Grid().Cells())
		for j, setting := range settings {
			bounds := tables.Bounds(j, setting)
			for cell := range tables.Hearing(j, setting) {
				want[cell]++
				if p := tables.Grid().Point(cell); !bounds.Contains(p) {
					t.Fatalf("%v hears AP %d outside its bounds", p, j)
				}
			}
		}
		got := tables.Heard(settings)
		if !slices.Equal(got, want) {
			t.Fatalf("answer %d is wrong", question)
		}
		clear(got) // it is the caller's
	}
}
