package study

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"tpcd/internal/report"
	"tpcd/internal/report/chart"
)

// Result is what a study found.
type Result struct {
	Study  string        `json:"study"`
	Layout string        `json:"layout"`
	Rows   []Row         `json:"rows"`
	Notes  []string      `json:"notes"` // how to read the rows
	Charts []chart.Chart `json:"-"`
}

// Row is one line of a result. All rows of a study have the same keys.
type Row []Cell

// Cell is one value, for programs and for people.
type Cell struct {
	Key     string // in CSV and JSON
	Value   any    // a string, bool, int or float64; nil if there is none
	Heading string // in a table
	Shown   string // the value in a table
}

func text(key, heading, value string) Cell { return Cell{key, value, heading, value} }

func count(key, heading string, n int) Cell { return Cell{key, n, heading, strconv.Itoa(n)} }

func yesNo(key, heading string, yes bool) Cell {
	if yes {
		return Cell{key, true, heading, "yes"}
	}
	return Cell{key, false, heading, "no"}
}

// number shows a value with format, and has none if it is not finite.
func number(key, heading, format string, value float64) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{key, nil, heading, "none"}
	}
	return Cell{key, math.Round(value*1e6)/1e6 + 0, heading, fmt.Sprintf(format, value)}
}

func dBm(key, heading string, value float64) Cell { return number(key, heading, "%.2f dBm", value) }

func ratio(key, heading string, value float64) Cell {
	cell := number(key, heading, "%g", value)
	if cell.Value != nil {
		cell.Shown = report.Percent(value)
	}
	return cell
}

// MarshalJSON writes an object with the keys in the order of the columns.
func (r Row) MarshalJSON() ([]byte, error) {
	members := make([][]byte, len(r))
	for i, cell := range r {
		value, err := json.Marshal(cell.Value)
		if err != nil {
			return nil, err
		}
		members[i] = fmt.Appendf(nil, "%q:%s", cell.Key, value)
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(members, []byte(","))), nil
}

// WriteCSV prints the rows under their keys.
func (r *Result) WriteCSV(w io.Writer) error {
	var csv strings.Builder
	csv.WriteString(r.Rows[0].Line(",", func(c Cell) string { return c.Key }))
	for _, row := range r.Rows {
		csv.WriteString(row.Line(",", Cell.csv))
	}
	_, err := io.WriteString(w, csv.String())
	return err
}

// Line joins one word for each cell.
func (r Row) Line(separator string, word func(Cell) string) string {
	words := make([]string, len(r))
	for i, cell := range r {
		words[i] = word(cell)
	}
	return strings.Join(words, separator) + "\n"
}

// notText matches what a spreadsheet may take for a formula, a number, a truth
// value or a date, quoted or not.
var notText = regexp.MustCompile(`(?i)^(\PL|(true|false) *$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./ ]*\d)`)

func (c Cell) csv() string {
	switch value := c.Value.(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	case string:
		if notText.MatchString(value) {
			value = "'" + value
		}
		// encoding/csv would leave a semicolon bare, where many spreadsheets split.
		return `"` + strings.ReplaceAll(value, `"`, `""`) + `"`
	default:
		return fmt.Sprint(value)
	}
}

// titled adds the floor's name to the title of a chart.
func (r *Result) titled(title string) string {
	if r.Layout == "" {
		return title
	}
	return title + " – " + r.Layout
}
