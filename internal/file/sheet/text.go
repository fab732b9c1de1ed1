package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"

	"tpcd/internal/file/textfile"
)

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`(?i)^"?sep=([,;|\t])"?[,;\t ]*\n`)

// spacedQuote is a quoted cell with a space before it, as in: 1, "rack, tall".
var spacedQuote = regexp.MustCompile(`([,;|\t]) +"`)

func (t *Table) parseText(content []byte) error {
	text, err := textfile.Decode(content)
	if err != nil {
		return t.errorf("%w", err)
	}
	var separator rune
	if line := separatorLine.FindStringSubmatch(text); line != nil {
		// The line end stays, so that lines keep their numbers.
		separator, text = rune(line[1][0]), text[len(line[0])-1:]
	} else {
		separator = findSeparator(text)
	}
	lines := strings.Count(text, "\n")
	if lines > maxRows || lines+strings.Count(text, string(separator)) > maxCells {
		return t.errTooLarge()
	}
	t.notation.pointByDefault = separator == ','
	text = spacedQuote.ReplaceAllString(text, `$1"`)

	t.Rows, err = splitRows(text, separator, false)
	if errors.Is(err, csv.ErrBareQuote) { // an inch sign, as in: 19" rack
		t.Rows, err = splitRows(text, separator, true)
	}
	if quote := (*csv.ParseError)(nil); errors.As(err, &quote) {
		t.Mistake(Row{Line: quote.StartLine}, `a cell starts with " but does not end with one; close the quote or remove it`)
		return t.Err()
	}
	return err
}

func newReader(text string, separator rune, lazyQuotes bool) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = lazyQuotes
	reader.ReuseRecord = true
	return reader
}

func splitRows(text string, separator rune, lazyQuotes bool) ([]Row, error) {
	var rows []Row
	reader := newReader(text, separator, lazyQuotes)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := reader.FieldPos(0)
		for _, cell := range cells {
			// A lazy reader lets an open quote swallow the rows that follow.
			if lazyQuotes && strings.Contains(cell, "\n") {
				return nil, &csv.ParseError{StartLine: line, Err: csv.ErrQuote}
			}
		}
		if row, filled := newRow(line, cells); filled && !isCodeFence(row) {
			rows = append(rows, row)
		}
	}
}

// findSeparator returns the character that cuts the most rows into equally many
// cells. The comma loses a tie, since it may also be the decimal mark.
func findSeparator(text string) rune {
	const sampleBytes = 256 << 10
	best, bestRows := ',', 0
	for _, separator := range "\t;|," {
		reader := newReader(text[:min(len(text), sampleBytes)], separator, true)
		rowsOfWidth := map[int]int{}
		for cells, err := reader.Read(); err == nil; cells, err = reader.Read() {
			rowsOfWidth[len(cells)]++
			if rows := rowsOfWidth[len(cells)]; len(cells) > 1 && rows > bestRows {
				best, bestRows = separator, rows
			}
		}
	}
	return best
}

// isCodeFence is true for the lines that come along when a table is copied from Markdown.
func isCodeFence(row Row) bool { return len(row.Cells) == 1 && strings.HasPrefix(row.Cells[0], "```") }
