package importer

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// apColumns are those of a list of APs.
type apColumns struct {
	name, x, y, height, gain, attenuation, minPower, maxPower, step, state sheet.Column
}

func (j *job) readAPList(t *sheet.Table) error {
	if err := j.beginList(t, layout.MaxAPs, "a table of APs", "sheet", "height"); err != nil {
		return err
	}
	c := apColumns{
		name: t.Require(sheet.Text("name", "ap", "ap name", "access point", "hostname", "label", "id")),
		x:    t.Require(sheet.Coordinate("x")), y: t.Require(sheet.Coordinate("y")),
		height: t.Column(sheet.Length("height", "mounting height", "z")),
		gain:   t.Column(sheet.Ratio("gain", "antenna gain")), attenuation: t.Column(sheet.Ratio("attenuation", "cable loss")),
		minPower: t.Column(sheet.Power("min power")), maxPower: t.Column(sheet.Power("max power", "tx power", "power")),
		step: t.Column(sheet.Ratio("power step")), state: t.Column(sheet.Text("state")),
	}
	if sizes := c.possibleSizes(t); len(sizes) >= 2 {
		return j.errorf(`cannot tell whether this lists APs or obstacles, since the columns %q are not known; `+
			`for obstacles, head the sizes "width" and "depth"; for APs, head the names "ap"`, sizes)
	}
	if c.maxPower.Present() && !t.Has(sheet.Power("max power")) {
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

// possibleSizes returns the unknown columns of numbers in a table where nothing
// speaks of APs. They may be the sizes of racks, headed in another language.
func (c apColumns) possibleSizes(t *sheet.Table) (headings []string) {
	if len(t.Rows) == 0 || slices.ContainsFunc([]sheet.Column{c.gain, c.minPower, c.maxPower}, sheet.Column.Present) {
		return nil
	}
	saysAP := regexp.MustCompile(`(?i)ap([^a-z]|$)|access.?point|hostname`)
	if saysAP.MatchString(c.name.Heading()) || saysAP.MatchString(c.name.Text(t.Rows[0])) {
		return nil
	}
	for _, column := range t.OtherColumns() {
		if sheet.IsNumber(column.Text(t.Rows[0])) {
			headings = append(headings, column.Heading())
		}
	}
	return headings
}

// apOf takes an empty cell for the layout's default, and leaves alone what has
// no column.
func (j *job) apOf(c apColumns, row sheet.Row) ap {
	defaults := j.base.APDefaults
	given := layout.Radio{
		Height: numberOr(c.height, row, cmp.Or(j.Height, defaults.Height)), GainDB: numberOr(c.gain, row, defaults.GainDB),
		AttenuationDB: numberOr(c.attenuation, row, defaults.AttenuationDB), PowerStepDB: numberOr(c.step, row, defaults.PowerStepDB),
		MinPowerDBm: numberOr(c.minPower, row, defaults.MinPowerDBm), MaxPowerDBm: numberOr(c.maxPower, row, defaults.MaxPowerDBm),
		State: defaults.State,
	}
	if c.state.Filled(row) {
		given.State = layout.State(sheet.Key(c.state.Text(row)))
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
