package list

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// antennaOf returns the name that a row's antenna has in the layout, which is
// "" for one without a pattern, and whether the row says.
func (r reader) antennaOf(c radioColumns, row sheet.Row, ap string) (name string, given bool) {
	name = c.antenna.Text(row)
	if c.horizontalBeam.Filled(row) || c.verticalBeam.Filled(row) {
		return r.addAntenna(c, row, name), true
	}
	var known []string
	for _, antenna := range slices.Concat(r.Base.Antennas, r.Antennas) {
		if sheet.Key(antenna.Name) == sheet.Key(name) {
			return antenna.Name, true
		}
		known = append(known, antenna.Name)
	}
	_, aimed := compassPoint(c.azimuth.Text(row))
	aimed = aimed || strings.ContainsAny(c.azimuth.Text(row), "123456789")
	switch {
	case slices.Contains([]string{"omni", "omnidirectional", "none", "internal", "integrated"}, sheet.Key(name)):
		return "", true
	case name != "" && len(r.Base.Antennas) > 0 && aimed:
		hint := ""
		if meant := tomlfile.Closest(name, known[:min(len(known), 200)]); meant != "" {
			hint = fmt.Sprintf(" (did you mean %q?)", meant)
		}
		c.antenna.Mistake(row, `the layout has no antenna %.60q%s; import its pattern file, or write "omni"`, name, hint)
	case (name != "" || aimed) && !r.hasAntenna(ap):
		r.patternless[ap] = true
	}
	return "", false
}

// azimuthOf also reads points of the compass. Other words, such as "ceiling"
// under "Orientation", matter only to an AP that has a pattern.
func (r reader) azimuthOf(c radioColumns, row sheet.Row, ap string) float64 {
	text := c.azimuth.Text(row)
	if deg, is := compassPoint(text); is {
		r.NoteOnce("read north in the column %q as the direction of y", c.azimuth.Heading())
		return deg
	}
	hasPattern := r.hasAntenna(ap) || c.horizontalBeam.Filled(row) ||
		slices.ContainsFunc(r.Base.Antennas, func(a layout.Antenna) bool { return sheet.Key(a.Name) == sheet.Key(c.antenna.Text(row)) })
	switch {
	case !c.azimuth.Known(row):
		return 0
	case !hasPattern && !strings.ContainsAny(text, "0123456789"):
		r.NoteOnce("left out the words in the column %q, which are not directions", c.azimuth.Heading())
		return 0
	}
	return number(c.azimuth, row)
}

func compassPoint(text string) (deg float64, is bool) {
	letters := strings.NewReplacer("north", "n", "east", "e", "south", "s", "west", "w").Replace(sheet.Key(text))
	i := slices.Index([]string{"n", "ne", "e", "se", "s", "sw", "w", "nw"}, letters)
	return 45 * float64(i), i >= 0
}

func (r reader) hasAntenna(name string) bool {
	return slices.ContainsFunc(r.Base.AllAPs(), func(ap layout.AP) bool { return layout.DeviceName(ap.Name) == name && ap.Antenna != "" })
}

// addAntenna lists the antenna that a row describes by its beam widths.
func (r reader) addAntenna(c radioColumns, row sheet.Row, name string) string {
	antenna := layout.Antenna{FrontToBackDB: layout.DefaultFrontToBackDB}
	for _, beam := range []struct {
		sheet.Column
		deg *float64
	}{{c.horizontalBeam, &antenna.HorizontalBeamwidthDeg}, {c.verticalBeam, &antenna.VerticalBeamwidthDeg}} {
		if *beam.deg = numberOrZero(beam.Column, row); *beam.deg <= 0 || *beam.deg > 360 {
			beam.Mistake(row, "an antenna needs both beam widths, each more than 0 and at most 360 degrees")
		}
	}
	antenna.Name = cmp.Or(name, fmt.Sprintf("%gx%g", antenna.HorizontalBeamwidthDeg, antenna.VerticalBeamwidthDeg))
	switch i := slices.IndexFunc(r.Antennas, func(other layout.Antenna) bool { return other.Name == antenna.Name }); {
	case i < 0:
		r.Antennas = append(r.Antennas, antenna)
	case !reflect.DeepEqual(r.Antennas[i], antenna):
		c.antenna.Mistake(row, "%.60q has other beam widths further up; give each antenna its own name", name)
	}
	return antenna.Name
}

func (r reader) noteAntennas() {
	r.NoteAPs("an antenna or a direction but no pattern, which therefore count as omnidirectional; "+
		"if they are not, import the pattern with: tpcd import FILE.msi --into LAYOUT --ap NAME", slices.Collect(maps.Keys(r.patternless)))
}
