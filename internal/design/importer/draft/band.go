package draft

import (
	"maps"
	"slices"
	"strings"

	"tpcd/internal/layout"
)

// BandsOf returns the bands that some APs have, in rising order.
func BandsOf(aps []layout.AP) []layout.Band {
	bands := map[layout.Band]bool{}
	for _, ap := range aps {
		bands[ap.Band] = true
	}
	delete(bands, "")
	return slices.Sorted(maps.Keys(bands))
}

// Bands returns the bands that the draft's APs have, in rising order.
func (d *Draft) Bands() []layout.Band {
	aps := make([]layout.AP, len(d.APs))
	for i, ap := range d.APs {
		aps[i].Band = ap.Band
	}
	return BandsOf(aps)
}

// OneBandOnly reports whether the layout has APs without a band, and so is for one band.
func (d *Draft) OneBandOnly() bool {
	aps := d.Base.AllAPs()
	return len(aps) > 0 && aps[0].Band == ""
}

// SetByBand gives a key a plain value if all bands share it, and a table if not.
func SetByBand[T int | float64](plain *T, tables *layout.ByBand, key string, values map[layout.Band]float64) {
	if distinct := slices.Compact(slices.Sorted(maps.Values(values))); len(distinct) == 1 {
		*plain, *tables = T(distinct[0]), tables.With(key, nil)
	} else {
		*plain, *tables = 0, tables.With(key, values)
	}
}

// Requirement is what a file asks of the signal, with a value for each band.
type Requirement struct {
	Name                     string
	ThresholdDBm, Redundancy map[layout.Band]float64
}

// Labels words some bands: "2.4 and 5 GHz".
func Labels(bands []layout.Band) string {
	var names []string
	for _, band := range bands {
		names = append(names, string(band))
	}
	return strings.Replace(strings.Join(names, " and "), " and ", ", ", max(len(names)-2, 0)) + " GHz"
}
