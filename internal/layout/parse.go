package layout

import (
	"bytes"
	"math"
	"slices"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

// Load reads and checks a layout file.
func Load(path string) (*Layout, error) {
	data, err := textfile.Read(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse checks the bytes of a layout file, which messages call name. Its error
// is a *tomlfile.Error with every mistake. A layout may have no APs.
func Parse(name string, data []byte) (*Layout, error) {
	f, err := parse(name, data)
	if err != nil {
		return nil, err
	}
	f.layout.origin = origin{
		file: name, area: f.sections["area"].Line("grid"), client: f.sections["client"].Line("height"),
		coverage: f.sections["coverage"].Line("redundancy"), defaults: f.sections["ap_defaults"].Line("height"),
		aps: firstLines(f.aps), obstacles: firstLines(f.obstacles), zones: firstLines(f.zones),
	}
	return f.layout, nil
}

// origin holds the lines that warnings point to.
type origin struct {
	file                             string
	area, client, coverage, defaults int
	aps, obstacles, zones            []int
}

func firstLines(tables []*tomlfile.Table) []int {
	lines := make([]int, len(tables))
	for i, table := range tables {
		lines[i] = table.Line("name")
	}
	return lines
}

// file is a layout with the tables that it was read from.
type file struct {
	layout                          *Layout
	doc                             *tomlfile.Document
	sections                        map[string]*tomlfile.Table
	antennas, aps, obstacles, zones []*tomlfile.Table
	unplaced                        []*tomlfile.Table
	background                      *tomlfile.Table
}

// emptyLayout holds what the keys outside the lists mean when they are left out.
func emptyLayout() *Layout { return &Layout{APDefaults: Radio{State: StateAuto}} }

func parse(name string, data []byte) (*file, error) {
	doc, err := tomlfile.Parse(name, data, map[string]int{"antenna": MaxAntennas, "ap": MaxAPs, unplacedKey: MaxAPs, "obstacle": MaxObstacles, "zone": MaxZones})
	if err != nil {
		return nil, err
	}
	if root := doc.Root; root.Has("layout") && !root.Has("area") {
		root.Errorf("layout", "this looks like the daemon's configuration, not a layout; give the file that this line names, or use --config")
		return nil, doc.Err()
	}
	topKeys := []string{"name", "area", "propagation", "client", "coverage", "ap_defaults", "antenna", "ap", "obstacle", "zone"}
	if len(bytes.TrimSpace(data)) > 0 && !slices.ContainsFunc(topKeys, doc.Root.Has) {
		// Whoever may save the layout may put a link to a secret in its place, so none of this file is quoted.
		const message = `this is not a layout: it has no [area] and none of the other sections; "tpcd init" writes one to start from`
		return nil, &tomlfile.Error{Mistakes: []tomlfile.Problem{{File: name, Line: 1, Message: message}}}
	}
	l := emptyLayout()
	sections := l.sections()
	f := &file{layout: l, doc: doc, sections: map[string]*tomlfile.Table{}}
	tables := make([]*tomlfile.Table, len(sections))
	top := []field{nameField(&l.Name)}
	for i, s := range sections {
		top = append(top, field{Key: s.key, Value: &tables[i], Required: true})
	}
	top = append(top, field{Key: backgroundKey, Value: &f.background})
	doc.Root.Read(append(top,
		field{Key: "antenna", Value: &f.antennas}, field{Key: "ap", Value: &f.aps}, field{Key: unplacedKey, Value: &f.unplaced},
		field{Key: "obstacle", Value: &f.obstacles}, field{Key: "zone", Value: &f.zones})...)
	for i, s := range sections {
		tables[i].Read(s.fields...)
		f.sections[s.key] = tables[i]
	}

	checkPoints(f.sections["area"], l.Area)
	antennaNames := uniqueNames{}
	for _, table := range f.antennas {
		l.Antennas = append(l.Antennas, readAntenna(table))
		antennaNames.claim(table, "antenna", l.Antennas[len(l.Antennas)-1].Name)
	}
	// All rules hold for unplaced APs too, so that placing one breaks none.
	placed := len(f.aps)
	f.aps = slices.Concat(f.aps, f.unplaced)
	f.readAPs(placed)
	for _, table := range f.obstacles {
		l.Obstacles = append(l.Obstacles, readObstacle(table))
	}
	for _, table := range f.zones {
		l.Zones = append(l.Zones, readZone(table))
	}
	l.Background = readBackground(f.background, name)
	f.checkAPs(f.checkBands())
	l.Unplaced = append(l.Unplaced, l.APs[placed:]...)
	f.aps, l.APs = f.aps[:placed], append([]AP(nil), l.APs[:placed]...)
	return f, doc.Err()
}

func checkPoints(table *tomlfile.Table, area Area) {
	if !table.Valid("width", "depth", "grid") {
		return
	}
	// In floating point, since an absurd grid overflows Columns and Rows.
	along := func(length float64) float64 { return math.Floor((length+geometry.Tolerance)/area.Grid) + 1 }
	if points := along(area.Width) * along(area.Depth); points > MaxPoints {
		table.Errorf("grid", "%g by %g m with grid = %g has more than the limit of 10 million points; "+
			"use a wider grid, and check that the sizes are in metres, not millimetres", area.Width, area.Depth, area.Grid)
	}
}

func powerKeys() []string { return []string{"max_power_dbm", "min_power_dbm", "power_step_db"} }

// checkLevels blames a power key that the table itself has, if it has any.
func checkLevels(table *tomlfile.Table, r Radio) {
	keys := powerKeys()
	own := slices.IndexFunc(keys, table.Has)
	if own < 0 || !table.Valid(keys...) {
		return
	}
	steps := (r.MaxPowerDBm - r.MinPowerDBm) / r.PowerStepDB
	switch {
	case steps < 0:
		table.Errorf(keys[own], "min_power_dbm = %g is above max_power_dbm = %g", r.MinPowerDBm, r.MaxPowerDBm)
	case math.Round(steps) >= MaxLevels:
		table.Errorf("power_step_db", "power_step_db = %g gives more than the limit of %d power levels; use a larger step", r.PowerStepDB, MaxLevels)
	case math.Abs(steps-math.Round(steps))*r.PowerStepDB > 1e-7:
		below := Level(steps) + 1
		table.Errorf(keys[own], "max_power_dbm = %g is not on a step: from min_power_dbm = %g with power_step_db = %g, the nearest are %v and %v",
			r.MaxPowerDBm, r.MinPowerDBm, r.PowerStepDB, r.Setting(below), r.Setting(below+1))
	}
}

// uniqueNames has the line of each name in a list.
type uniqueNames map[string]int

func (lines uniqueNames) claim(table *tomlfile.Table, noun, name string) {
	if line, taken := lines[name]; taken && name != "" {
		table.Errorf("name", "duplicate name: the %s on line %d has it too; give each %[1]s its own", noun, line)
	} else {
		lines[name] = table.Line("name")
	}
}

func (f *file) readAPs(placed int) {
	l, names := f.layout, make(uniqueNames, len(f.aps))
	for i, table := range f.aps {
		ap := AP{Radio: l.APDefaults}
		fields := ap.fields()
		if i >= placed && (table.Has("x") || table.Has("y")) {
			table.Errorf("x", "it has a position; change the header to [[ap]]")
		} else if i >= placed {
			fields = ap.unplacedFields()
		}
		table.Read(fields...)
		inherited := slices.DeleteFunc(ap.radioFields(), func(f field) bool { return table.Has(f.Key) })
		settle(byBand(&l.ByBand.APDefaults, inherited...), ap.Band)
		names.claim(table, "AP", ap.Name)
		l.APs = append(l.APs, ap)
	}
}

// checkAPs checks what depends on an AP's band, or on other items.
func (f *file) checkAPs(bands []Band) {
	l, defaults := f.layout, f.sections["ap_defaults"]
	for _, band := range bands {
		checkLevels(defaults, l.DefaultsOn(band))
	}
	l.checkAntennaName(defaults, l.APDefaults.Antenna)
	for j, ap := range l.APs {
		table := f.aps[j]
		l.checkAntennaName(table, ap.Antenna)
		if !slices.Contains(bands, ap.Band) {
			continue
		}
		if defaults.Valid(powerKeys()...) {
			checkLevels(table, ap.Radio)
		}
		if err := ap.Occupies().Check(); ap.Channel != 0 && err != nil {
			table.Errorf("channel", "%v", err)
		}
	}
}

func readObstacle(table *tomlfile.Table) Obstacle {
	var o Obstacle
	readShaped(table, o.fields())
	if table.Valid("base", "height") && o.Base > o.Height {
		table.Errorf("base", "base = %g is above height = %g; height is the top above the floor, not the thickness", o.Base, o.Height)
	}
	return o
}

func readZone(table *tomlfile.Table) Zone {
	var z Zone
	readShaped(table, z.fields())
	return z
}

// readShaped reads an obstacle or a zone, where one key can stand in for others.
func readShaped(table *tomlfile.Table, fields []field) {
	polygon, perMetre := table.Means("polygon"), table.Means("loss_db_per_m")
	rectangle := []string{"x", "y", "width", "depth", "rotation_deg"}
	for i, f := range fields {
		if polygon && slices.Contains(rectangle, f.Key) || perMetre && f.Key == "loss_db" {
			fields[i].Required = false
		}
	}
	table.Read(fields...)
	if i := slices.IndexFunc(rectangle, table.Has); polygon && i >= 0 {
		table.Errorf(rectangle[i], "%q does not go with a polygon; give either polygon, or x, y, width and depth", rectangle[i])
	}
}
