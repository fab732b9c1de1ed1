package list

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Kind is what a table with a header lists.
type Kind int

// The kinds of list.
const (
	APs Kind = iota
	Obstacles
	Readings // a survey, which is not imported
)

// Identify finds a table's header, and tells from it what the table lists.
func Identify(t *sheet.Table) (Kind, error) {
	err := t.FindHeader(lowerEdge("x"), lowerEdge("y"))
	if err != nil && t.FindHeader(sheet.Text("polygon")) != nil && !findPlainAPs(t) {
		return 0, err
	}
	has := func(fields ...sheet.Field) bool { return slices.ContainsFunc(fields, t.Has) }
	switch {
	case has(sheet.Power("rssi", "rss", "signal")):
		return Readings, nil
	case has(sheet.Length("width", "depth", "length"), upperEdge("x"), sheet.Text("polygon"), sheet.Ratio("loss")):
		return Obstacles, nil
	}
	return APs, nil
}

// findPlainAPs finds the header of a list of APs without positions.
func findPlainAPs(t *sheet.Table) bool {
	// One coordinate means that the other is misspelt.
	for _, axis := range []string{"x", "y"} {
		if t.HasHeader(apNameField(), lowerEdge(axis)) {
			return false
		}
	}
	return t.FindHeader(apNameField(), addressField()) == nil ||
		t.FindHeader(sheet.Text("ap", "ap name", "access point", "access point name", "hostname")) == nil
}

// reader reads one list into a draft.
type reader struct {
	*draft.Draft
	patternless map[string]bool // APs that seem to be directional
}

// lowerEdge and upperEdge are the sides of a rectangle along an axis. They are
// not x1 and x2, which as often mean the two ends of a wall.
func lowerEdge(axis string) sheet.Field {
	return sheet.Length(append(sheet.Coordinate(axis).Names, axis+" min", "min "+axis)...)
}

func upperEdge(axis string) sheet.Field { return sheet.Length(axis+" max", "max "+axis) }

// number drops the digits that converting a unit adds.
func number(c sheet.Column, row sheet.Row) float64 {
	value, _ := strconv.ParseFloat(strconv.FormatFloat(c.Number(row), 'g', 14, 64), 64)
	return value
}

func numberOrZero(c sheet.Column, row sheet.Row) float64 {
	if !c.Filled(row) {
		return 0
	}
	return number(c, row)
}

// beginList leaves in the table the rows that are to be read.
func (r reader) beginList(t *sheet.Table, floor string, limit int, things string) (columns.Status, error) {
	if err := columns.KeepFloor(t, floor); err != nil {
		return columns.Status{}, err
	}
	status := columns.FindStatus(t)
	if len(t.Rows) > limit {
		return status, r.Errorf("a table of %s may have %d rows, and this has %d", things, limit, len(t.Rows))
	}
	return status, nil
}

// trialName lets endList find the row of an item.
func trialName(row sheet.Row, number int) string { return fmt.Sprint(row.Line, " ", number) }

// endList reports what a layout objects to at the table's own lines. keys are
// the columns that may be misspelt.
func (r reader) endList(t *sheet.Table, trial *layout.Layout, kind string, keys ...string) error {
	told := map[tomlfile.Problem]bool{} // the radios of one row share their mistakes
	for _, mistake := range draft.MistakesOf(trial) {
		line, _, _ := strings.Cut(strings.TrimPrefix(mistake.Item, kind+` "`), " ")
		mistake.Line, _ = strconv.Atoi(line)
		if mistake.Item = ""; !told[mistake] {
			t.Mistake(sheet.Row{Line: mistake.Line}, "%s", mistake.Message)
		}
		told[mistake] = true
	}
	for _, column := range t.OtherColumns() {
		heading, hint := column.Heading(), ""
		if key := tomlfile.Closest(heading, keys); key != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", key)
		}
		r.Notef("left out the column %q%s", heading, hint)
	}
	return t.Err()
}
