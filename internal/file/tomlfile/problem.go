package tomlfile

import (
	"fmt"
	"strings"
	"unicode"
)

// Problem is a message about a place in a file. It is a mistake if it makes the
// file unusable, and a warning if not. An Error is all the mistakes of a file.
type Problem struct {
	File    string `json:"file,omitempty"`
	Line    int    `json:"line"` // from 1; 0 if no line is at fault
	Item    string `json:"item"` // such as `obstacle "rack-7"`; may be empty
	Message string `json:"message"`
}

// String returns `file:line: item: message`, less the parts that are unknown.
func (p Problem) String() string {
	var text strings.Builder
	switch {
	case p.File != "" && p.Line > 0:
		fmt.Fprintf(&text, "%s:%d: ", p.File, p.Line)
	case p.File != "":
		text.WriteString(p.File + ": ")
	}
	if p.Item != "" {
		text.WriteString(p.Item + ": ")
	}
	return text.String() + p.Message
}

// Error holds the mistakes of one file in the order of their lines.
type Error struct {
	Mistakes []Problem
	Omitted  int // further mistakes, beyond those listed
}

func (e *Error) Error() string {
	if len(e.Mistakes) == 1 {
		return e.Mistakes[0].String()
	}
	lines := []string{fmt.Sprintf("%d errors:", len(e.Mistakes)+e.Omitted)}
	for _, mistake := range e.Mistakes {
		lines = append(lines, mistake.String())
	}
	if e.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more", e.Omitted))
	}
	return strings.Join(lines, "\n")
}

// Count words a number of things for a message: "1 AP", "3 errors".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// excerpt makes text from a file fit for a message: one short, printable line.
func excerpt(text string) string {
	const most = 60
	var short []rune
	for _, r := range text {
		if r == '\n' || len(short) == most {
			return string(short) + "…"
		}
		if !unicode.IsGraphic(r) && r != '\t' {
			r = unicode.ReplacementChar
		}
		short = append(short, r)
	}
	return string(short)
}
