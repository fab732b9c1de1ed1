package placement

import (
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func TestPanelsArePlacedByTheirPatternAndLimits(t *testing.T) {
	l := bare(t, 120, 8, 1)
	l.Antennas, l.APDefaults.GainDB, l.Coverage.MaxDistanceM = testfloor.Antennas(), 11, 45
	result := place(t, l, Options{Antenna: "panel", Azimuths: []float64{90, 270}, Effort: 0.2})
	if result.Unmet != 0 || unmet(result.Layout, 1) != 0 || result.Added < 3 {
		t.Errorf("%s; link by link, %d points lack an AP", result.Summary(), unmet(result.Layout, 1))
	}
	for _, ap := range result.Layout.APs {
		if ap.Antenna != "panel" || ap.AzimuthDeg != 90 && ap.AzimuthDeg != 270 {
			t.Errorf("got %+v", ap)
		}
	}
}

func TestTheSecondBandGoesIntoTheDevicesOfTheFirst(t *testing.T) {
	l := bare(t, 100, 40, 2)
	l.ByBand.Propagation = layout.ByBand{"pl0_db": {"2.4": 39.87, "5": 43}}
	placed := place(t, l, Options{MinSeparation: 5, Effort: 0.2}).Layout
	low, high := placed.OnBand("2.4"), placed.OnBand("5")
	if unmet(low, 1)+unmet(high, 1) != 0 || len(low.APs) > len(high.APs) {
		t.Errorf("%d and %d APs leave holes", len(low.APs), len(high.APs))
	}
	for _, ap := range low.APs {
		if !slices.ContainsFunc(high.APs, func(other layout.AP) bool {
			return other.Position() == ap.Position() && other.Name == layout.DeviceName(ap.Name)
		}) {
			t.Errorf("%s is a device of its own", ap.Name)
		}
	}
	for want, options := range map[string]Options{
		"no value for the 6 GHz band": {Band: "6"}, `no [[antenna]] with the name "x"`: {Antenna: "x"}, "need an antenna": {Azimuths: []float64{0}},
	} {
		if _, err := Place(t.Context(), l, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
