package list

import (
	"fmt"
	"slices"
	"strconv"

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
	if err != nil && t.FindHeader(sheet.Text("polygon")) != nil {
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

// reader reads one list into a draft.
type reader struct{ *draft.Draft }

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

func numberOr(c sheet.Column, row sheet.Row, otherwise float64) float64 {
	if !c.Filled(row) {
		return otherwise
	}
	return number(c, row)
}

func (r reader) checkLength(t *sheet.Table, limit int, things string) error {
	if len(t.Rows) > limit {
		return r.Errorf("a table of %s may have %d rows, and this has %d", things, limit, len(t.Rows))
	}
	return nil
}

// endList reports what a layout objects to at the table's own lines, with which
// the entries of trial are named. keys are the columns that may be misspelt.
func (r reader) endList(t *sheet.Table, trial *layout.Layout, kind string, keys ...string) error {
	if mistakes := draft.MistakesOf(trial); len(mistakes) > 0 {
		rows := map[string]sheet.Row{}
		for _, row := range t.Rows {
			rows[tomlfile.ItemName(kind, strconv.Itoa(row.Line), 0)] = row
		}
		for _, mistake := range mistakes {
			t.Mistake(rows[mistake.Item], "%s", mistake.Message)
		}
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
