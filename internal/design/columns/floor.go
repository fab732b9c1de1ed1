package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/file/tomlfile"
)

// AllFloors takes every row, for halls that lie side by side in one system of coordinates.
const AllFloors = "all"

// placeFields are the columns that part a site into floors, the widest first.
func placeFields() []sheet.Field {
	spellings := func(words ...string) (field sheet.Field) {
		for _, word := range words {
			for _, suffix := range []string{"", "name", "number", "no", "nr", "id"} {
				field.Names = append(field.Names, word+" "+suffix)
			}
		}
		return field
	}
	return []sheet.Field{
		spellings("building", "gebäude", "gebouw", "bâtiment"),
		spellings("hall", "halle", "hal"),
		spellings("floor", "floor plan", "floor level", "storey", "story", "etage", "étage", "geschoss", "stockwerk", "verdieping", "map", "level", "lvl", "ebene", "niveau", "piso"),
	}
}

// KeepFloor leaves in a table the rows of one floor, and fails if there are
// several and want is empty. A column that has been asked for is no floor, as
// "level" may be a signal.
func KeepFloor(t *sheet.Table, want string) error {
	var places []sheet.Column
	for _, field := range placeFields() {
		if t.HasOther(field) {
			places = append(places, t.Column(field))
		}
	}
	switch {
	case strings.EqualFold(want, AllFloors) || len(t.Rows) == 0:
		return nil
	case places == nil && want != "":
		return fmt.Errorf(`%s: --floor has no meaning for a table without a column "floor"`, t.Path)
	}
	floors := floorsOf(t, places)
	if len(floors) <= 1 && want == "" {
		return nil
	}
	chosen := slices.DeleteFunc(slices.Clone(floors), func(f *floor) bool { return !f.is(want) })
	if len(chosen) != 1 {
		var names []string
		for _, f := range floors[:min(len(floors), 20)] {
			names = append(names, fmt.Sprintf("%.60q (%s)", strings.Join(f.parts, "/"), tomlfile.Count(len(f.rows), "row")))
		}
		return fmt.Errorf("%s: a layout is one floor, and this table has %s; choose one with --floor, "+
			"or give --floor %s if they lie side by side in the same coordinates", t.Path, strings.Join(names, ", "), AllFloors)
	}
	if others := len(t.Rows) - len(chosen[0].rows); others > 0 {
		t.Notef("left out %s of other floors", tomlfile.Count(others, "row"))
	}
	t.Rows = chosen[0].rows
	return nil
}

type floor struct {
	parts []string // such as its building and its number
	rows  []sheet.Row
}

func (f *floor) is(want string) bool {
	names := append([]string{strings.Join(f.parts, "/")}, f.parts...)
	return want != "" && slices.ContainsFunc(names, func(name string) bool { return fold(name) == fold(want) })
}

// fold makes "1", "01" and "1.0" one floor, and keeps "-1" apart.
func fold(name string) string {
	name = strings.ToLower(strings.TrimSpace(strings.ReplaceAll(name, "−", "-")))
	if number, err := strconv.ParseFloat(strings.Replace(name, ",", ".", 1), 64); err == nil {
		return fmt.Sprint(number + 0)
	}
	return name
}

// floorsOf takes an empty cell for the one above it, since people name a floor once.
func floorsOf(t *sheet.Table, places []sheet.Column) []*floor {
	var floors []*floor
	byName, parts, folded := map[string]*floor{}, make([]string, len(places)), make([]string, len(places))
	var blank []int
	for _, row := range t.Rows {
		for i, place := range places {
			if !place.Filled(row) && parts[i] != "" && !slices.Contains(blank[max(len(blank)-1, 0):], row.Line) {
				blank = append(blank, row.Line)
			}
			parts[i] = cmp.Or(place.Text(row), parts[i])
			folded[i] = fold(parts[i])
		}
		name := strings.Join(folded, "\x00")
		if byName[name] == nil {
			byName[name] = &floor{parts: slices.Clone(parts)}
			floors = append(floors, byName[name])
		}
		byName[name].rows = append(byName[name].rows, row)
	}
	if len(floors) > 1 && len(blank) > 0 {
		t.Notef("where the floor is empty, used that of the row above (%s)", sheet.Lines(blank))
	}
	return floors
}
