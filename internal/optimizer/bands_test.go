package optimizer

import (
	"slices"
	"testing"

	"tpcd/internal/radio"
)

func TestEachBandGetsThePlanThatItWouldAlone(t *testing.T) {
	tables := referenceTables(t, "highbay")
	options := Options{Seed: 1, Effort: 0.1, From: tables.Layout().FullPower(), MarginDB: 1}
	whole := mustSearch(t, tables, options)
	for _, band := range tables.Bands() {
		own := options
		own.From = radio.Pick(band, options.From)
		if alone := mustSearch(t, band.Tables, own); !slices.Equal(alone.Settings, radio.Pick(band, whole.Settings)) {
			t.Errorf("%s: got %v, and alone %v", band.Name.Label(), radio.Pick(band, whole.Settings), alone.Settings)
		}
	}
}
