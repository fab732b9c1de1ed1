package importer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"tpcd/internal/geometry"
	"tpcd/internal/layout"
	"tpcd/internal/table"
	"tpcd/internal/tomlfile"
)

func length(names ...string) table.Field { return table.Field{Names: names, Unit: table.Metres()} }
func text(names ...string) table.Field   { return table.Field{Names: names} }
func power(names ...string) table.Field  { return table.Field{Names: names, Unit: table.DBm()} }
func ratio(names ...string) table.Field  { return table.Field{Names: names, Unit: table.DB()} }

// readTable tells a list of obstacles, a list of APs and a cell grid apart.
func (j *job) readTable(t *table.Table) error {
	err := t.FindHeader(length("x"), length("y"))
	if err != nil && t.FindHeader(text("polygon")) != nil {
		if j.CellSize != 0 || len(j.Codes) > 0 || looksLikeGrid(t.Rows) {
			return j.readGrid(t)
		}
		return err
	}
	has := func(fields ...table.Field) bool { return slices.ContainsFunc(fields, t.Has) }
	switch {
	case has(power("rssi", "rss", "signal")):
		return j.errorf("this is a survey; use it with: tpcd calibrate or tpcd verify")
	case has(length("width", "depth", "length"), text("polygon"), ratio("loss")):
		return j.readObstacleList(t)
	}
	return j.readAPList(t)
}

// obstacleColumns are those of a list of obstacles.
type obstacleColumns struct {
	name, x, y, width, depth, rotation, polygon table.Column
	base, height, loss, lossPerM, walkable      table.Column
}

func findObstacleColumns(t *table.Table) obstacleColumns {
	side := t.Require
	if t.Has(text("polygon")) {
		side = t.Column
	}
	return obstacleColumns{
		name: t.Column(text("name", "obstacle", "rack", "label", "id")),
		x:    side(length("x")), y: side(length("y")), width: side(length("width")), depth: side(length("depth")),
		rotation: t.Column(table.Field{Names: []string{"rotation", "angle"}, Unit: table.Degrees()}),
		polygon:  t.Column(text("polygon")),
		base:     t.Column(length("base")), height: t.Column(length("height")),
		loss:     t.Column(ratio("loss", "attenuation")),
		lossPerM: t.Column(table.Field{Names: []string{"loss_db_per_m", "loss per m", "attenuation_db_per_m"}, Unit: table.DBPerMetre()}),
		walkable: t.Column(text("walkable")),
	}
}

func (j *job) readObstacleList(t *table.Table) error {
	if err := j.beginList(t, layout.MaxObstacles, "a table of obstacles", "sheet", "height", "loss"); err != nil {
		return err
	}
	c := findObstacleColumns(t)
	headerValid := t.Mistakes() == 0
	trial := blankLayout()
	noHeight, noLoss := 0, 0
	for _, row := range t.Rows {
		before := t.Mistakes()
		found := j.obstacleOf(t, c, row)
		j.obstacles = append(j.obstacles, found)
		if headerValid && t.Mistakes() == before {
			found.set(&found.Obstacle)
			found.Name = strconv.Itoa(row.Line)
			trial.Obstacles = append(trial.Obstacles, found.Obstacle)
		}
		if !c.height.Filled(row) && j.Height == 0 {
			noHeight++
		}
		if !c.loss.Filled(row) && !c.lossPerM.Filled(row) && j.LossDB == nil {
			noLoss++
		}
	}
	if c.x.Present() {
		j.notef("took x and y for each rectangle's corner with the least coordinates, not for its centre")
	}
	if noHeight > 0 {
		j.notef("assumed that %s without a height, if new, are %d m high; add a column \"height\" or use --height", count(noHeight, "obstacle"), rackHeight)
	}
	if noLoss > 0 {
		j.notef("assumed that %s without a loss, if new, take %g dB; add a column \"loss_db\" or use --loss", count(noLoss, "obstacle"), rackLossDB)
	}
	return j.endList(t, trial, "obstacle", "name", "rotation_deg", "polygon", "base", "height", "loss_db", "loss_db_per_m", "walkable")
}

func (j *job) obstacleOf(t *table.Table, c obstacleColumns, row table.Row) obstacle {
	found := j.rack("obstacle", shapeOf(t, c, row))
	found.Name = c.name.Text(row)
	given := layout.Obstacle{
		Base: numberOr(c.base, row, 0), Height: numberOr(c.height, row, 0),
		LossDB: numberOr(c.loss, row, 0), LossDBPerM: numberOr(c.lossPerM, row, 0), Walkable: c.walkable.YesNo(row),
	}
	setFlags := found.set
	found.set = func(o *layout.Obstacle) {
		setFlags(o)
		if c.base.Present() {
			o.Base = given.Base
		}
		if c.walkable.Present() {
			o.Walkable = given.Walkable
		}
		if c.height.Filled(row) {
			o.Height = given.Height
		}
		if c.loss.Filled(row) || c.lossPerM.Filled(row) {
			o.LossDB, o.LossDBPerM = given.LossDB, given.LossDBPerM
		}
	}
	return found
}

