package sheet

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

// Limits on a table, checked before memory is taken for its cells.
const (
	maxBytes   = 32 << 20
	maxRows    = 1 << 20 // as in a spreadsheet
	maxColumns = 1 << 14
	maxCells   = 4_000_000
)

// Table is the rows of a text file or of one sheet of a workbook.
type Table struct {
	Path string
	// Rows leaves out empty rows and, after FindHeader, the header and all above it.
	Rows []Row
	// Notes say what was assumed or left out.
	Notes []string

	header   header
	notation notation
	flawed   map[[2]int]bool // cells whose flaw has been recorded, by line and index
	err      tomlfile.Error

	hiddenColumns [][2]int // ranges, counted from 1
	sheetAdvice   string   // ends an error, if the sheet was one of several
}

// Row is a row with at least one filled cell, and no empty cells at its end.
type Row struct {
	Line  int
	Cells []string

	traits []trait // of a workbook's cells
}

// Read reads a file, telling its format from its content. sheet chooses among
// the sheets of a workbook; "" takes the first one with numbers.
func Read(path, sheet string) (*Table, error) {
	content, err := textfile.Read(path, maxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, content, sheet)
}

// Parse is Read for content in memory.
func Parse(path string, content []byte, sheet string) (*Table, error) {
	t := &Table{Path: path, flawed: map[[2]int]bool{}}
	err := textfile.CheckSize(int64(len(content)), maxBytes)
	switch {
	case err != nil:
		err = t.errorf("%w", err)
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		err = t.parseWorkbook(content, sheet)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		err = t.errorf("this is an old .xls workbook or one with a password; save it as .xlsx without a password, or as CSV")
	case Drawing(content) != "":
		err = t.errorf("this is %s, not a table; save the table as .xlsx or CSV", Drawing(content))
	case sheet != "":
		err = t.errorf("this is a text file, so it has no sheet %q", sheet)
	default:
		err = t.parseText(content)
	}
	if err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, t.errorf("the table is empty")
	}
	t.notation.learn(t.Rows)
	return t, nil
}

// Notef tells the person what was assumed or left out.
func (t *Table) Notef(format string, args ...any) {
	t.Notes = append(t.Notes, fmt.Sprintf(format, args...))
}

// Lines words the first few of some line numbers: "lines 3, 7 and 12 more".
func Lines(lines []int) string {
	const shown = 8
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(lines[:min(len(lines), shown)]), "[]"), " ", ", ")
	switch {
	case len(lines) == 1:
		return "line " + text
	case len(lines) > shown:
		return fmt.Sprintf("lines %s and %d more", text, len(lines)-shown)
	}
	return "lines " + text
}

func (t *Table) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: "+format, append([]any{t.Path}, args...)...)
}

func (t *Table) errTooLarge() error {
	return t.errorf("the table has more than %d rows or %d cells; delete the rows and columns that are not needed", maxRows, maxCells)
}

// newRow trims the cells, and reports whether any is filled.
func newRow(line int, cells []string) (Row, bool) {
	filled := 0
	for i, cell := range cells {
		if cells[i] = strings.TrimFunc(cell, isPadding); cells[i] != "" {
			filled = i + 1
		}
	}
	return Row{Line: line, Cells: slices.Clone(cells[:filled])}, filled > 0
}

// Cell returns the cell at an index, which may lie past the row's end.
func (r Row) Cell(index int) string {
	if index < 0 || index >= len(r.Cells) {
		return ""
	}
	return r.Cells[index]
}
