package tomlfile

import (
	"fmt"
	"slices"
	"strings"
)

// Field ties a key to the variable that takes its value.
type Field struct {
	Key string
	// Value points to a float64, int, int64, bool, string, []string or
	// time.Duration, or is a toml.Unmarshaler or encoding.TextUnmarshaler. It
	// keeps what it holds if the key is absent or wrong. For a section it points
	// to a *Table, which is empty if absent, and for a list to a []*Table.
	Value    any
	Required bool
	// Check vets a number, or a duration in seconds.
	Check func(float64) error
	// Clean vets text and returns the form to keep.
	Clean func(string) (string, error)
	// Given, if set, says whether the key has a value. It is for a number that
	// is optional although 0 means something.
	Given *bool
	// Variants, if set, lets a small table stand in for a number or a bool.
	Variants Variants
}

// Read stores the table's values in the fields, and records a mistake for each
// key that is unknown, missing or wrong. Call it once for a table.
func (t *Table) Read(fields ...Field) {
	if t == t.doc.Root {
		t.doc.readingRoot(fields)
	}
	for i := range t.entries {
		key := t.entries[i].key
		if !slices.ContainsFunc(fields, func(f Field) bool { return f.Key == key }) {
			t.unknown(&t.entries[i], fields)
		}
	}
	for _, field := range fields {
		if section, ok := field.Value.(**Table); ok {
			*section = &Table{doc: t.doc, key: field.Key}
		}
		switch e := t.find(field.Key); {
		case e == nil && field.Required:
			t.missing(field)
		case e != nil && !e.bad:
			t.read(e, field)
		}
	}
}

func (d *Document) readingRoot(fields []Field) {
	for _, field := range fields {
		switch field.Value.(type) {
		case **Table, *[]*Table:
		default:
			d.topKeys = append(d.topKeys, field.Key)
		}
		if field.Required && d.Root.form != formAbsent && strings.TrimSpace(d.text) == "" {
			d.report(nil, 0, "the file is empty")
			d.Root.form = formAbsent
		}
	}
}

// Keys returns the fields' keys.
func Keys(fields []Field) []string {
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = field.Key
	}
	return keys
}

// unknown reports a key that no field has. If it is a slip for one that is
// absent, it stands in for that one, so that one slip makes one message.
func (t *Table) unknown(e *entry, fields []Field) {
	if e.bad {
		return
	}
	if t.doc.omitted > 0 {
		t.doc.omitted++
		return
	}
	keys := Keys(fields)
	kind := "key"
	if e.tables != nil {
		kind = "section"
	}
	message := fmt.Sprintf("unknown %s %s", kind, quote(e.key))
	switch meant := Closest(e.key, keys); {
	case strings.EqualFold(meant, e.key) && t.Has(meant):
		message = fmt.Sprintf("%s and %q on line %d differ only in case; keep %[2]q", quote(e.key), meant, t.Line(meant))
	case t != t.doc.Root && slices.Contains(t.doc.topKeys, e.key) && e.tables == nil:
		message = fmt.Sprintf("%q does not belong in this section; move it to the top of the file, above the first [section]", e.key)
	case meant != "" && !t.Has(meant):
		message += fmt.Sprintf(" (did you mean %q?)", meant)
		// What stands under a misspelt header is still worth checking.
		e.key, e.bad = meant, e.tables == nil
	case meant != "" && e.list:
		message += fmt.Sprintf(" (did you mean %q?)", meant)
	default:
		message += "; known here: " + strings.Join(keys, ", ")
	}
	t.doc.report(t, e.line, message)
}

// missing reports a required key, and leaves a bad entry for Valid to find.
func (t *Table) missing(field Field) {
	switch _, section := field.Value.(**Table); {
	case t.form == formAbsent:
	case section:
		t.Errorf(field.Key, "the section [%s] is missing", field.Key)
	default:
		t.Errorf(field.Key, "the key %q is missing", field.Key)
	}
	t.entries = append(t.entries, entry{key: field.Key, line: t.line, bad: true})
}

func (t *Table) read(e *entry, field Field) {
	written := t.doc.slice(e.value)
	switch target := field.Value.(type) {
	case **Table:
		if e.tables == nil || e.list {
			t.Errorf(e.key, "write [%s] once, in single brackets, with its keys below it", e.key)
		}
		if e.tables != nil {
			*target = e.tables[0]
		}
	case *[]*Table:
		if !e.list && !isEmptyList(written) {
			t.Errorf(e.key, "write [[%s]] in double brackets above each item", e.key)
		}
		*target = e.tables
	default:
		switch {
		case e.tables == nil:
			if err := field.parse(written); err != nil {
				t.Errorf(e.key, "%s: %v", strings.TrimSpace(e.key+" = "+excerpt(written)), err)
			}
		case field.Variants != nil && !e.list:
			t.readVariants(e, field)
		default:
			t.Errorf(e.key, "%q takes a plain value, not a section", e.key)
		}
	}
}

// parse stores a value as it is written in a file.
func (f Field) parse(written string) error {
	value, err := decode(written)
	if err != nil {
		return explainValue(written, f, err)
	}
	if err = f.assign(value); err == nil && f.Given != nil {
		*f.Given = true
	}
	return err
}

func isEmptyList(written string) bool {
	value, _ := decode(written)
	list, ok := value.([]any)
	return ok && len(list) == 0
}
