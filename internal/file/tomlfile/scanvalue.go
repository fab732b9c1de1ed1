package tomlfile

import (
	"regexp"
	"strings"
)

// statement matches the start of a line that cannot belong to a list of
// values, and so shows that a bracket before it was left open.
var statement = regexp.MustCompile(`^[ \t]*([\w.-]+[ \t]*=|\[\[?[A-Za-z_]{2,}\]\]?[ \t]*(\n|#|$))`)

// value reads what follows the = of an entry.
func (s *scanner) value(table *Table, e *entry, depth int) {
	s.skipSpace()
	start := s.pos
	switch {
	case depth > maxDepth:
		s.stopf("nested more than %d deep", maxDepth)
	case s.peek() == '{':
		s.inlineTable(s.addTable(e, formInline), depth+1)
	case s.atTableList():
		e.list = true
		s.tableList(table, e, depth+1)
	default:
		s.skipValue(depth)
		if s.pos-start > maxValueBytes {
			s.stopf("the value of %s is longer than the limit of %d KiB", quote(e.key), maxValueBytes>>10)
		}
	}
	e.value = span{start, start + len(strings.TrimRightFunc(s.text[start:s.pos], isSpace))}
}

// atTableList reports whether a list that starts with a table comes next.
func (s *scanner) atTableList() bool {
	ahead := *s
	if !ahead.take("[") {
		return false
	}
	ahead.skipBlank()
	return ahead.peek() == '{'
}

func (s *scanner) tableList(table *Table, e *entry, depth int) {
	s.pos++
	for s.skipBlank(); !s.take("]"); s.skipBlank() {
		if s.done() || s.peek() != '{' {
			s.unclosed(table, e.line, "]")
			return
		}
		item := s.addTable(e, formInline)
		s.inlineTable(item, depth+1)
		if s.skipBlank(); !s.take(",") && s.peek() == '{' {
			s.errorf(item, "a comma is missing after its }")
		}
	}
}

func (s *scanner) inlineTable(table *Table, depth int) {
	table.start = s.pos
	s.pos++
	for s.skipBlank(); !s.take("}"); s.skipBlank() {
		if c := s.peek(); s.done() || c == '[' || c == ']' || c == '{' || s.doc.omitted > 0 {
			s.unclosed(table, table.line, "}")
			return
		}
		s.pair(table, depth)
		if s.skipBlank(); !s.take(",") && s.peek() != '}' {
			s.unclosed(table, table.line, "}")
			return
		}
	}
	table.end = s.pos
}

// unclosed gives up: what follows would only yield mistakes that are none.
func (s *scanner) unclosed(table *Table, line int, bracket string) {
	s.errorf(table, "a comma or the closing %s is missing from what starts on line %d", bracket, line)
	s.stopped = true
}

// skipValue passes a value, well-formed or not. Inside braces it ends at a comma.
func (s *scanner) skipValue(depth int) {
	open, commas := 0, 0
	for limit := s.pos + maxValueBytes; !s.done() && s.pos <= limit; {
		c := s.peek()
		if open == 0 && (c == '\n' || c == '#' || depth > 0 && (c == ',' || c == '}')) {
			return
		}
		switch c {
		case '"', '\'':
			s.skipString()
			continue
		case '#':
			s.skipLine()
			continue
		case '\n':
			if statement.MatchString(s.text[s.pos+1 : min(s.pos+100, len(s.text))]) {
				return
			}
			s.line++
		case '[', '{':
			if open++; depth+open > maxDepth {
				s.stopf("nested more than %d deep", maxDepth)
			}
		case ',':
			if commas++; commas > maxListValues {
				s.stopf("more than %d values in one list", maxListValues)
			}
		case ']', '}':
			open = max(open-1, 0)
		}
		s.pos++
	}
}

// hasBrace reports whether a value holds a table, outside strings and comments.
func hasBrace(written string) bool {
	for s := (scanner{text: written}); !s.done(); {
		switch s.peek() {
		case '{':
			return true
		case '"', '\'':
			s.skipString()
		case '#':
			s.skipLine()
		default:
			s.pos++
		}
	}
	return false
}

func (s *scanner) isLongString(start int) bool {
	return strings.HasPrefix(s.text[start:], `"""`) || strings.HasPrefix(s.text[start:], `'''`)
}

// skipString passes a string, or the rest of the line if its quote is not closed.
func (s *scanner) skipString() {
	mark, long := s.text[s.pos:s.pos+1], s.isLongString(s.pos)
	closing := mark
	if long {
		closing = s.text[s.pos : s.pos+3]
	}
	s.pos += len(closing)
	for escaped := false; s.pos < len(s.text); s.pos++ {
		if !escaped && s.take(closing) {
			// A long string may end in quotes of its own.
			s.skipWhile(func(r rune) bool { return long && r == rune(mark[0]) })
			return
		}
		if s.peek() == '\n' {
			if !long {
				return
			}
			s.line++
		}
		escaped = !escaped && mark == `"` && s.peek() == '\\'
	}
}
