package radio

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Patch is a group of neighbouring grid points.
type Patch struct {
	Points int
	AreaM2 float64
	Bounds geometry.Box
	Centre geometry.Point // the point of the patch nearest to its middle
}

// Hole is a patch that is not covered, and why.
type Hole struct {
	Patch
	Unreachable int  // points that no allowed setting covers
	Critical    bool // part of it lies in a critical zone

	// The rest describes the hole's worst point.
	Worst     geometry.Point
	MissingDB float64 // +Inf if too few APs are on for any power to help
	NearestAP int     // index into the layout's APs, or −1 if none may be on
	Link      Link    // from that AP
}

// Holes explains up to limit holes, critical ones first and then the largest,
// and says how many there are in all.
func (t *Tables) Holes(settings []layout.Setting, limit int) (holes []Hole, total int) {
	statuses := t.Statuses(settings)
	groups := t.grid.groups(func(cell int) bool { return statuses[cell] == Uncovered || statuses[cell] == Unreachable })
	var critical, others [][]int
	for _, cells := range groups {
		if slices.ContainsFunc(cells, func(cell int) bool { return t.grid.Rule(cell).Critical }) {
			critical = append(critical, cells)
		} else {
			others = append(others, cells)
		}
	}
	r := t.newReceiver(settings)
	for i, cells := range slices.Concat(critical, others)[:min(limit, len(groups))] {
		hole := Hole{Patch: t.grid.patch(cells), Critical: i < len(critical)}
		for _, cell := range cells {
			if statuses[cell] == Unreachable {
				hole.Unreachable++
			}
		}
		hole.Worst, hole.MissingDB = r.worstOf(cells)
		if hole.NearestAP = nearestAP(t.Layout().APs, hole.Worst); hole.NearestAP >= 0 {
			hole.Link = t.model.Link(t.Layout().APs[hole.NearestAP], hole.Worst)
		}
		holes = append(holes, hole)
	}
	return holes, len(groups)
}

// ThinPatches returns the largest patches, up to limit, that hear fewer APs at
// full power than their redundancy asks, and says how many there are in all.
func (t *Tables) ThinPatches(limit int) (patches []Patch, total int) {
	groups := t.grid.groups(func(cell int) bool { return 0 < t.Need(cell) && t.Need(cell) < t.grid.Rule(cell).Redundancy })
	for _, cells := range groups[:min(limit, len(groups))] {
		patches = append(patches, t.grid.patch(cells))
	}
	return patches, len(groups)
}

// worstOf returns the cell that lacks the most signal. Of a large hole it tries
// only an even sample.
func (r receiver) worstOf(cells []int) (worst geometry.Point, missingDB float64) {
	const samples = 250
	t := r.tables
	missingDB = math.Inf(-1)
	for i := 0; i < len(cells); i += 1 + len(cells)/samples {
		cell := cells[i]
		missing := t.grid.Rule(cell).ThresholdDBm - DBm(r.nthStrongestMW(cell, max(t.Need(cell), 1)))
		if missing > missingDB {
			worst, missingDB = t.grid.Point(cell), missing
		}
	}
	// An AP above its allowed power may be heard at a point that counts as unreachable.
	return worst, max(missingDB, 0)
}

func nearestAP(aps []layout.AP, to geometry.Point) int {
	nearest := -1
	for j, ap := range aps {
		if ap.State == layout.StateOff {
			continue
		}
		if nearest < 0 || ap.Position().Distance(to) < aps[nearest].Position().Distance(to) {
			nearest = j
		}
	}
	return nearest
}

// groups joins the member cells that touch, corners included. The largest comes first.
func (g *Grid) groups(member func(cell int) bool) [][]int {
	var groups [][]int
	taken := make([]bool, g.Cells())
	for seed := range taken {
		if taken[seed] || !member(seed) {
			continue
		}
		taken[seed] = true
		cells := []int{seed}
		for i := 0; i < len(cells); i++ {
			column, row := cells[i]%g.Columns, cells[i]/g.Columns
			for r := max(row-1, 0); r <= min(row+1, g.Rows-1); r++ {
				for c := max(column-1, 0); c <= min(column+1, g.Columns-1); c++ {
					if cell := r*g.Columns + c; !taken[cell] && member(cell) {
						taken[cell] = true
						cells = append(cells, cell)
					}
				}
			}
		}
		groups = append(groups, cells)
	}
	slices.SortStableFunc(groups, func(a, b []int) int { return cmp.Compare(len(b), len(a)) })
	return groups
}

func (g *Grid) patch(cells []int) Patch {
	first := g.Point(cells[0])
	p := Patch{Points: len(cells), AreaM2: float64(len(cells)) * g.Area.Grid * g.Area.Grid, Bounds: geometry.Box{Min: first, Max: first}}
	var middle geometry.Point
	for _, cell := range cells {
		p.Bounds = p.Bounds.Include(g.Point(cell))
		middle = middle.Add(g.Point(cell).Scale(1 / float64(len(cells))))
	}
	p.Centre = g.Point(slices.MinFunc(cells, func(a, b int) int {
		return cmp.Compare(g.Point(a).Distance(middle), g.Point(b).Distance(middle))
	}))
	return p
}
