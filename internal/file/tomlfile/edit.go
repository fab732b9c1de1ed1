package tomlfile

import (
	"cmp"
	"slices"
	"strings"
)

// Editor changes a document without mistakes, and leaves the rest of its text
// as it is. It edits the root, and the tables and lists directly below it.
type Editor struct {
	doc *Document
	// inside holds each table's own changes apart, so they can move with it.
	inside  map[*Table][]splice
	updated []*Table
	outside []splice
}

// splice replaces a span of the original text.
type splice struct {
	span
	text string
}

func insertion(at int, text string) splice { return splice{span{at, at}, text} }

// Edit returns an editor with no changes yet.
func (d *Document) Edit() *Editor { return &Editor{doc: d, inside: map[*Table][]splice{}} }

// Text returns the edited text, and whether it differs from the original.
func (e *Editor) Text() (text string, changed bool) {
	var splices []splice
	for _, table := range e.updated {
		splices = append(splices, e.inside[table]...)
	}
	text = e.doc.apply(span{0, len(e.doc.text)}, append(splices, e.outside...))
	return text, text != e.doc.text
}

func (d *Document) apply(within span, splices []splice) string {
	slices.SortStableFunc(splices, func(a, b splice) int { return cmp.Or(a.start-b.start, a.end-b.end) })
	var text strings.Builder
	at := within.start
	for _, s := range splices {
		// Neighbouring removals may both claim the space between them.
		text.WriteString(d.text[at:max(at, s.start)])
		text.WriteString(s.text)
		at = max(at, s.end)
	}
	return text.String() + d.text[at:within.end]
}

// Update changes, adds and removes keys so that a table which means before
// comes to mean after.
func (e *Editor) Update(t *Table, before, after Record) {
	var splices []splice
	var added []int
	removed := map[string]bool{}
	for i, pair := range after {
		same := before[i].Value == pair.Value
		switch entry := t.find(pair.Key); {
		case entry == nil:
			if pair.needed() && (!same || !before[i].needed()) {
				added = append(added, i)
			}
		case !pair.needed() && (!same || before[i].Required):
			removed[pair.Key] = true
		case !same && entry.value == span{}:
			// A table that is spread over lines comes back between braces.
			removed[pair.Key], added = true, append(added, i)
		case !same:
			splices = append(splices, splice{entry.value, pair.Value})
		}
	}
	if t.form == formInline {
		splices = t.editInline(splices, after, added, removed)
	} else {
		splices = append(splices, t.editLines(after, added, removed)...)
	}
	e.inside[t], e.updated = splices, append(e.updated, t)
}

// editLines adds and removes keys that have a line each.
func (t *Table) editLines(record Record, added []int, removed map[string]bool) (splices []splice) {
	d := t.doc
	for _, entry := range t.entries {
		if !removed[entry.key] {
			continue
		}
		for _, line := range entry.lines() {
			whole := span{max(d.lineStart(line.start)-1, 0), d.lineEnd(line.end)}
			if comment := strings.IndexByte(d.text[line.end:whole.end], '#'); comment >= 0 {
				whole = span{line.start, line.end + comment}
			}
			splices = append(splices, splice{span: whole})
		}
	}
	for _, i := range added {
		line := record[i].String()
		if t.form == formDotted {
			line = t.key + "." + line
		}
		switch previous := t.lastKept(record[:i], removed); {
		case previous != nil:
			splices = append(splices, insertion(d.lineEnd(previous.value.end), "\n"+d.indent(previous.keyStart)+line))
		case t == d.Root:
			splices = append(splices, insertion(0, line+"\n\n"))
		case t.form == formDotted:
			splices = append(splices, insertion(d.lineEnd(t.entries[0].lines()[0].end), "\n"+line))
		default:
			splices = append(splices, insertion(d.lineEnd(t.start), "\n"+d.indent(t.entries[0].lines()[0].start)+line))
		}
	}
	return splices
}

// lastKept returns the entry of the last of the keys that stays in the table.
func (t *Table) lastKept(keys Record, removed map[string]bool) *entry {
	for _, pair := range slices.Backward(keys) {
		if entry := t.find(pair.Key); entry != nil && !removed[pair.Key] && entry.value != (span{}) {
			return entry
		}
	}
	return nil
}

// editInline adds and removes keys between braces, and minds the commas.
func (t *Table) editInline(splices []splice, record Record, added []int, removed map[string]bool) []splice {
	last := -1
	for i, entry := range t.entries {
		if !removed[entry.key] {
			last = i
		}
	}
	dotted := slices.ContainsFunc(t.entries, func(e entry) bool { return e.value == span{} })
	if last < 0 || dotted && len(added)+len(removed) > 0 {
		return []splice{{t.span, record.inline()}}
	}
	for i, entry := range t.entries {
		if i > last {
			splices = append(splices, splice{span: span{t.entries[i-1].value.end, entry.value.end}})
		} else if removed[entry.key] {
			splices = append(splices, splice{span: span{entry.keyStart, t.entries[i+1].keyStart}})
		}
	}
	for _, i := range added {
		splices = append(splices, insertion(t.entries[last].value.end, ", "+record[i].String()))
	}
	return splices
}

func (d *Document) lineStart(at int) int { return strings.LastIndexByte(d.text[:at], '\n') + 1 }

func (d *Document) lineEnd(at int) int {
	rest, _, _ := strings.Cut(d.text[at:], "\n")
	return at + len(rest)
}

// indent returns what stands before a position on its line.
func (d *Document) indent(at int) string { return d.text[d.lineStart(at):at] }
