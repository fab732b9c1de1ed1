package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"tpcd/internal/file/tomlfile"
)

// maxMistakes bounds the list; further mistakes are only counted.
const maxMistakes = 100

// Mistake records what is wrong with a row.
func (t *Table) Mistake(row Row, format string, args ...any) {
	if len(t.err.Mistakes) == maxMistakes {
		t.err.Omitted++
		return
	}
	// A cell may be read for each radio of its row.
	mistake := tomlfile.Problem{File: t.Path, Line: row.Line, Message: fmt.Sprintf(format, args...)}
	if !slices.Contains(t.err.Mistakes, mistake) {
		t.err.Mistakes = append(t.err.Mistakes, mistake)
	}
}

// Mistakes returns how many have been recorded.
func (t *Table) Mistakes() int { return len(t.err.Mistakes) + t.err.Omitted }

// Err returns every mistake so far in the order of their lines, or nil.
func (t *Table) Err() error {
	if t.Mistakes() == 0 {
		return nil
	}
	byLine := func(a, b tomlfile.Problem) int { return cmp.Compare(a.Line, b.Line) }
	return &tomlfile.Error{
		Mistakes: slices.SortedStableFunc(slices.Values(t.err.Mistakes), byLine),
		Omitted:  t.err.Omitted,
	}
}
