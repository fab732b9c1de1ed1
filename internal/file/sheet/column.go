package sheet

import (
	"math"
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
	convert Conversion // from the heading's unit; nil if it names none
}

// Present reports whether the table has this column.
func (c Column) Present() bool { return c.index >= 0 }

// Heading returns the heading as the file spells it.
func (c Column) Heading() string { return c.heading }

// Convert turns a value in the heading's unit into the field's.
func (c Column) Convert(value float64) float64 {
	if c.convert == nil {
		return value
	}
	return c.convert(value)
}

// Filled reports whether the row has something in this column.
func (c Column) Filled(row Row) bool { return row.Cell(c.index) != "" }

// Known is Filled, but false for what people write where they have no value.
func (c Column) Known(row Row) bool {
	return !slices.Contains([]string{"", "npera", "na", "nv", "none", "null", "unknown", "tbd", "tba"}, Key(row.Cell(c.index)))
}

// Text returns the cell on one line, with accents composed.
func (c Column) Text(row Row) string {
	c.sound(row)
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
	if !c.sound(row) {
		return 0
	}
	if row.has(c.index, boolean) {
		c.Mistake(row, "cell %s is TRUE or FALSE; it needs a number", cellName(c.index, row.Line))
		return 0
	}
	n, style, convert := splitNumeral(cell), c.table.notation, Conversion(c.Convert)
	if row.has(c.index, exact) {
		style = notation{point: true}
	}
	if n.unit != "" {
		convert = c.unit[Key(n.unit)]
	}
	value, err := style.value(n)
	switch {
	case err != nil:
		c.Mistake(row, "%q %v", shorten(cell), err)
	case convert == nil:
		c.Mistake(row, "%q ends in %q, which is not a unit of this column", shorten(cell), shorten(n.unit))
	case math.IsNaN(convert(value)) || math.IsInf(convert(value), 0):
		c.Mistake(row, "%q must be more than 0 in this unit", shorten(cell))
	default:
		return convert(value)
	}
	return 0
}

// sound reports whether a cell may be read. If not, that is recorded once,
// unless nobody has asked for the column.
func (c Column) sound(row Row) bool {
	flaw, cell := row.flaw(c.index), [2]int{row.Line, c.index}
	if flaw != "" && c.table.header.requested[c.index] && !c.table.flawed[cell] {
		c.table.flawed[cell] = true
		c.Mistake(row, "%s", flaw)
	}
	return flaw == ""
}

// YesNo returns whether the cell says yes. An empty cell says no.
func (c Column) YesNo(row Row) bool {
	answer := Key(row.Cell(c.index))
	if slices.Contains([]string{"yes", "y", "true", "1", "1-0", "x", "on", "enabled", "ja", "j", "wahr"}, answer) {
		return true
	}
	if !slices.Contains([]string{"no", "n", "false", "0", "0-0", "off", "disabled", "nein", "nee", "falsch"}, answer) && c.Filled(row) && c.sound(row) {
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
