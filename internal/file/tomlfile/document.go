package tomlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/textfile"
)

// MaxBytes is the size of the largest file that Parse takes.
const MaxBytes = 32 << 20

// These bound the time and memory that any input can take.
const (
	maxDepth      = 8
	maxKeys       = 1_000_000
	maxTableKeys  = 200
	maxTables     = 120_000
	maxValueBytes = 512 << 10
	maxListValues = 20_000
	maxMistakes   = 200
)

// Document is a scanned file and the mistakes found in it so far.
type Document struct {
	Root *Table

	name     string
	text     string
	topKeys  []string // the plain keys that the root takes
	mistakes []mistake
	omitted  int
}

// mistake is a Problem whose table may not have been named yet.
type mistake struct {
	table   *Table
	line    int
	message string
}

// Parse scans a file. limits gives the most tables that a list such as [[ap]]
// may have. Parse fails, with an *Error, only if the file cannot be read to
// its end; all other mistakes wait for Err.
func Parse(name string, data []byte, limits map[string]int) (*Document, error) {
	doc := &Document{name: name}
	doc.Root = &Table{doc: doc, form: formHeader}
	err := textfile.CheckSize(int64(len(data)), MaxBytes)
	if err == nil {
		doc.text, err = textfile.Decode(data)
	}
	if err != nil {
		doc.report(nil, 0, err.Error())
		return nil, doc.Err()
	}
	s := scanner{doc: doc, text: doc.text, line: 1, limits: limits}
	if s.scan(); s.stopped {
		return nil, doc.Err()
	}
	return doc, nil
}

// Err returns an *Error with every mistake, or nil if there is none.
func (d *Document) Err() error {
	if len(d.mistakes) == 0 {
		return nil
	}
	err := &Error{Omitted: d.omitted}
	for _, m := range d.mistakes {
		err.Mistakes = append(err.Mistakes, Problem{File: d.name, Line: m.line, Item: m.table.Item(), Message: m.message})
	}
	slices.SortStableFunc(err.Mistakes, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return err
}

func (d *Document) report(table *Table, line int, message string) {
	if len(d.mistakes) == maxMistakes {
		d.omitted++
		return
	}
	d.mistakes = append(d.mistakes, mistake{table, line, message})
}

// form says how a table is written.
type form uint8

const (
	formAbsent  form = iota // not at all
	formImplied             // only as the a of [a.b]
	formHeader              // [a] or [[a]]
	formDotted              // a.b = 1
	formInline              // {b = 1}
)

// span is a stretch of the document's text.
type span struct{ start, end int }

// Table is a section of a file, or one item of a list such as [[ap]].
type Table struct {
	doc     *Document
	key     string
	number  int // in its list, from 1; 0 outside a list
	line    int
	form    form
	span    // from the header or opening brace to the last value or closing brace
	entries []entry
}

// entry is a key with a value, a table or a list of tables.
type entry struct {
	key      string
	line     int
	keyStart int
	value    span     // empty for what is written with headers or dots
	tables   []*Table // nil for a plain value
	list     bool
	bad      bool // a mistake in it has been reported
}

func (t *Table) find(key string) *entry {
	for i := range t.entries {
		if t.entries[i].key == key {
			return &t.entries[i]
		}
	}
	return nil
}

// Has reports whether the table has the key.
func (t *Table) Has(key string) bool { return t.find(key) != nil }

// Means reports whether the table has the key, or a slip of one letter for it.
func (t *Table) Means(key string) bool {
	return slices.ContainsFunc(t.entries, func(e entry) bool {
		return max(len(e.key)-len(key), len(key)-len(e.key)) <= 1 && editDistance(strings.ToLower(e.key), key) <= 1
	})
}

// Valid reports whether no mistake has been found in any of the keys, so that
// a check across them does not repeat one.
func (t *Table) Valid(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool {
		e := t.find(key)
		return e != nil && e.bad
	})
}

// Line returns the line of a key, or that of the table if it has no such key.
func (t *Table) Line(key string) int {
	if e := t.find(key); e != nil {
		return e.line
	}
	return t.line
}

// Errorf records a mistake on the line of a key.
func (t *Table) Errorf(key, format string, args ...any) {
	if e := t.find(key); e != nil {
		e.bad = true
	}
	t.doc.report(t, t.Line(key), fmt.Sprintf(format, args...))
}

// Item names the table for a message: `[area]`, `ap "dock"` or `zone 3`.
func (t *Table) Item() string {
	switch {
	case t == nil || t.key == "":
		return ""
	case t.number == 0:
		return "[" + excerpt(t.key) + "]"
	}
	name := ""
	if e := t.find("name"); e != nil && e.tables == nil {
		value, _ := decode(t.doc.slice(e.value))
		name, _ = value.(string)
	}
	return ItemName(excerpt(t.key), name, t.number)
}

// ItemName names an item of a list by its name or, without one, its number.
func ItemName(list, name string, number int) string {
	if name == "" {
		return fmt.Sprintf("%s %d", list, number)
	}
	return fmt.Sprintf("%s %q", list, excerpt(name))
}

func (d *Document) slice(s span) string { return d.text[s.start:s.end] }
