package importer

import (
	"fmt"
	"slices"
	"strconv"

	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// readTable tells a list of obstacles, a list of APs and a cell grid apart.
func (j *job) readTable(t *sheet.Table) error {
	err := t.FindHeader(lowerEdge("x"), lowerEdge("y"))
	if err != nil && t.FindHeader(sheet.Text("polygon")) != nil {
		if j.CellSize != 0 || len(j.Codes) > 0 || looksLikeGrid(t.Rows) {
			return j.readGrid(t)
		}
		return err
	}
	has := func(fields ...sheet.Field) bool { return slices.ContainsFunc(fields, t.Has) }
	switch {
	case has(sheet.Power("rssi", "rss", "signal")):
		return j.errorf("this is a survey; use it with: tpcd calibrate or tpcd verify")
	case has(sheet.Length("width", "depth", "length"), upperEdge("x"), sheet.Text("polygon"), sheet.Ratio("loss")):
		return j.readObstacleList(t)
	}
	return j.readAPList(t)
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

func numberOr(c sheet.Column, row sheet.Row, otherwise float64) float64 {
	if !c.Filled(row) {
		return otherwise
	}
	return number(c, row)
}

func (j *job) beginList(t *sheet.Table, limit int, format string, flags ...string) error {
	if len(t.Rows) > limit {
		return j.errorf("%s may have %d rows, and this has %d", format, limit, len(t.Rows))
	}
	return j.begin(format, flags...)
}

// endList reports what a layout objects to at the table's own lines, with which
// the entries of trial are named. keys are the columns that may be misspelt.
func (j *job) endList(t *sheet.Table, trial *layout.Layout, kind string, keys ...string) error {
	if problems := problemsOf(trial); len(problems) > 0 {
		rows := map[string]sheet.Row{}
		for _, row := range t.Rows {
			rows[tomlfile.ItemName(kind, strconv.Itoa(row.Line), 0)] = row
		}
		for _, problem := range problems {
			t.Mistake(rows[problem.Item], "%s", problem.Message)
		}
	}
	for _, column := range t.OtherColumns() {
		heading, hint := column.Heading(), ""
		if key := tomlfile.Closest(heading, keys); key != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", key)
		}
		j.notef("left out the column %q%s", heading, hint)
	}
	return t.Err()
}
