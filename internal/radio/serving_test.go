package radio_test

import (
	"math"
	"slices"
	"testing"

	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func TestSignalsAreThoseOfTheField(t *testing.T) {
	for name, traced := range map[string]bool{"hall-rack": false, "warehouse-racks": false, "campus": false, "warehouse-aisles": true} {
		l, settings := testfloor.Load(t, name), testfloor.LoadReference(t, name+".best").Settings()
		if l.Area.Grid = 2; traced {
			clear(settings[10:]) // leaves most points far from any AP
		}
		tables := testfloor.Tables(t, l)
		got, err := tables.Signals(t.Context(), settings)
		if err != nil {
			t.Fatal(err)
		}
		want := fieldOf(t, tables, settings)
		if (got.InterferenceMW != nil) != traced || !slices.Equal(got.Status, want.Status) || !slices.Equal(got.Heard, want.Heard) {
			t.Errorf("%s: the statuses differ, or traced is not %t", name, traced)
		}
		for cell, mW := range want.SignalMW {
			// The field's far links are parabolas.
			near := float64(mW) > tables.FloorMW()
			offDB := math.Abs(radio.DBm(float64(got.SignalMW[cell] / mW)))
			if offDB > 0.1 || near && (offDB > 1e-4 || got.Serving[cell] != want.Serving[cell]) {
				t.Fatalf("%s: cell %d gets %g mW from AP %d, want %g from %d", name, cell, got.SignalMW[cell], got.Serving[cell], mW, want.Serving[cell])
			}
		}
	}
}
