package list

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// apColumns are those of a list of APs.
type apColumns struct {
	name, x, y, height, gain, attenuation, minPower, maxPower, step, state sheet.Column
}

// ReadAPs lists the APs of a table whose header has been found.
func ReadAPs(d *draft.Draft, t *sheet.Table) error {
	r := reader{d}
	if err := r.checkLength(t, layout.MaxAPs, "APs"); err != nil {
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
		return r.Errorf(`cannot tell whether this lists APs or obstacles, since the columns %q are not known; `+
			`for obstacles, head the sizes "width" and "depth"; for APs, head the names "ap"`, sizes)
	}
	if c.maxPower.Present() && !t.Has(sheet.Power("max power")) {
		r.Notef("took the column %q for max_power_dbm, which no plan exceeds", c.maxPower.Heading())
	}
	trial := draft.BlankLayout()
	lines := map[string]int{}
	for _, row := range t.Rows {
		before := t.Mistakes()
		found := r.apOf(c, row)
		if line, taken := lines[found.Name]; found.Name == "" && c.name.Present() {
			c.name.Mistake(row, "is empty; an AP needs a name")
		} else if taken && found.Name != "" {
			c.name.Mistake(row, "the AP on line %d is also called %q; give each its own name", line, found.Name)
		}
		lines[found.Name] = row.Line
		r.APs = append(r.APs, found)
		if t.Mistakes() == before {
			candidate := layout.AP{Name: strconv.Itoa(row.Line), X: found.At.X, Y: found.At.Y, Radio: r.Base.APDefaults}
			found.Set(&candidate.Radio)
			trial.APs = append(trial.APs, candidate)
		}
	}
	return r.endList(t, trial, "ap", "height", "gain_db", "attenuation_db", "min_power_dbm", "max_power_dbm", "power_step_db", "state")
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
func (r reader) apOf(c apColumns, row sheet.Row) draft.AP {
	defaults := r.Base.APDefaults
	given := layout.Radio{
		Height: numberOr(c.height, row, cmp.Or(r.Height, defaults.Height)), GainDB: numberOr(c.gain, row, defaults.GainDB),
		AttenuationDB: numberOr(c.attenuation, row, defaults.AttenuationDB), PowerStepDB: numberOr(c.step, row, defaults.PowerStepDB),
		MinPowerDBm: numberOr(c.minPower, row, defaults.MinPowerDBm), MaxPowerDBm: numberOr(c.maxPower, row, defaults.MaxPowerDBm),
		State: defaults.State,
	}
	if c.state.Filled(row) {
		given.State = layout.State(sheet.Key(c.state.Text(row)))
	}
	set := func(radio *layout.Radio) {
		draft.SetIf(c.height.Present() || r.Height != 0, &radio.Height, given.Height)
		draft.SetIf(c.gain.Present(), &radio.GainDB, given.GainDB)
		draft.SetIf(c.attenuation.Present(), &radio.AttenuationDB, given.AttenuationDB)
		draft.SetIf(c.step.Present(), &radio.PowerStepDB, given.PowerStepDB)
		draft.SetIf(c.minPower.Present(), &radio.MinPowerDBm, given.MinPowerDBm)
		draft.SetIf(c.maxPower.Present(), &radio.MaxPowerDBm, given.MaxPowerDBm)
		draft.SetIf(c.state.Present(), &radio.State, given.State)
		if !c.minPower.Filled(row) && radio.PowerStepDB > 0 {
			draft.SetFullPower(radio, radio.MaxPowerDBm)
		}
	}
	return draft.AP{Name: c.name.Text(row), At: geometry.Point{X: number(c.x, row), Y: number(c.y, row)}, Set: set}
}
