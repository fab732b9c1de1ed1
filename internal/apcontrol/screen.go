package apcontrol

import "bytes"

const (
	escape        = 0x1b
	maxCursorMove = 256
)

type escapeState int

const (
	inText    escapeState = iota
	inEscape              // after ESC
	inControl             // after ESC [
)

// screen is the line under a terminal's cursor. Acting on carriage returns,
// backspaces and escape codes as a terminal does, instead of filtering them,
// copes with any way in which a device erases its pager's marker.
type screen struct {
	line     []byte
	column   int
	state    escapeState
	argument int
}

// put takes one byte, and reports whether it was shown.
func (s *screen) put(b byte) (shown bool) {
	switch {
	case b == escape:
		s.state, s.argument = inEscape, 0
	case b == '\r':
		s.column = 0
	case b == '\b':
		s.column = max(s.column-1, 0)
	case b < ' ' && b != '\t' || b == 0x7f:
	case s.state == inEscape && b == '[':
		s.state = inControl
	case s.state == inEscape:
		if b >= '0' { // bytes below are intermediate, as in ESC ( B
			s.state = inText
		}
	case s.state == inControl:
		s.control(b)
	default:
		for len(s.line) <= s.column {
			s.line = append(s.line, ' ')
		}
		s.line[s.column] = b
		s.column++
		return true
	}
	return false
}

// control takes a byte of an ECMA-48 control sequence.
func (s *screen) control(b byte) {
	if b >= '0' && b <= '9' {
		s.argument = min(s.argument*10+int(b-'0'), maxCursorMove)
	}
	if b < '@' {
		return
	}
	s.state = inText
	switch steps := max(s.argument, 1); b {
	case 'C':
		s.column = min(s.column+steps, len(s.line)+maxCursorMove)
	case 'D':
		s.column = max(s.column-steps, 0)
	case 'G':
		s.column = steps - 1
	case 'K', 'J':
		if s.argument == 0 {
			s.line = s.line[:min(s.column, len(s.line))]
		} else {
			s.line = s.line[:0]
		}
	}
}

// take returns the line without its trailing spaces, and starts a new one.
func (s *screen) take() string {
	line := string(bytes.TrimRight(s.line, " \t"))
	*s = screen{line: s.line[:0]}
	return line
}
