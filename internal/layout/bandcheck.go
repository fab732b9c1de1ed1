package layout

import (
	"slices"

	"tpcd/internal/file/tomlfile"
)

// checkBands finds the APs without a band and the bands without a value. It
// returns the bands whose values can be checked further: "" alone if the layout
// has none.
func (f *file) checkBands() []Band {
	l := f.layout
	bands := l.Bands()
	banded := slices.IndexFunc(f.aps, func(table *tomlfile.Table) bool { return table.Has("band") })
	switch {
	case banded >= 0:
		for _, table := range f.aps {
			if !table.Has("band") {
				table.Errorf("band", `the key "band" is missing; the AP on line %d has one, so every AP needs one`, f.aps[banded].Line("name"))
			}
		}
	case l.Plain():
		return []Band{""}
	case len(f.aps) > 0:
		f.aps[0].Errorf("band", `the key "band" is missing; the layout has values by band, so every AP needs one, such as band = "5"`)
	case bands == nil:
		bands = f.namedBands()
	}
	for _, band := range bands {
		f.checkValuesOn(band)
	}
	return bands
}

// namedBands returns the bands that a section's table has a value for.
func (f *file) namedBands() []Band {
	var bands []Band
	for _, s := range f.layout.sections() {
		for _, field := range s.fields {
			for band := range tableOf(field) {
				bands = append(bands, band)
			}
		}
	}
	slices.Sort(bands)
	if bands == nil {
		return []Band{""}
	}
	return slices.Compact(bands)
}

func (f *file) checkValuesOn(band Band) {
	if band == "" {
		return
	}
	require := func(table *tomlfile.Table, key string) {
		if table.Valid(key) {
			table.Errorf(key, `%s has no value for the %s band; add one to its table, as in "%s" = …`, key, band.Label(), band)
		}
	}
	for _, s := range f.layout.sections() {
		for _, field := range s.fields {
			if field.Required && lacks(tableOf(field), band) {
				require(f.sections[s.key], field.Key)
			}
		}
	}
	for k, o := range f.layout.Obstacles {
		table, keys := f.obstacles[k], []string{"loss_db", "loss_db_per_m"}
		gives := func(key string) bool { return table.Has(key) && !lacks(o.ByBand[key], band) }
		if o.ByBand != nil && table.Valid(keys...) && !slices.ContainsFunc(keys, gives) {
			require(table, keys[slices.IndexFunc(keys, table.Has)])
		}
	}
}

// lacks reports whether there is a table, and it leaves the band out.
func lacks(table map[Band]float64, band Band) bool {
	_, given := table[band]
	return len(table) > 0 && !given
}
