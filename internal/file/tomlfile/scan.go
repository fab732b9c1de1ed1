package tomlfile

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// scanner builds a document's tables. It notes where values stand and leaves
// their meaning to decode.
type scanner struct {
	doc          *Document
	text         string
	pos, line    int
	limits       map[string]int
	keys, tables int
	stopped      bool
}

func (s *scanner) scan() {
	section := s.doc.Root
	for s.skipBlank(); !s.done(); s.skipBlank() {
		if s.peek() == '[' {
			section = s.header()
		} else {
			s.pair(section, 0)
			section.end = s.pos
		}
		s.skipSpace()
		if rest := s.restOfLine(); rest != "" && rest[0] != '#' {
			s.errorf(section, "%s follows on the same line; give it a line of its own, or start a comment with #", quote(rest))
			s.skipLine()
		}
		if s.doc.omitted > 0 {
			s.stopped = true
		}
	}
}

// header reads [a] or [[a]] and returns the table that the next keys go to.
func (s *scanner) header() *Table {
	start, written := s.pos, s.restOfLine()
	s.pos++
	list := s.take("[")
	path := s.key()
	closed := s.take("]") && (!list || s.take("]"))
	if !s.stopped && (len(path) == 0 || !closed) {
		s.errorf(nil, "%s is not a section header; write one word in brackets, such as [area] or [[ap]]", quote(written))
		s.skipLine()
	}
	table := s.doc.orphan()
	if len(path) > 0 {
		table = s.define(s.descend(s.doc.Root, path[:len(path)-1], formImplied), path[len(path)-1], list)
	}
	table.form, table.line, table.span = formHeader, s.line, span{start, s.pos}
	return table
}

// orphan returns a table for keys that have no rightful place. Nothing reads it.
func (d *Document) orphan() *Table { return &Table{doc: d} }

func (s *scanner) define(parent *Table, key string, list bool) *Table {
	e := parent.find(key)
	switch {
	case e == nil:
		return s.addTable(s.add(parent, entry{key: key, list: list}), formHeader)
	case list && e.list && e.value == span{}:
		return s.addTable(e, formHeader)
	case !list && !e.list && e.tables != nil && e.tables[0].form == formImplied:
		return e.tables[0]
	case !list && e.list:
		s.errorf(nil, "write [[%s]] with double brackets, as on line %d", excerpt(key), e.line)
	case list && e.tables != nil && e.value == span{}:
		s.errorf(nil, "[[%s]] has double brackets here and single ones on line %d; use one form", excerpt(key), e.line)
	default:
		s.errorf(nil, "%s is already defined on line %d; keep one of the two", quote(key), e.line)
	}
	return s.doc.orphan()
}

// descend follows the leading parts of a dotted key or header.
func (s *scanner) descend(table *Table, path []string, as form) *Table {
	for _, key := range path {
		e := table.find(key)
		if e == nil {
			table = s.addTable(s.add(table, entry{key: key}), as)
			continue
		}
		if len(e.tables) == 0 || e.value != (span{}) || (as == formDotted && e.tables[0].form != formDotted) {
			s.errorf(table, "%s is already defined on line %d; keep one of the two", quote(key), e.line)
			return s.doc.orphan()
		}
		table = e.tables[len(e.tables)-1]
	}
	return table
}

func (s *scanner) add(table *Table, e entry) *entry {
	if s.keys++; s.keys > maxKeys {
		s.stopf("more than %d keys", maxKeys)
	}
	if len(table.entries) == maxTableKeys {
		s.stopf("more than %d keys in one section", maxTableKeys)
	}
	e.line = s.line
	table.entries = append(table.entries, e)
	return &table.entries[len(table.entries)-1]
}

