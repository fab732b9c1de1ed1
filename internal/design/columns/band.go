package columns

import (
	"slices"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
)

// Bands lists those that a heading may name.
func Bands() []layout.Band { return []layout.Band{layout.Band2GHz, layout.Band5GHz, layout.Band6GHz} }

// WithBand returns a field as it is headed for one band, as in "Loss 5 GHz".
func WithBand(field sheet.Field, band layout.Band) sheet.Field {
	ofBand := sheet.Field{Unit: field.Unit}
	for _, name := range field.Names {
		for _, label := range []string{band.Label(), string(band) + "G", string(band)} {
			ofBand.Names = append(ofBand.Names, name+" "+label, label+" "+name)
		}
	}
	return ofBand
}

// OnBand returns a field's column for a band, or else the one for all bands.
// That is never another band's, such as "Gain (5 GHz)". band may be empty.
func OnBand(t *sheet.Table, field sheet.Field, band layout.Band) sheet.Column {
	has := func(band layout.Band) bool { return t.Has(WithBand(field, band)) }
	if band != "" && has(band) {
		return t.Column(WithBand(field, band))
	}
	field.Strict = slices.ContainsFunc(Bands(), has)
	return t.Column(field)
}
