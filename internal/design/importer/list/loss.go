package list

import (
	"maps"
	"slices"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
)

// lossColumns has a column for each band that a heading names, and under "" the
// one for all others.
type lossColumns map[layout.Band]sheet.Column

func findLoss(t *sheet.Table, field sheet.Field) lossColumns {
	c := lossColumns{}
	for _, band := range append(columns.Bands(), "") {
		if band == "" || t.Has(columns.WithBand(field, band)) {
			c[band] = columns.OnBand(t, field, band)
		}
	}
	return c
}

func (c lossColumns) filled(row sheet.Row) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(c)), func(column sheet.Column) bool { return column.Filled(row) })
}

// lossesOf returns a row's loss in each of the layout's bands. Where the row
// does not say, the greatest is taken, so that no coverage is promised wrongly.
func (r reader) lossesOf(c lossColumns, row sheet.Row) map[layout.Band]float64 {
	given := map[layout.Band]float64{}
	for _, band := range append(columns.Bands(), "") {
		if column, has := c[band]; has && column.Filled(row) {
			given[band] = number(column, row)
		}
	}
	if len(given) == 0 {
		return map[layout.Band]float64{"": 0}
	}
	bands := draft.BandsOf(r.Base.AllAPs())
	if len(bands) == 0 {
		bands = []layout.Band{r.Band}
	}
	losses := map[layout.Band]float64{}
	for _, band := range bands {
		loss, has := given[band]
		if !has {
			loss, has = given[""]
		}
		if !has {
			loss = slices.Max(slices.Collect(maps.Values(given)))
			r.NoteOnce("took an obstacle's greatest loss where the table gives none for the layout's band; --band names the band of a layout that has none")
		}
		losses[band] = loss
	}
	return losses
}

// keepBand leaves the rows of one band in a table that lists each obstacle once
// for each band, since the losses would add up.
func (r reader) keepBand(t *sheet.Table) error {
	field := sheet.Field{Names: []string{"band", "frequency band", "frequency"}, Unit: sheet.MHz()}
	if !t.Has(field) {
		return nil
	}
	column, listed := t.Column(field), map[layout.Band]bool{}
	bandOf := func(row sheet.Row) layout.Band { return columns.BandNamed(column.Text(row)) }
	for _, row := range t.Rows {
		listed[bandOf(row)] = true
	}
	if delete(listed, ""); len(listed) < 2 {
		return nil
	}
	if !listed[r.Band] {
		return r.Errorf(`it has rows for %s, whose losses would add up; choose one with --band, `+
			`or give each obstacle one row with columns such as "loss 5 GHz"`, draft.Labels(slices.Sorted(maps.Keys(listed))))
	}
	before := len(t.Rows)
	t.Rows = slices.DeleteFunc(t.Rows, func(row sheet.Row) bool { return bandOf(row) != "" && bandOf(row) != r.Band })
	r.LeftOut(before-len(t.Rows), "row", "of other bands")
	return nil
}