func (s *scanner) addTable(e *entry, as form) *Table {
	table := &Table{doc: s.doc, key: e.key, line: s.line, form: as}
	e.tables = append(e.tables, table)
	if e.list {
		table.number = len(e.tables)
	}
	if limit, ok := s.limits[e.key]; ok && len(e.tables) > limit {
		s.stopf("more than the limit of %d [[%s]] items", limit, e.key)
	}
	if s.tables++; s.tables > maxTables {
		s.stopf("more than %d sections", maxTables)
	}
	return table
}

// pair reads `key = value`. depth counts the brackets and braces around it.
func (s *scanner) pair(table *Table, depth int) {
	start := s.pos
	path := s.key()
	if len(path) == 0 || !s.take("=") {
		s.pos = start
		s.errorf(table, "%s", explainLine(s.restOfLine(), depth > 0))
		if len(path) == 1 && !table.Has(path[0]) {
			// Its key is not also missing.
			s.add(table, entry{key: path[0], bad: true})
		}
		s.skipValue(depth)
		return
	}
	table = s.descend(table, path[:len(path)-1], formDotted)
	key := path[len(path)-1]
	if first := table.find(key); first != nil {
		s.errorf(table, "%s is already set on line %d; remove one, or add the section header that is missing between them", quote(key), first.line)
		table = s.doc.orphan()
	}
	s.value(table, s.add(table, entry{key: key, keyStart: start}), depth)
}

// key reads the parts of a key, and the space around them.
func (s *scanner) key() (path []string) {
	for {
		s.skipSpace()
		start := s.pos
		if c := s.peek(); c == '"' || c == '\'' {
			s.skipString()
			value, _ := decode(s.text[start:s.pos])
			part, ok := value.(string)
			if !ok || s.isLongString(start) {
				return nil
			}
			path = append(path, part)
		} else {
			s.skipWhile(isKeyRune)
			if s.pos == start {
				return nil
			}
			path = append(path, s.text[start:s.pos])
		}
		if len(path) > maxDepth {
			s.stopf("nested more than %d deep", maxDepth)
			return nil
		}
		if s.skipSpace(); !s.take(".") {
			return path
		}
	}
}

// isKeyRune takes more than TOML does, so that "höhe" is an unknown key.
func isKeyRune(r rune) bool { return r == '_' || r == '-' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func (s *scanner) errorf(table *Table, format string, args ...any) {
	if !s.stopped {
		s.doc.report(table, s.line, fmt.Sprintf(format, args...))
	}
}

// stopf gives up on a file that is past a limit.
func (s *scanner) stopf(format string, args ...any) {
	s.errorf(nil, format, args...)
	s.stopped = true
}

func (s *scanner) done() bool { return s.stopped || s.pos == len(s.text) }

// peek takes the end of the text for the end of a line.
func (s *scanner) peek() byte {
	if s.pos == len(s.text) {
		return '\n'
	}
	return s.text[s.pos]
}

func (s *scanner) take(token string) bool {
	found := strings.HasPrefix(s.text[s.pos:], token)
	if found {
		s.pos += len(token)
	}
	return found
}

func (s *scanner) restOfLine() string {
	rest, _, _ := strings.Cut(s.text[s.pos:], "\n")
	return rest
}

func (s *scanner) skipLine() { s.pos += len(s.restOfLine()) }

func (s *scanner) skipWhile(match func(rune) bool) {
	for s.pos < len(s.text) {
		r, size := utf8.DecodeRuneInString(s.text[s.pos:])
		if !match(r) {
			return
		}
		s.pos += size
	}
}

func (s *scanner) skipSpace() { s.skipWhile(isSpace) }

// isSpace includes the no-break and zero-width spaces that come along unseen
// with text copied from a web page.
func isSpace(r rune) bool { return r != '\n' && unicode.IsSpace(r) || r == '\u200b' }

// skipBlank passes space, comments and line ends.
func (s *scanner) skipBlank() {
	for s.skipSpace(); !s.done(); s.skipSpace() {
		switch s.peek() {
		case '#':
			s.skipLine()
		case '\n':
			s.pos++
			s.line++
		default:
			return
		}
	}
}
