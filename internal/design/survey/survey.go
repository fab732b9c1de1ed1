package survey

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// Options say how a survey was taken.
type Options struct {
	Sheet string
	// Scale is metres for each unit of the coordinates. With 0 their heading
	// gives the unit, and otherwise they are metres.
	Scale float64
	// Settings are the APs' during the survey, unless a column gives the power.
	Settings []layout.Setting
	// NotHeard is a further reading that stands for "not heard".
	NotHeard []float64
	// Exclude names APs whose readings are not used.
	Exclude []string
}

// Survey is what was measured on a floor.
type Survey struct {
	// Positions are in order of x and y, with those where nothing was heard.
	Positions []geometry.Point
	// Links are in order of position and AP.
	Links    []Link
	Readings int // those that went into the links
	NotHeard int
	OffFloor int // positions outside the layout's area
	Warnings []string
}

// Link is the mean in dB of one AP's readings at one position.
type Link struct {
	Position int // index into Positions
	AP       int // index into the layout's APs
	PowerDBm float64
	RxDBm    float64
}

type linkKey struct {
	position geometry.Point
	ap       int
}

type linkSum struct {
	readings        int
	powerDBm, rxDBm float64
}

// collector sums up the readings of a table.
type collector struct {
	Options
	layout *layout.Layout
	table  *sheet.Table

	positions map[geometry.Point]bool
	sums      map[linkKey]linkSum
	tally     map[float64]int // how often each reading went into sums
	notHeard  int
	strangers map[string]bool // APs that the layout does not have
	wereOff   map[string]bool // APs heard, though Settings have them off
}

// Read reads a survey with one reading a row, or with a column for each AP.
func Read(path string, l *layout.Layout, options Options) (*Survey, error) {
	t, err := sheet.Read(path, options.Sheet)
	if err != nil {
		return nil, err
	}
	return fromTable(t, l, options)
}

func fromTable(t *sheet.Table, l *layout.Layout, options Options) (*Survey, error) {
	if len(l.APs) == 0 {
		return nil, fmt.Errorf("the layout has no APs, so the readings in %s belong to none", t.Path)
	}
	for _, name := range options.Exclude {
		if !slices.ContainsFunc(l.APs, func(ap layout.AP) bool { return ap.Name == name }) {
			return nil, fmt.Errorf("the layout has no AP %q to exclude", name)
		}
	}
	c := &collector{
		Options: options, layout: l, table: t,
		positions: map[geometry.Point]bool{}, strangers: map[string]bool{}, wereOff: map[string]bool{},
	}
	if err := c.readRows(); err != nil {
		return nil, err
	}
	s := c.survey()
	if len(s.Links) == 0 && s.NotHeard == 0 {
		return nil, fmt.Errorf("%s: no reading can be used: %s", t.Path, cmp.Or(strings.Join(s.Warnings, "; "), "every AP in it is excluded"))
	}
	return s, nil
}

func (c *collector) survey() *Survey {
	s := &Survey{NotHeard: c.notHeard, Warnings: c.table.Notes}
	s.Positions = slices.SortedFunc(maps.Keys(c.positions), comparePoints)
	for key, sum := range c.sums {
		position, _ := slices.BinarySearchFunc(s.Positions, key.position, comparePoints)
		n := float64(sum.readings)
		s.Links = append(s.Links, Link{Position: position, AP: key.ap, PowerDBm: sum.powerDBm / n, RxDBm: sum.rxDBm / n})
		s.Readings += sum.readings
	}
	slices.SortFunc(s.Links, func(a, b Link) int { return cmp.Or(a.Position-b.Position, a.AP-b.AP) })

	warnOf := func(names map[string]bool, format string) {
		if len(names) > 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf(format, listOf(slices.Sorted(maps.Keys(names)))))
		}
	}
	warnOf(c.strangers, "left out the readings of %s, which the layout does not have")
	warnOf(c.wereOff, "left out the readings of %s, which should have been off; check that the plan was in force")
	warnOf(c.silent(s), "there is no reading of %s, which should be heard at some positions; check that it works, and its name")
	floor := c.layout.Area.Bounds().Grow(c.layout.Area.Grid)
	for _, position := range s.Positions {
		if !floor.Contains(position) {
			s.OffFloor++
		}
	}
	if s.OffFloor > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of %d positions lie off the floor; check the origin of the coordinates, and their unit (--scale)",
			s.OffFloor, len(s.Positions)))
	}
	return s
}

// silent returns the APs that were on and in reach, but never heard.
func (c *collector) silent(s *Survey) map[string]bool {
	heard := map[int]bool{}
	for _, link := range s.Links {
		heard[link.AP] = true
	}
	model, silent := radio.NewModel(c.layout), map[string]bool{}
	for i, ap := range c.layout.APs {
		inReach := func(at geometry.Point) bool {
			return radio.Hears(model.Link(ap, at).RxDBm(c.Settings[i].PowerDBm), c.layout.Client.ThresholdDBm)
		}
		if !heard[i] && c.Settings[i].On && !slices.Contains(c.Exclude, ap.Name) && slices.ContainsFunc(s.Positions, inReach) {
			silent[ap.Name] = true
		}
	}
	return silent
}

func comparePoints(a, b geometry.Point) int {
	return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
}

// listOf quotes the first few names.
func listOf(names []string) string {
	const shown = 8
	var quoted []string
	for _, name := range names[:min(len(names), shown)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-shown)
	}
	return strings.Join(quoted, ", ")
}