func shapeOf(t *table.Table, c obstacleColumns, row table.Row) layout.Shape {
	if !c.polygon.Filled(row) {
		if c.polygon.Present() && (!c.x.Present() || !c.y.Present()) {
			c.polygon.Mistake(row, "is empty, and there are no columns for a rectangle")
		}
		return layout.Shape{
			X: number(c.x, row), Y: number(c.y, row), Width: number(c.width, row), Depth: number(c.depth, row),
			RotationDeg: numberOr(c.rotation, row, 0),
		}
	}
	var pairs [][]float64
	err := json.Unmarshal([]byte(c.polygon.Text(row)), &pairs)
	if err != nil || len(pairs) < 3 || slices.ContainsFunc(pairs, func(pair []float64) bool { return len(pair) != 2 }) {
		c.polygon.Mistake(row, "write three or more corners in metres, such as [[0, 0], [4.5, 0], [0, 3]]")
		return layout.Shape{}
	}
	if c.width.Filled(row) || c.depth.Filled(row) {
		t.Mistake(row, "give either a polygon, or x, y, width and depth")
	}
	var shape layout.Shape
	for _, pair := range pairs {
		shape.Polygon = append(shape.Polygon, geometry.Point{X: pair[0], Y: pair[1]})
	}
	return shape
}

// apColumns are those of a list of APs.
type apColumns struct {
	name, x, y, height, gain, attenuation, minPower, maxPower, step, state table.Column
}

func (j *job) readAPList(t *table.Table) error {
	if err := j.beginList(t, layout.MaxAPs, "a table of APs", "sheet", "height"); err != nil {
		return err
	}
	c := apColumns{
		name: t.Require(text("name", "ap", "ap name", "access point", "hostname", "label", "id")),
		x:    t.Require(length("x")), y: t.Require(length("y")), height: t.Column(length("height", "z")),
		gain: t.Column(ratio("gain", "antenna gain")), attenuation: t.Column(ratio("attenuation", "cable loss")),
		minPower: t.Column(power("min power")), maxPower: t.Column(power("max power", "tx power", "power")),
		step: t.Column(ratio("power step")), state: t.Column(text("state")),
	}
	if c.maxPower.Present() && !t.Has(power("max power")) {
		j.notef("took the column %q for max_power_dbm, which no plan exceeds", c.maxPower.Heading())
	}
	trial := blankLayout()
	lines := map[string]int{}
	for _, row := range t.Rows {
		before := t.Mistakes()
		found := j.apOf(c, row)
		if line, taken := lines[found.name]; found.name == "" && c.name.Present() {
			c.name.Mistake(row, "is empty; an AP needs a name")
		} else if taken && found.name != "" {
			c.name.Mistake(row, "the AP on line %d is also called %q; give each its own name", line, found.name)
		}
		lines[found.name] = row.Line
		j.aps = append(j.aps, found)
		if t.Mistakes() == before {
			candidate := layout.AP{Name: strconv.Itoa(row.Line), X: found.at.X, Y: found.at.Y, Radio: j.base.APDefaults}
			found.set(&candidate.Radio)
			trial.APs = append(trial.APs, candidate)
		}
	}
	return j.endList(t, trial, "ap", "height", "gain_db", "attenuation_db", "min_power_dbm", "max_power_dbm", "power_step_db", "state")
}

// apOf takes an empty cell for the layout's default, and leaves alone what has
// no column.
func (j *job) apOf(c apColumns, row table.Row) ap {
	defaults := j.base.APDefaults
	given := layout.Radio{
		Height: numberOr(c.height, row, cmp.Or(j.Height, defaults.Height)), GainDB: numberOr(c.gain, row, defaults.GainDB),
		AttenuationDB: numberOr(c.attenuation, row, defaults.AttenuationDB), PowerStepDB: numberOr(c.step, row, defaults.PowerStepDB),
		MinPowerDBm: numberOr(c.minPower, row, defaults.MinPowerDBm), MaxPowerDBm: numberOr(c.maxPower, row, defaults.MaxPowerDBm),
		State: defaults.State,
	}
	if c.state.Filled(row) {
		given.State = layout.State(table.Key(c.state.Text(row)))
	}
	set := func(r *layout.Radio) {
		setIf(c.height.Present() || j.Height != 0, &r.Height, given.Height)
		setIf(c.gain.Present(), &r.GainDB, given.GainDB)
		setIf(c.attenuation.Present(), &r.AttenuationDB, given.AttenuationDB)
		setIf(c.step.Present(), &r.PowerStepDB, given.PowerStepDB)
		setIf(c.minPower.Present(), &r.MinPowerDBm, given.MinPowerDBm)
		setIf(c.maxPower.Present(), &r.MaxPowerDBm, given.MaxPowerDBm)
		setIf(c.state.Present(), &r.State, given.State)
		if !c.minPower.Filled(row) && r.PowerStepDB > 0 {
			setFullPower(r, r.MaxPowerDBm)
		}
	}
	return ap{name: c.name.Text(row), at: geometry.Point{X: number(c.x, row), Y: number(c.y, row)}, set: set}
}

func setIf[T any](condition bool, target *T, value T) {
	if condition {
		*target = value
	}
}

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
	for _, heading := range t.OtherHeadings() {
		hint := ""
		if key := tomlfile.Closest(heading, keys); key != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", key)
		}
		j.notef("left out the column %q%s", heading, hint)
	}
	return t.Err()
}
