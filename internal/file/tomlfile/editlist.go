package tomlfile

import (
	"slices"
	"sort"
	"strings"
)

// Item is one item of an edited list: a table of the document, or else a new record.
type Item struct {
	Table  *Table
	Record Record
}

// SetList makes a list such as [[ap]] hold these items, in this order. Call it
// after Update. The comments above an item move with it, but stay when it is
// removed, since they may be a heading for more than that item.
func (e *Editor) SetList(key string, items []Item) {
	var list listEditor = headerList{e, key}
	var tables []*Table
	if entry := e.doc.Root.find(key); entry != nil {
		tables = entry.tables
		if entry.value != (span{}) {
			list = inlineList{e, entry}
		}
	}
	stays, wanted := inOrder(items), map[*Table]bool{}
	var waiting []string
	var last *Table
	for _, item := range items {
		wanted[item.Table] = true
		if !stays[item.Table] {
			waiting = append(waiting, list.take(item))
			continue
		}
		if waiting != nil {
			list.insert(waiting, last, item.Table)
		}
		waiting, last = nil, item.Table
	}
	if waiting != nil {
		list.insert(waiting, last, nil)
	}
	for _, table := range tables {
		if !wanted[table] {
			delete(e.inside, table)
			list.remove(table)
		}
	}
}

// inOrder picks the most tables that can stay where they are: a longest
// increasing subsequence of their numbers.
func inOrder(items []Item) map[*Table]bool {
	var tails []*Table
	previous := map[*Table]*Table{}
	for _, item := range items {
		if item.Table == nil {
			continue
		}
		i := sort.Search(len(tails), func(i int) bool { return tails[i].number > item.Table.number })
		if i > 0 {
			previous[item.Table] = tails[i-1]
		}
		tails = slices.Replace(tails, i, min(i+1, len(tails)), item.Table)
	}
	stays := map[*Table]bool{}
	if len(tails) > 0 {
		for table := tails[len(tails)-1]; table != nil; table = previous[table] {
			stays[table] = true
		}
	}
	return stays
}

// listEditor is one of the two ways to write a list.
type listEditor interface {
	// take returns an item's text, and removes it from where it stood.
	take(Item) string
	remove(*Table)
	// insert puts items between two tables, either of which may be nil.
	insert(texts []string, after, before *Table)
}

// cut returns a span with the table's changes, which then apply there no more.
func (e *Editor) cut(t *Table, within span) string {
	text := e.doc.apply(within, e.inside[t])
	delete(e.inside, t)
	return text
}

// headerList has a [[header]] above each item.
type headerList struct {
	*Editor
	key string
}

func (l headerList) take(item Item) string {
	if item.Table == nil {
		return item.Record.Section("[[" + l.key + "]]")
	}
	block := span{l.commentsAbove(item.Table), l.doc.lineEnd(item.Table.extent().end)}
	l.removeLines(block)
	return l.cut(item.Table, block)
}

func (l headerList) remove(t *Table) {
	l.removeLines(span{l.doc.lineStart(t.start), l.doc.lineEnd(t.extent().end)})
}

// removeLines also takes the line end and the empty lines before the block.
func (l headerList) removeLines(block span) {
	block.start = len(strings.TrimRight(l.doc.text[:block.start], "\n"))
	l.outside = append(l.outside, splice{span: block})
}

func (l headerList) insert(texts []string, after, before *Table) {
	text := strings.Join(texts, "\n\n")
	switch {
	case after != nil:
		l.outside = append(l.outside, insertion(l.doc.lineEnd(after.extent().end), "\n\n"+text))
	case before != nil:
		l.outside = append(l.outside, insertion(l.commentsAbove(before), text+"\n\n"))
	default:
		l.outside = append(l.outside, insertion(len(strings.TrimRight(l.doc.text, "\n")), "\n\n"+text))
	}
}

// commentsAbove returns the start of the comment lines that touch a header.
func (l headerList) commentsAbove(t *Table) int {
	start := l.doc.lineStart(t.start)
	for start > 0 {
		above := l.doc.lineStart(start - 1)
		if !strings.HasPrefix(strings.TrimSpace(l.doc.text[above:start]), "#") {
			break
		}
		start = above
	}
	return start
}

// inlineList is written key = [{…}, {…}].
type inlineList struct {
	*Editor
	entry *entry
}

func (l inlineList) take(item Item) string {
	if item.Table == nil {
		return item.Record.inline()
	}
	l.remove(item.Table)
	return l.cut(item.Table, item.Table.span)
}

func (l inlineList) remove(t *Table) {
	whole := t.span
	if comma, ok := l.commaAfter(t); ok && strings.TrimSpace(l.doc.text[t.end:comma]) == "" {
		whole.end = comma + 1
	} else if ok {
		l.outside = append(l.outside, splice{span: span{comma, comma + 1}})
	}
	// The line goes too, unless something else is on it.
	before := strings.TrimRight(l.doc.text[:whole.start], " \t")
	if after := strings.TrimLeft(l.doc.text[whole.end:], " \t"); after[0] == '\n' && strings.HasSuffix(before, "\n") {
		whole = span{len(before), len(l.doc.text) - len(after) + 1}
	}
	l.outside = append(l.outside, splice{span: whole})
}

func (l inlineList) insert(texts []string, after, before *Table) {
	const indent = "  "
	if before != nil {
		l.outside = append(l.outside, insertion(before.start, strings.Join(texts, ",\n"+indent)+",\n"+indent))
		return
	}
	if after != nil {
		if _, ok := l.commaAfter(after); !ok {
			l.outside = append(l.outside, insertion(after.end, ","))
		}
	}
	bracket := l.entry.value.end - 1
	text := indent + strings.Join(texts, ",\n"+indent) + ",\n"
	if l.doc.text[bracket-1] != '\n' {
		text = "\n" + text
	}
	l.outside = append(l.outside, insertion(bracket, text))
}

func (l inlineList) commaAfter(t *Table) (int, bool) {
	s := scanner{text: l.doc.text, pos: t.end}
	s.skipBlank()
	return s.pos, s.peek() == ','
}
