package sheet

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// maxTitleRows is how far down a header may stand.
const maxTitleRows = 100

// Key reduces a name to what counts when names are compared: "Loss dB/m" and
// "loss_db_per_m" have one key, but "ap-1-1" and "ap-11" do not.
func Key(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	name = strings.ReplaceAll(strings.ReplaceAll(name, "/", "per"), "°", "deg")
	var key []rune
	parted := false
	for _, r := range name {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '%' {
			parted = true
			continue
		}
		if parted && len(key) > 0 && unicode.IsDigit(r) && unicode.IsDigit(key[len(key)-1]) {
			key = append(key, '-')
		}
		key, parted = append(key, r), false
	}
	return string(key)
}

var bracketedUnit = regexp.MustCompile(`(?s)^(.+?)\s*[(\[]([^()\[\]]+)[)\]]$`)

// header is the row that names the columns.
type header struct {
	Row
	byKey     map[string][]int // columns by their whole heading
	byName    map[string][]int // columns with a unit in brackets, by what stands before it
	requested map[int]bool
}

func newHeader(row Row) header {
	row.Cells = slices.Clone(row.Cells)
	for i := range row.Cells {
		if row.has(i, fromLeft) {
			row.Cells[i] = ""
		}
	}
	h := header{Row: row, byKey: map[string][]int{}, byName: map[string][]int{}, requested: map[int]bool{}}
	for i, heading := range row.Cells {
		h.byKey[Key(heading)] = append(h.byKey[Key(heading)], i)
		if parts := bracketedUnit.FindStringSubmatch(heading); parts != nil {
			h.byName[Key(parts[1])] = append(h.byName[Key(parts[1])], i)
		}
	}
	delete(h.byKey, "")
	return h
}

// match is a column that has one of a field's names.
type match struct {
	index   int
	convert Conversion // nil unless the heading has one of the field's units
	strange bool       // the heading has another unit
}

// find returns the columns with the field's most preferred name, in their order.
func (h header) find(field Field) (found []match) {
	for _, name := range field.Names {
		for _, i := range h.byKey[Key(name)] {
			found = append(found, match{index: i})
		}
		for spelling, convert := range field.Unit {
			for _, i := range h.byKey[Key(name)+spelling] {
				found = append(found, match{index: i, convert: convert})
			}
		}
		if len(found) > 0 {
			break
		}
	}
	if len(found) == 0 && !field.Strict {
		for _, name := range field.Names {
			for _, i := range h.byName[Key(name)] {
				found = append(found, match{index: i, strange: field.Unit != nil})
			}
		}
	}
	slices.SortFunc(found, func(a, b match) int { return a.index - b.index })
	return slices.CompactFunc(found, func(a, b match) bool { return a.index == b.index })
}

// locate returns the index of the first row that names all the fields. If there
// is none, it returns the row that names the most, and what that lacks.
func (t *Table) locate(fields []Field) (nearest int, missing []Field) {
	missing = fields
	for i, row := range t.Rows[:min(len(t.Rows), maxTitleRows)] {
		if len(row.Cells) > maxColumns || len(missing) == 0 {
			continue
		}
		h := newHeader(row)
		if lacking := slices.DeleteFunc(slices.Clone(fields), func(f Field) bool { return len(h.find(f)) > 0 }); len(lacking) < len(missing) {
			nearest, missing = i, lacking
		}
	}
	return nearest, missing
}

// HasHeader reports whether FindHeader would succeed.
func (t *Table) HasHeader(fields ...Field) bool {
	_, missing := t.locate(fields)
	return len(missing) == 0
}

// FindHeader takes the first row that names all the fields as the header, and
// leaves in Rows what stands below it. On an error Rows stays as it was.
func (t *Table) FindHeader(fields ...Field) error {
	i, missing := t.locate(fields)
	nearest := t.Rows[i]
	if len(missing) == 0 {
		t.header, t.Rows = newHeader(nearest), t.Rows[i+1:]
		t.takeUnitsRow()
		t.dropTotals()
		t.checkRows()
		return nil
	}
	var names []string
	for _, field := range missing {
		names = append(names, fmt.Sprintf("%q", field.Names[0]))
	}
	return fmt.Errorf("%s:%d: no column is headed %s; this row reads %q%s",
		t.Path, nearest.Line, strings.Join(names, " or "), shorten(strings.Join(nearest.Cells, " | ")), t.sheetAdvice)
}

