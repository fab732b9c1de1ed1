package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

// Beyond these, a length was probably not given in metres.
const (
	tallestBuilding = 100
	tallestClient   = 50
	longestSite     = 10_000
	widestGrid      = 25
)

const (
	notMetres   = "looks like millimetres or centimetres; lengths are in metres"
	maxWarnings = 100
	// searchBudget ends the search for a zone's points, in silence, on a huge layout.
	searchBudget = 20_000_000
)

// Warnings returns what is allowed but probably not meant. They have a file
// and lines if the layout was parsed from one.
func (l *Layout) Warnings() []tomlfile.Problem {
	w := warner{Layout: l, outlines: make([]geometry.Polygon, len(l.Obstacles))}
	for i, o := range l.Obstacles {
		w.outlines[i] = o.Outline()
	}
	w.checkSite()
	w.checkAPs()
	w.checkUnplaced()
	w.checkObstacles()
	w.checkZones()
	w.checkCriticalZones()
	w.checkSomethingIsLeft()
	slices.SortStableFunc(w.found, func(a, b tomlfile.Problem) int { return cmp.Compare(a.Line, b.Line) })
	if more := len(w.found) - maxWarnings; more > 1 {
		return append(w.found[:maxWarnings], tomlfile.Problem{File: l.origin.file, Message: fmt.Sprintf("and %d more warnings", more)})
	}
	return w.found
}

type warner struct {
	*Layout
	outlines []geometry.Polygon // of the obstacles
	found    []tomlfile.Problem
}

type warnFunc func(format string, args ...any)

func (w *warner) at(line int, item string) warnFunc {
	return func(format string, args ...any) {
		w.found = append(w.found, tomlfile.Problem{File: w.origin.file, Line: line, Item: item, Message: fmt.Sprintf(format, args...)})
	}
}

func (w *warner) atItem(list, name string, i int, lines []int) warnFunc {
	return func(format string, args ...any) {
		line := 0
		if i < len(lines) {
			line = lines[i]
		}
		w.at(line, tomlfile.ItemName(list, name, i+1))(format, args...)
	}
}

func (w *warner) checkSite() {
	area, warn := w.Area, w.at(w.origin.area, "[area]")
	switch {
	case max(area.Width, area.Depth) > longestSite || area.Grid > widestGrid:
		warn("%g by %g with grid = %g %s", area.Width, area.Depth, area.Grid, notMetres)
	case area.Grid > min(area.Width, area.Depth):
		warn("grid = %g is wider than the floor, so only its edge is checked", area.Grid)
	}
	if w.Client.Height > tallestClient {
		w.at(w.origin.client, "[client]")("height = %g %s", w.Client.Height, notMetres)
	}
	if w.APDefaults.Height > tallestBuilding {
		w.at(w.origin.defaults, "[ap_defaults]")("height = %g %s", w.APDefaults.Height, notMetres)
	}
	switch bands := w.Bands(); {
	case len(w.APs) == 0 && len(w.Unplaced) > 0:
	case len(w.APs) == 0:
		w.at(0, "")("there are no APs, so nothing can be planned; add [[ap]] items, or let tpcd place propose some")
	case bands == nil:
		w.checkUsable(w.Layout, "")
	default:
		for _, band := range bands {
			w.checkUsable(w.OnBand(band), " at "+band.Label())
		}
	}
}

func (w *warner) checkUsable(floor *Layout, where string) {
	usable := 0
	for _, ap := range floor.APs {
		if ap.State != StateOff {
			usable++
		}
	}
	switch asked := floor.Coverage.Redundancy; {
	case usable == 0:
		w.at(0, "")(`every AP%s has state = "off", so nothing is covered`, where)
	case usable < asked:
		w.at(w.origin.coverage, "[coverage]")("redundancy = %d asks for more APs than the %d that can be on%s", asked, usable, where)
	}
}

