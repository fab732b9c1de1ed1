package importer

import (
	"fmt"
	"slices"
	"strconv"

	"tpcd/internal/layout"
	"tpcd/internal/table"
	"tpcd/internal/tomlfile"
)

// readTable tells a list of obstacles, a list of APs and a cell grid apart.
func (j *job) readTable(t *table.Table) error {
	err := t.FindHeader(lowerEdge("x"), lowerEdge("y"))
	if err != nil && t.FindHeader(table.Text("polygon")) != nil {
		if j.CellSize != 0 || len(j.Codes) > 0 || looksLikeGrid(t.Rows) {
			return j.readGrid(t)
		}
		return err
	}
	has := func(fields ...table.Field) bool { return slices.ContainsFunc(fields, t.Has) }
	switch {
	case has(table.Power("rssi", "rss", "signal")):
		return j.errorf("this is a survey; use it with: tpcd calibrate or tpcd verify")
	case has(table.Length("width", "depth", "length"), upperEdge("x"), table.Text("polygon"), table.Ratio("loss")):
		return j.readObstacleList(t)
	}
	return j.readAPList(t)
}

// lowerEdge and upperEdge are the sides of a rectangle along an axis. They are
// not x1 and x2, which as often mean the two ends of a wall.
func lowerEdge(axis string) table.Field {
	return table.Length(append(table.Coordinate(axis).Names, axis+" min", "min "+axis)...)
}

func upperEdge(axis string) table.Field { return table.Length(axis+" max", "max "+axis) }

// number drops the digits that converting a unit adds.
func number(c table.Column, row table.Row) float64 {
	value, _ := strconv.ParseFloat(strconv.FormatFloat(c.Number(row), 'g', 14, 64), 64)
	return value
}

func numberOr(c table.Column, row table.Row, otherwise float64) float64 {
	if !c.Filled(row) {
		return otherwise
	}
	return number(c, row)
}

func (j *job) beginList(t *table.Table, limit int, format string, flags ...string) error {
	if len(t.Rows) > limit {
		return j.errorf("%s may have %d rows, and this has %d", format, limit, len(t.Rows))
	}
	return j.begin(format, flags...)
}

// endList reports what a layout objects to at the table's own lines, with which
// the entries of trial are named. keys are the columns that may be misspelt.
func (j *job) endList(t *table.Table, trial *layout.Layout, kind string, keys ...string) error {
	if problems := problemsOf(trial); len(problems) > 0 {
		rows := map[string]table.Row{}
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