// takeUnitsRow moves a row of units and dashes below the header into the headings.
func (t *Table) takeUnitsRow() {
	if len(t.Rows) == 0 {
		return
	}
	for i, cell := range t.Rows[0].Cells {
		if Key(cell) != "" && !isUnit(Key(cell)) && !t.Rows[0].has(i, fromAbove) {
			return
		}
	}
	headings := slices.Clone(t.header.Cells)
	for i, heading := range headings {
		if cell := t.Rows[0].Cell(i); heading != "" && !strings.HasSuffix(Key(heading), Key(cell)) {
			headings[i] += " (" + strings.Trim(cell, "()[]") + ")"
		}
	}
	t.header, t.Rows = newHeader(Row{Line: t.header.Line, Cells: headings}), t.Rows[1:]
}

// dropTotals drops the rows with which a spreadsheet sums up those above.
func (t *Table) dropTotals() {
	labels := []string{"total", "totals", "grandtotal", "sum", "average", "mean", "summe", "gesamt", "ergebnis", "totaal"}
	for len(t.Rows) > 1 {
		last := t.Rows[len(t.Rows)-1]
		// A column may say "mean" throughout.
		if !slices.Contains(labels, Key(last.label())) || last.label() == t.Rows[0].label() {
			return
		}
		t.Notef("left out line %d, which sums up the others", last.Line)
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

// checkRows drops repeats of the header, as in files that were joined, and the
// lower parts of merged rows. It objects to rows that are wider than the header.
func (t *Table) checkRows() {
	t.Rows = slices.DeleteFunc(t.Rows, func(row Row) bool {
		if len(row.Cells) > len(t.header.Cells) {
			t.Mistake(row, "%d cells under %d headings; add the missing heading, or if a number has a decimal comma, write it with a point",
				len(row.Cells), len(t.header.Cells))
			return true
		}
		return slices.Equal(row.Cells, t.header.Cells) || row.continues()
	})
	if len(t.Rows) == 0 && t.Mistakes() == 0 {
		t.Mistake(t.header.Row, "there are no rows below the header")
	}
}

// Has reports whether the header names the field.
func (t *Table) Has(field Field) bool { return len(t.header.find(field)) > 0 }

// HasOther is Has for a column that nobody has asked for yet.
func (t *Table) HasOther(field Field) bool {
	found := t.header.find(field)
	return len(found) > 0 && !t.header.requested[found[0].index]
}

// Column returns the field's column, which need not be present.
func (t *Table) Column(field Field) Column {
	found := t.header.find(field)
	if len(found) == 0 {
		return Column{table: t, index: -1, heading: field.Names[0]}
	}
	// Exports give a position twice: as x in pixels, and as x_m.
	if withUnit := slices.DeleteFunc(slices.Clone(found), func(m match) bool { return m.convert == nil }); len(withUnit) == 1 {
		found = withUnit
	}
	first := found[0]
	c := Column{table: t, index: first.index, heading: t.header.Cells[first.index], unit: field.Unit, convert: first.convert}
	again := t.header.requested[c.index]
	t.header.requested[c.index] = true
	if !again && slices.ContainsFunc(t.hiddenColumns, func(r [2]int) bool { return r[0] <= c.index+1 && c.index+1 <= r[1] }) {
		t.Notef("also read the column %q, which is hidden in the workbook; delete it if it does not belong", c.heading)
	}
	switch {
	case again:
	case len(found) > 1:
		t.Mistake(t.header.Row, "columns %d (%q) and %d (%q) both mean %q; rename or delete one",
			c.index+1, c.heading, found[1].index+1, t.header.Cells[found[1].index], field.Names[0])
	case first.strange:
		t.Mistake(t.header.Row, "column %q is in a unit that is not known here; use one of: %s",
			c.heading, strings.Join(slices.Sorted(maps.Keys(field.Unit)), ", "))
	}
	return c
}

// Require is Column for a field that must be there.
func (t *Table) Require(field Field) Column {
	c := t.Column(field)
	if !c.Present() {
		t.Mistake(t.header.Row, "no column is headed %q", field.Names[0])
	}
	return c
}

// Headings returns the header's cells.
func (t *Table) Headings() []string { return t.header.Cells }

// OtherColumns returns the columns that nobody asked for.
func (t *Table) OtherColumns() []Column {
	var others []Column
	for i, heading := range t.header.Cells {
		if heading != "" && !t.header.requested[i] {
			others = append(others, Column{table: t, index: i, heading: heading})
		}
	}
	return others
}

// label returns the row's first cell that is no number.
func (r Row) label() string {
	return r.Cell(slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" && !IsNumber(cell) }))
}

// continues reports whether all of a row is merged with the one above.
func (r Row) continues() bool {
	for i, cell := range r.Cells {
		if cell != "" && !r.has(i, fromAbove) {
			return false
		}
	}
	return true
}