// checkRadio compares an AP with the first one that has a channel.
func (w *warner) checkRadio(ap, first AP, warn warnFunc) {
	own, defaults := ap.Occupies(), w.DefaultsOn(ap.Band)
	if ap.Antenna == "" && (ap.AzimuthDeg != defaults.AzimuthDeg || ap.DowntiltDeg != defaults.DowntiltDeg) {
		warn("has a direction but no antenna, so it sends the same in every direction; name an [[antenna]]")
	}
	if own.Band == Band2GHz && ap.ChannelWidthMHz > own.WidthMHz {
		warn("channel_width_mhz = %d counts as 20 at 2.4 GHz", ap.ChannelWidthMHz)
	}
	if ap.Band == "" && ap.Channel != 0 && own.Band != first.Occupies().Band {
		warn(`channel %d is in another band than that of ap %q; give every AP its "band", or they are planned as one`, ap.Channel, first.Name)
	}
}

func (w *warner) checkAPs() {
	bounds := make([]geometry.Box, len(w.outlines))
	for i, outline := range w.outlines {
		bounds[i] = outline.Bounds()
	}
	obstacles := geometry.NewIndex(bounds)
	type place struct {
		x, y, height float64
		band         Band
		azimuthDeg   float64
	}
	spots, withChannel := map[place]string{}, slices.IndexFunc(w.APs, func(ap AP) bool { return ap.Channel != 0 })
	for i, ap := range w.APs {
		warn := w.atItem("ap", ap.Name, i, w.origin.aps)
		if !w.floor().Contains(ap.Position()) {
			warn("x = %g, y = %g is off the floor, %s", ap.X, ap.Y, w.extent())
		}
		if ap.Height > tallestBuilding && ap.Height != w.APDefaults.Height {
			warn("height = %g %s", ap.Height, notMetres)
		}
		w.checkRadio(ap, w.APs[max(withChannel, 0)], warn)
		spot := place{ap.X, ap.Y, ap.Height, ap.Band, ap.AzimuthDeg}
		if other, taken := spots[spot]; taken {
			warn("hangs in the same place as ap %q", other)
		}
		spots[spot] = ap.Name
		for _, k := range slices.Sorted(obstacles.Overlapping(geometry.Box{Min: ap.Position(), Max: ap.Position()})) {
			if w.Obstacles[k].holds(ap, w.outlines[k]) {
				warn("is inside %s, which then weakens its signal in every direction; check its position and height",
					tomlfile.ItemName("obstacle", w.Obstacles[k].Name, k+1))
				break
			}
		}
	}
}

// holds is false for an AP that is mounted on a face of the obstacle.
func (o *Obstacle) holds(ap AP, outline geometry.Polygon) bool {
	if ap.Height <= o.Base || ap.Height >= o.Height {
		return false
	}
	return outline.Shrink(geometry.Tolerance).Encloses(ap.Position())
}

func (w *warner) checkObstacles() {
	type body struct {
		outline      string
		base, height float64
	}
	first := map[body]int{}
	for i, o := range w.Obstacles {
		warn := w.atItem("obstacle", o.Name, i, w.origin.obstacles)
		if o.Height > tallestBuilding {
			warn("height = %g %s", o.Height, notMetres)
		} else {
			w.checkOutline(w.outlines[i], warn)
		}
		switch {
		case o.Base == o.Height:
			warn("has no thickness and blocks nothing; height is its top and base its underside")
		case o.Polygon == nil && min(o.Width, o.Depth) == 0:
			warn("has a width or depth of 0 and blocks nothing; give it its real thickness, such as 0.1")
		}
		key := body{fmt.Sprint(w.outlines[i]), o.Base, o.Height}
		if k, seen := first[key]; seen {
			warn("fills the same space as %s, so both losses count", tomlfile.ItemName("obstacle", w.Obstacles[k].Name, k+1))
		} else {
			first[key] = i
		}
	}
}

