package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

const (
	// maxReasons bounds the work, which is a few passes over the floor for each.
	maxReasons = 100
	// askedNeighbours is how many of the nearest APs may be named as taking over.
	askedNeighbours = 8
)

// Reasons says for each AP that changes, by its name, what that does on the
// floor when all the changes are made.
func Reasons(ctx context.Context, t *radio.Tables, from, to []layout.Setting) (map[string]string, error) {
	e := explainer{t, to, t.Heard(to)}
	reasons := map[string]string{}
	for j, ap := range t.Layout().APs {
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case len(reasons) == maxReasons:
		case from[j].Below(to[j]):
			reasons[ap.Name] = e.raise(e.between(j, from[j], to[j]))
		case to[j].Below(from[j]):
			reasons[ap.Name] = e.lowering(j, e.between(j, to[j], from[j]))
		}
	}
	return reasons, nil
}

type explainer struct {
	*radio.Tables
	settings []layout.Setting
	heard    []uint16
}

const sameArea = "It covers the same area as before."

func (e explainer) raise(gained []int) string {
	needed := slices.DeleteFunc(slices.Clone(gained), func(cell int) bool { return int(e.heard[cell]) > e.Need(cell) })
	switch {
	case len(needed) > 0:
		return fmt.Sprintf("It now covers %s %s, which would be a hole without it.%s", e.area(needed), e.place(needed), e.critical(needed))
	case len(gained) > 0:
		return fmt.Sprintf("It covers %s more, which other APs cover too.", e.area(gained))
	}
	return sameArea
}

func (e explainer) lowering(j int, lost []int) string {
	kept := slices.DeleteFunc(slices.Clone(lost), func(cell int) bool { return int(e.heard[cell]) < e.Need(cell) })
	var parts []string
	if len(kept) > 0 {
		parts = append(parts, fmt.Sprintf("leaves %s to %s", e.area(kept), e.successors(j, kept)))
	}
	if holes := len(lost) - len(kept); holes > 0 {
		parts = append(parts, fmt.Sprintf("leaves %s uncovered", e.area(lost[:holes])))
	}
	if parts == nil {
		return sameArea
	}
	return "It " + strings.Join(parts, ", and ") + "."
}

// between lists the cells that hear an AP at the higher setting only.
func (e explainer) between(j int, low, high layout.Setting) (cells []int) {
	near, far := e.alone(j, low), e.alone(j, high)
	for cell := range far {
		if far[cell] > near[cell] && e.Need(cell) > 0 {
			cells = append(cells, cell)
		}
	}
	return cells
}

func (e explainer) alone(j int, s layout.Setting) []uint16 {
	settings := make([]layout.Setting, len(e.settings))
	settings[j] = s
	return e.Heard(settings)
}

// successors names the neighbours that cover most of some cells.
func (e explainer) successors(j int, cells []int) string {
	aps := e.Layout().APs
	var neighbours []int
	for k, s := range e.settings {
		if s.On && k != j && aps[k].Band == aps[j].Band {
			neighbours = append(neighbours, k)
		}
	}
	away := func(k int) float64 { return aps[k].Position().Distance(aps[j].Position()) }
	slices.SortStableFunc(neighbours, func(a, b int) int { return cmp.Compare(away(a), away(b)) })
	neighbours = neighbours[:min(len(neighbours), askedNeighbours)]
	heard := map[int][]uint16{}
	for _, k := range neighbours {
		heard[k] = e.alone(k, e.settings[k])
	}
	var names []string
	for len(names) < 2 && len(cells) > 0 {
		best, rest := -1, cells
		for _, k := range neighbours {
			if left := slices.DeleteFunc(slices.Clone(cells), func(cell int) bool { return heard[k][cell] > 0 }); len(left) < len(rest) {
				best, rest = k, left
			}
		}
		if best < 0 {
			break
		}
		names, cells = append(names, aps[best].Name), rest
	}
	switch {
	case names == nil:
		return "other APs"
	case len(cells) > 0:
		return strings.Join(names, ", ") + " and others"
	}
	return strings.Join(names, " and ")
}

func (e explainer) area(cells []int) string {
	grid := e.Layout().Area.Grid
	return fmt.Sprintf("%.10g m²", round(float64(len(cells))*grid*grid, 2))
}

// place names the cell nearest to the middle of some.
func (e explainer) place(cells []int) string {
	grid := e.Grid()
	var sum geometry.Point
	for _, cell := range cells {
		sum = sum.Add(grid.Point(cell))
	}
	middle := geometry.Point{X: sum.X / float64(len(cells)), Y: sum.Y / float64(len(cells))}
	at := roundPoint(grid.Point(slices.MinFunc(cells, func(a, b int) int {
		return cmp.Compare(grid.Point(a).Distance(middle), grid.Point(b).Distance(middle))
	})))
	return fmt.Sprintf("near x = %.10g, y = %.10g", at.X, at.Y)
}

func (e explainer) critical(cells []int) string {
	for _, cell := range cells {
		if rule := e.Grid().Rule(cell); rule.Critical {
			return fmt.Sprintf(" That includes part of the critical zone %s.", e.Layout().ZoneName(rule.Zone))
		}
	}
	return ""
}
