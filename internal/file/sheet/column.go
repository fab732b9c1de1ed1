package sheet

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Column reads one column's cells. A cell that cannot be read gives the zero
// value and is recorded as a mistake of the table.
type Column struct {
	table   *Table
	index   int // -1 if the table has no such column
	heading string
	unit    Unit
	factor  float64
}

// Present reports whether the table has this column.
func (c Column) Present() bool { return c.index >= 0 }

// Heading returns the heading as the file spells it.
func (c Column) Heading() string { return c.heading }

// Factor returns what the unit in the heading makes Number multiply by.
func (c Column) Factor() float64 { return cmp.Or(c.factor, 1) }

// Filled reports whether the row has something in this column.
func (c Column) Filled(row Row) bool { return row.Cell(c.index) != "" }

// Text returns the cell on one line, with accents composed.
func (c Column) Text(row Row) string {
	words := strings.FieldsFunc(row.Cell(c.index), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return norm.NFC.String(strings.Join(words, " "))
}

// Number returns the cell's value in the field's unit.
func (c Column) Number(row Row) float64 {
	cell := row.Cell(c.index)
	if cell == "" {
		if c.Present() {
			c.Mistake(row, "is empty; it needs a number")
		}
		return 0
	}
	n := splitNumeral(cell)
	value, err := c.table.notation.value(n)
	factor := c.Factor()
	if n.unit != "" {
		factor = c.unit[Key(n.unit)]
	}
	switch {
	case err != nil:
		c.Mistake(row, "%q %v", shorten(cell), err)
	case factor == 0:
		c.Mistake(row, "%q ends in %q, which is no unit of this column", shorten(cell), shorten(n.unit))
	}
	return value * factor
}

// YesNo returns whether the cell says yes. An empty cell says no.
func (c Column) YesNo(row Row) bool {
	answer := Key(row.Cell(c.index))
	if slices.Contains([]string{"yes", "y", "true", "1", "1-0", "x"}, answer) {
		return true
	}
	if !slices.Contains([]string{"no", "n", "false", "0", "0-0"}, answer) && c.Filled(row) {
		c.Mistake(row, "%q is neither yes nor no", shorten(row.Cell(c.index)))
	}
	return false
}

// Mistake records what is wrong with the row's cell in this column.
func (c Column) Mistake(row Row, format string, args ...any) {
	c.table.Mistake(row, "column %q: "+format, append([]any{c.heading}, args...)...)
}

func shorten(text string) string {
	const limit = 100
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}