// checkOutline lets a shape stick out of the floor, as outer walls do.
func (w *warner) checkOutline(outline geometry.Polygon, warn warnFunc) (plausible bool) {
	box := outline.Bounds()
	size := box.Max.Sub(box.Min)
	switch {
	case max(size.X, size.Y) > 10*max(w.Area.Width, w.Area.Depth):
		warn("its size of %.6g by %.6g %s", size.X, size.Y, notMetres)
	case !box.Overlaps(w.floor()):
		warn("lies off the floor, %s", w.extent())
	default:
		return true
	}
	return false
}

func (w *warner) checkZones() {
	var later []geometry.Polygon
	for _, z := range w.Zones {
		later = append(later, z.Outline())
	}
	budget := searchBudget
	for i, z := range w.Zones {
		warn, outline := w.atItem("zone", z.Name, i, w.origin.zones), later[0]
		later = later[1:]
		if z.Ignore && (z.Critical || z.ThresholdDBm != 0 || z.Redundancy != 0 || z.MaxDistanceM != 0 || len(z.ByBand) > 0) {
			warn("ignore = true drops its points, so its other rules do nothing")
		}
		switch {
		case !w.checkOutline(outline, warn):
		case !w.mayHavePoint(outline, nil, &budget):
			warn("no grid point falls in it, so it has no effect; make it larger or the grid finer")
		case !w.mayHavePoint(outline, later, &budget):
			warn("later zones hide all of it, so it has no effect; where zones overlap, the last one applies")
		}
	}
}

// checkSomethingIsLeft looks at the ignored zones that no other zone overrides.
func (w *warner) checkSomethingIsLeft() {
	var ignored []geometry.Polygon
	for _, z := range slices.Backward(w.Zones) {
		if !z.Ignore {
			break
		}
		ignored = append(ignored, z.Outline())
	}
	floor, budget := Shape{X: w.Area.X, Y: w.Area.Y, Width: w.Area.Width, Depth: w.Area.Depth}, searchBudget
	if last := len(w.Zones) - 1; len(ignored) > 0 && !w.mayHavePoint(floor.Outline(), ignored, &budget) {
		w.atItem("zone", w.Zones[last].Name, last, w.origin.zones)("the whole floor is ignored, so no AP needs to be on")
	}
}

// mayHavePoint is false if no grid point is in the outline and outside the others.
func (w *warner) mayHavePoint(outline geometry.Polygon, others []geometry.Polygon, budget *int) bool {
	return w.hasPoint(outline, nil, others, budget) || *budget < 0
}

// hasPoint looks for a grid point that is in the outline, also in a second one
// unless that is nil, and outside the others, as long as the budget lasts.
func (w *warner) hasPoint(outline, second geometry.Polygon, others []geometry.Polygon, budget *int) bool {
	box, a := outline.Bounds(), w.Area
	index := func(offset float64, count int) int {
		return int(min(max(math.Round(offset/a.Grid), 0), float64(count-1)))
	}
	for row := index(box.Min.Y-a.Y, a.Rows()); row <= index(box.Max.Y-a.Y, a.Rows()); row++ {
		for column := index(box.Min.X-a.X, a.Columns()); column <= index(box.Max.X-a.X, a.Columns()); column++ {
			contains := func(p geometry.Polygon) bool {
				*budget -= len(p)
				return p.Contains(a.Point(column, row))
			}
			if *budget < 0 {
				return false
			}
			if contains(outline) && (second == nil || contains(second)) && !slices.ContainsFunc(others, contains) {
				return true
			}
		}
	}
	return false
}

func (w *warner) floor() geometry.Box { return w.Area.Bounds().Grow(geometry.Tolerance) }

func (w *warner) extent() string {
	box := w.Area.Bounds()
	return fmt.Sprintf("which spans x %.10g to %.10g and y %.10g to %.10g", box.Min.X, box.Max.X, box.Min.Y, box.Max.Y)
}
