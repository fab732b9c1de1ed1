package tomlfile

import (
	"slices"
	"strings"
)

// Variants holds the values that a file gives as small tables, such as
// loss_db = { "2.4" = 7, "5" = 10 }. A bool is held as 0 or 1.
type Variants interface {
	// Names lists the keys that such a table may have.
	Names() []string
	Get(key, name string) (number float64, ok bool)
	Set(key, name string, number float64)
}

// Number returns what a field of a float64, int or bool holds, and whether that
// is a value and not the mark of an absent key.
func (f Field) Number() (number float64, given bool) {
	switch value := f.Value.(type) {
	case *float64:
		number = *value
	case *int:
		number = float64(*value)
	case *bool:
		if *value {
			number = 1
		}
	}
	if f.Given != nil {
		return number, *f.Given
	}
	return number, number != 0 || f.Check == nil || f.Check(0) == nil
}

// SetNumber is the reverse of Number.
func (f Field) SetNumber(number float64, given bool) {
	switch value := f.Value.(type) {
	case *float64:
		*value = number
	case *int:
		*value = int(number)
	case *bool:
		*value = number != 0
	}
	if f.Given != nil {
		*f.Given = given
	}
}

// variant returns a field like f with a variable of its own.
func (f Field) variant() Field {
	v := Field{Check: f.Check, Value: new(float64)}
	switch f.Value.(type) {
	case *int:
		v.Value = new(int)
	case *bool:
		v.Value = new(bool)
	}
	return v
}

func (t *Table) readVariants(e *entry, field Field) {
	names := field.Variants.Names()
	choices := `"` + strings.Join(names, `", "`) + `"`
	values := e.tables[0].flattened("")
	if len(values) == 0 {
		t.Errorf(e.key, "%s is an empty table; give one value, or one for each of %s that you use", e.key, choices)
	}
	for _, value := range values {
		variant, written := field.variant(), t.doc.slice(value.value)
		if _, twice := field.Variants.Get(e.key, value.key); twice {
			t.Errorf(e.key, "%s has two values for %q; keep one", e.key, value.key)
		} else if !slices.Contains(names, value.key) {
			t.Errorf(e.key, "%s has a value for %s, which is none of %s", e.key, quote(value.key), choices)
		} else if err := variant.parse(written); err != nil {
			t.Errorf(e.key, "%s = %s for %q: %v", e.key, excerpt(written), value.key, err)
		} else {
			number, _ := variant.Number()
			field.Variants.Set(e.key, value.key, number)
		}
	}
}

// flattened joins dotted keys again: to TOML, 2.4 without quotes is the key 4
// in a table 2.
func (t *Table) flattened(prefix string) []entry {
	var values []entry
	for _, e := range t.entries {
		e.key = prefix + e.key
		if e.tables != nil && e.value == (span{}) {
			values = append(values, e.tables[0].flattened(e.key+".")...)
		} else {
			values = append(values, e)
		}
	}
	return values
}

// variantsLiteral spells the field's table, or returns "" if it has none.
func (f Field) variantsLiteral() string {
	if f.Variants == nil {
		return ""
	}
	var table Record
	for _, name := range f.Variants.Names() {
		if number, ok := f.Variants.Get(f.Key, name); ok {
			variant := f.variant()
			variant.SetNumber(number, true)
			table = append(table, Pair{Key: quoted(name), Value: variant.literal()})
		}
	}
	if table == nil {
		return ""
	}
	return table.inline()
}

// extent is a table's span with the tables below it that have headers of their
// own, as [obstacle.loss_db] has.
func (t *Table) extent() span {
	whole := t.span
	for _, e := range t.entries {
		for _, below := range e.tables {
			whole.end = max(whole.end, below.extent().end)
		}
	}
	return whole
}

// lines returns where an entry is written: once if it has a value, and else for
// each dotted key and header of its table.
func (e *entry) lines() []span {
	if e.value != (span{}) {
		return []span{{e.keyStart, e.value.end}}
	}
	below := e.tables[0]
	if below.form == formHeader {
		return []span{below.extent()}
	}
	var lines []span
	for i := range below.entries {
		lines = append(lines, below.entries[i].lines()...)
	}
	return lines
}
