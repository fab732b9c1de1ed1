package radio

import (
	"cmp"
	"iter"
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
	Unreachable int    // points that no allowed setting covers
	Critical    bool   // part of it lies in a critical zone
	Limits      Limits // that keep a quarter of it or more from being covered

	// The rest describes the hole's worst point.
	Worst     geometry.Point
	MissingDB float64 // +Inf if too few APs are on, or near enough, for any power to help
	NearestAP int     // index into the layout's APs, or −1 if none may be on
	Link      Link    // from that AP
}

// Holes explains up to limit holes, critical ones first and then the largest,
// and says how many there are in all. It is for the tables of one band.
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
	r, atFullPower := t.newReceiver(settings), t.newReceiver(t.Layout().FullPower())
	for i, cells := range slices.Concat(critical, others)[:min(limit, len(groups))] {
		hole := Hole{Patch: t.grid.patch(cells), Critical: i < len(critical)}
		for _, cell := range cells {
			if statuses[cell] == Unreachable {
				hole.Unreachable++
			}
		}
		hole.Worst, hole.MissingDB = r.worstOf(cells)
		hole.Limits = commonLimits(cells, func(cell int) Limits {
			if statuses[cell] == Unreachable {
				return atFullPower.limitsAt(cell)
			}
			return r.limitsAt(cell)
		})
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

// sample returns the cells of a hole, or an even sample of a large one.
func sample(cells []int) iter.Seq[int] {
	const samples = 250
	return func(yield func(int) bool) {
		for i := 0; i < len(cells); i += 1 + len(cells)/samples {
			if !yield(cells[i]) {
				return
			}
		}
	}
}

// missingDB returns how much signal a cell lacks under some of the limits.
func (r receiver) missingDB(cell int, limits Limits) float64 {
	t := r.tables
	return t.grid.Rule(cell).ThresholdDBm - DBm(r.nthStrongest(cell, max(t.Need(cell), 1), limits).mW)
}

// commonLimits returns the limits that hold at a quarter or more of a hole's sample.
func commonLimits(cells []int, limitsAt func(cell int) Limits) (common Limits) {
	sampled, counts := 0, map[Limits]int{}
	for cell := range sample(cells) {
		limits := limitsAt(cell)
		sampled++
		counts[limits&ClientPower]++
		counts[limits&MaxDistance]++
	}
	for limit, n := range counts {
		if 4*n >= sampled {
			common |= limit
		}
	}
	return common
}

// limitsAt returns the limits that keep a cell from being covered.
func (r receiver) limitsAt(cell int) (causes Limits) {
	lacks := func(limits Limits) bool { return r.missingDB(cell, limits) > thresholdToleranceDB }
	if !r.tables.grid.Rule(cell).limited() {
		return 0
	}
	if missingDB := r.missingDB(cell, 0); missingDB > thresholdToleranceDB {
		// The signal is too weak as well, but no power helps if no AP is near enough.
		if !math.IsInf(missingDB, 1) && math.IsInf(r.missingDB(cell, MaxDistance), 1) {
			return MaxDistance
		}
		return 0
	}
	for _, limit := range []Limits{ClientPower, MaxDistance} {
		if lacks(limit) {
			causes |= limit
		}
	}
	// Otherwise each rules out an AP that could make up for the other.
	return cmp.Or(causes, allLimits)
}

// worstOf returns the cell of a hole's sample that lacks the most signal.
func (r receiver) worstOf(cells []int) (worst geometry.Point, missingDB float64) {
	missingDB = math.Inf(-1)
	for cell := range sample(cells) {
		if missing := r.missingDB(cell, allLimits); missing > missingDB {
			worst, missingDB = r.tables.grid.Point(cell), missing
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
