package survey

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// Options say how a survey was taken.
type Options struct {
	Sheet string
	Floor string
	// Band may be empty if the survey has only one.
	Band   layout.Band
	Mirror columns.Mirror
	// Scale is metres for each unit of the coordinates. With 0 their heading
	// gives the unit, and otherwise they are metres.
	Scale float64
	// Settings are the APs' during the survey, unless a column gives the power.
	Settings []layout.Setting
	// SettingsFrom says in words who stated them. It is empty if they are assumed.
	SettingsFrom string
	// NotHeard is a further reading that stands for "not heard".
	NotHeard []float64
	// Exclude names APs whose readings are not used.
	Exclude []string
}

// Survey is what was measured on a floor.
type Survey struct {
	// Band is the one that was measured; empty if nothing tells.
	Band  layout.Band
	Power Power
	// Positions are in order of x and y, with those where nothing was heard.
	Positions []geometry.Point
	// Links are in order of position and AP.
	Links    []Link
	Readings int // those that went into the links
	NotHeard int
	OffFloor int // positions outside the layout's area
	Warnings []string

	mirror columns.Mirror // that has been applied
}

// floorOf returns the layout of the survey's band, and its part of some settings.
func (s *Survey) floorOf(l *layout.Layout, settings []layout.Setting) (floor *layout.Layout, own []layout.Setting) {
	band := s.bandIn(l)
	for i, setting := range settings {
		if l.APs[i].Band == band {
			own = append(own, setting)
		}
	}
	return l.OnBand(band), own
}

// bandIn returns the survey's band, or "" for a layout without bands.
func (s *Survey) bandIn(l *layout.Layout) layout.Band {
	if l.Bands() == nil {
		return ""
	}
	return s.Band
}

// Link is the mean in dB of one AP's readings at one position.
type Link struct {
	Position int // index into Positions
	AP       int // index into the APs of the band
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
	ownPower  int             // readings whose row gives the power

	names   apNames
	tuning  columns.TuningColumns
	bands   map[layout.Band]int // how many readings each has
	unclear string              // a device whose readings may be of either of its radios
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
	if bands := l.Bands(); options.Band != "" && bands != nil && !slices.Contains(bands, options.Band) {
		return nil, fmt.Errorf("the layout has no AP at %s", options.Band.Label())
	}
	if len(l.APs) == 0 {
		return nil, fmt.Errorf("the layout has no APs, so the readings in %s belong to none", t.Path)
	}
	for _, name := range options.Exclude {
		if !slices.ContainsFunc(l.APs, func(ap layout.AP) bool { return isCalled(ap, name) }) {
			return nil, fmt.Errorf("the layout has no AP %q to exclude", name)
		}
	}
	c := &collector{
		Options: options, layout: l, table: t, names: newAPNames(l.APs),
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
	s := &Survey{Band: c.Band, NotHeard: c.notHeard, Warnings: c.table.Notes, mirror: c.Mirror}
	floor, settings := s.floorOf(c.layout, c.Settings)
	index := map[string]int{}
	for i, ap := range floor.APs {
		index[ap.Name] = i
	}
	s.Positions = slices.SortedFunc(maps.Keys(c.positions), comparePoints)
	for key, sum := range c.sums {
		position, _ := slices.BinarySearchFunc(s.Positions, key.position, comparePoints)
		n := float64(sum.readings)
		s.Links = append(s.Links, Link{Position: position, AP: index[c.layout.APs[key.ap].Name], PowerDBm: sum.powerDBm / n, RxDBm: sum.rxDBm / n})
		s.Readings += sum.readings
	}
	slices.SortFunc(s.Links, func(a, b Link) int { return cmp.Or(a.Position-b.Position, a.AP-b.AP) })
	s.Power = c.power(s)

	warnOf := func(names map[string]bool, format string) {
		if len(names) > 0 {
			s.Warnings = append(s.Warnings, fmt.Sprintf(format, listOf(slices.Sorted(maps.Keys(names)))))
		}
	}
	warnOf(c.strangers, "left out the readings of %s, which the layout does not have"+c.bssidHint())
	warnOf(c.wereOff, "left out the readings of %s, which should have been off; check that the plan was in use")
	warnOf(c.silent(s, floor, settings), "there is no reading of %s, which should be heard at some positions; check that it works, and its name")
	bounds := c.layout.Area.Bounds().Grow(c.layout.Area.Grid)
	for _, position := range s.Positions {
		if !bounds.Contains(position) {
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
func (c *collector) silent(s *Survey, floor *layout.Layout, settings []layout.Setting) map[string]bool {
	heard := map[int]bool{}
	for _, link := range s.Links {
		heard[link.AP] = true
	}
	model, silent := radio.NewModel(floor), map[string]bool{}
	for i, ap := range floor.APs {
		inReach := func(at geometry.Point) bool {
			return radio.Hears(model.Link(ap, at).RxDBm(settings[i].PowerDBm), floor.Client.ThresholdDBm)
		}
		if !heard[i] && settings[i].On && !c.excludes(ap) && slices.ContainsFunc(s.Positions, inReach) {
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
