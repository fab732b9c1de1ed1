package tomlfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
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
}

// Read stores the table's values in the fields, and records a mistake for each
// key that is unknown, missing or wrong. Call it once for a table.
func (t *Table) Read(fields ...Field) {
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

// unknown reports a key that no field has. If it is a slip for one that is
// absent, it stands in for that one, so that one slip makes one message.
func (t *Table) unknown(e *entry, fields []Field) {
	if e.bad {
		return
	}
	keys := make([]string, len(fields))
	for i, field := range fields {
		keys[i] = field.Key
	}
	kind := "key"
	if e.tables != nil {
		kind = "section"
	}
	message := fmt.Sprintf("unknown %s %s", kind, quote(e.key))
	switch meant := Closest(e.key, keys); {
	case strings.EqualFold(meant, e.key) && t.Has(meant):
		message = fmt.Sprintf("%s and %q on line %d differ only in case; keep %[2]q", quote(e.key), meant, t.Line(meant))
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
	switch field.Value.(type) {
	case **Table:
		t.Errorf(field.Key, "the section [%s] is missing", field.Key)
	case *[]*Table:
		t.Errorf(field.Key, "there is no [[%s]]; add at least one", field.Key)
	default:
		if t.form != formAbsent {
			t.Errorf(field.Key, "the key %q is missing", field.Key)
		}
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
		if e.tables != nil {
			t.Errorf(e.key, "%q takes a plain value, not a section", e.key)
			return
		}
		value, err := decode(written)
		if err != nil {
			err = explainValue(written, field, err)
		} else {
			err = field.assign(value)
		}
		if err != nil {
			t.Errorf(e.key, "%s: %v", strings.TrimSpace(e.key+" = "+excerpt(written)), err)
		}
	}
}

func isEmptyList(written string) bool {
	value, _ := decode(written)
	list, ok := value.([]any)
	return ok && len(list) == 0
}

// Between is a Check for a range that includes its ends. The unit may be empty.
func Between(least, most float64, unit string) func(float64) error {
	return func(number float64) error {
		switch {
		case number < 0 && least == 0:
			return errors.New("must not be negative")
		case number < least || number > most:
			plain := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
			return errors.New(strings.TrimSpace(fmt.Sprintf("must be between %s and %s %s", plain(least), plain(most), unit)))
		}
		return nil
	}
}

// OneOf is a Clean for a choice of lower-case words, written in any case.
func OneOf(choices ...string) func(string) (string, error) {
	return func(text string) (string, error) {
		word := strings.ToLower(strings.TrimSpace(text))
		if slices.Contains(choices, word) {
			return word, nil
		}
		return "", fmt.Errorf(`must be one of "%s"`, strings.Join(choices, `", "`))
	}
}

// Name is a Clean for names, which must match between files and are shown in
// logs, terminals and metrics.
func Name(text string) (string, error) {
	const most = 200
	name := norm.NFC.String(strings.TrimSpace(text))
	if utf8.RuneCountInString(name) > most {
		return "", fmt.Errorf("must not be longer than %d characters", most)
	}
	for _, r := range name {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return "", fmt.Errorf("must not hold the control character %U", r)
		}
	}
	return name, nil
}

// NonEmptyName is Name for what others refer to by its name.
func NonEmptyName(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", errors.New("must not be empty")
	}
	return Name(text)
}
