package radio_test

import (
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
