package optimizer

import (
	"reflect"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// neighbours is how many of the nearest APs may adapt to an edit, besides those that reach it.
const neighbours = 24

// edits returns where APs and obstacles came, went or changed between two
// layouts. It returns nil if was is nil, or if anything else differs.
func edits(was, is *layout.Layout) []geometry.Box {
	if was == nil {
		return nil
	}
	restWas, restIs := was.Clone(), is.Clone()
	restWas.APs, restWas.Obstacles, restIs.APs, restIs.Obstacles = nil, nil, nil, nil
	if !reflect.DeepEqual(restWas, restIs) {
		return nil
	}
	var places []geometry.Box
	for _, ap := range layout.Unmatched(was.APs, is.APs) {
		places = append(places, geometry.Box{Min: ap.Position(), Max: ap.Position()})
	}
	for _, obstacle := range layout.Unmatched(was.Obstacles, is.Obstacles) {
		places = append(places, obstacle.Outline().Bounds())
	}
	return places
}

// around returns the part of a whole network that some edits touch. The APs near
// them may move, and all others keep their level in base. It returns the whole
// if that is not much larger, or if those APs cannot make the floor feasible.
func (s *network) around(edits []geometry.Box, base plan) *network {
	free := make([]bool, len(s.aps))
	for _, edit := range edits {
		s.markNear(edit, free)
	}
	part := *s
	part.aps, part.base, part.cells = nil, s.settings(base), make([]bool, s.tables.Grid().Cells())
	for j, ap := range s.aps {
		if free[j] {
			part.aps = append(part.aps, ap)
			part.include(ap.strips)
		}
	}
	if len(part.aps) == 0 || len(part.aps) > len(s.aps)/2 {
		return s
	}
	for j, ap := range s.aps {
		if !free[j] && base[j] > 0 && slices.ContainsFunc(ap.strips, part.overlaps) {
			ap.bottom, ap.top = base[j], base[j]
			part.aps = append(part.aps, ap)
		}
	}

	most := part.settings(part.fullPower())
	if !s.tables.Coverage(most).Feasible() {
		return s
	}
	for cell, status := range s.tables.Statuses(most) {
		if status == radio.Uncovered && !part.cells[cell] {
			part.spare--
		}
	}
	return &part
}

func (s *network) markNear(edit geometry.Box, near []bool) {
	grid := s.tables.Grid()
	reaches := func(strip radio.Strip) bool {
		first, last := grid.Point(strip.FirstCell), grid.Point(strip.FirstCell+max(len(strip.Gains)-1, 0))
		return len(strip.Gains) > 0 && edit.Grow(grid.Area.Grid).Overlaps(geometry.Box{Min: first, Max: last})
	}
	for j, ap := range s.aps {
		near[j] = near[j] || slices.ContainsFunc(ap.strips, reaches)
	}
	nearest := s.nearest(func(at geometry.Point) float64 {
		return at.Distance(geometry.Point{X: min(max(at.X, edit.Min.X), edit.Max.X), Y: min(max(at.Y, edit.Min.Y), edit.Max.Y)})
	})
	for _, j := range nearest[:min(neighbours, len(nearest))] {
		near[j] = true
	}
}

func (s *network) include(strips []radio.Strip) {
	for _, strip := range strips {
		for i := range strip.Gains {
			s.cells[strip.FirstCell+i] = true
		}
	}
}

func (s *network) overlaps(strip radio.Strip) bool {
	return slices.Contains(s.cells[strip.FirstCell:][:len(strip.Gains)], true)
}
