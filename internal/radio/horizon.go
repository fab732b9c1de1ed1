package radio

import (
	"math"
	"math/bits"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// horizon proves where the obstacles leave nothing of an AP's signal that counts.
// On a large racked floor that is most of it.
//
// It lays rings and sectors around the AP, and adds an obstacle's loss to the
// pieces that lie wholly in its shadow.
type horizon struct {
	tables *Tables
	// edges has, for each ring, the shadows that begin or end there.
	edges   [rings + 1][]edge
	profile profile
	pieces  []hiddenPiece
}

// profile is the loss in each sector of a ring. Its sectors come in fans of 64.
type profile struct {
	steps   [sectors + 1]int32 // the loss in each sector, less that of the one before
	stepped [fans + 1]uint64   // a bit for each sector that has had a step
	ofFans  [fans + 1]int32    // the sum of the steps in each
}

func (p *profile) step(sector int, loss int32) {
	p.steps[sector] += loss
	p.stepped[sector/64] |= 1 << (sector % 64)
	p.ofFans[sector/64] += loss
}

// hiddenPiece is some sectors of a ring.
type hiddenPiece struct {
	columns, rows span    // around it
	gain          float64 // at least the sum of its faint links
}

// edge is a change of the loss in some sectors.
type edge struct {
	sectors span // these may lie up to a turn too low or too high
	loss    int32
}

const (
	rings = 40
	fans  = sectors / 64

	horizonUnitDB = 0.1
	// With less loss than this in the mean direction, too little is hidden to look for it.
	worthLookingDB = 15
	// A run of sectors with so many faint links on a line is a piece by itself, since
	// it lies near open ones and mostly ends up lit.
	barelyHidden = 0.1
	// faintShare is the share of the tables' floor that a link left out may deliver.
	// On a floor with more cells than these it is less, since more are left out.
	faintShare, faintCells = 1.5e-3, 800_000
)

// lit returns, for each tier, the columns outside which every link of ap is faint,
// and a gain that the sum of those links cannot exceed.
func (h *horizon) lit(ap layout.AP) (lit []span, leftOut float64) {
	t, floor := h.tables, h.tables.grid.Area.Bounds()
	farthest := max(radius(floor.Min.Sub(ap.Position())), radius(floor.Max.Sub(ap.Position())), 1)
	innermost := ringOf(farthest) + 1 - rings
	if t.floorMW == 0 || h.castShadows(ap, innermost) < worthLookingDB {
		return slices.Repeat([]span{{0, t.grid.Columns}}, t.grid.tiers()), 0
	}
	lit, h.pieces = make([]span, t.grid.tiers()), h.pieces[:0]
	columns, rows := t.grid.within(geometry.Box{Min: ap.Position(), Max: ap.Position()}.Grow(ringStart(innermost) + geometry.Tolerance))
	light(lit, columns, rows)
	h.profile = profile{}
	for ring := range rings {
		for _, e := range h.edges[ring] {
			for turn := -sectors; turn <= sectors; turn += sectors {
				if s := (span{e.sectors.first + turn, e.sectors.end + turn}).within(span{0, sectors}); !s.empty() {
					h.profile.step(s.first, e.loss)
					h.profile.step(s.end, -e.loss)
				}
			}
		}
		h.lookAround(ap, innermost+ring, lit)
	}
	for _, p := range h.pieces {
		if !covers(lit, p.columns, p.rows) {
			leftOut += p.gain
		}
	}
	return lit, leftOut
}

// lookAround lights the sectors of a ring whose loss is too little, and bounds the others.
func (h *horizon) lookAround(ap layout.AP, ring int, lit []span) {
	t, inner, outer := h.tables, ringStart(ring), ringStart(ring+1)
	around := func(s span) (columns, rows span) {
		box := boxAround(s, inner, outer)
		return t.grid.within(geometry.Box{Min: box.Min.Add(ap.Position()), Max: box.Max.Add(ap.Position())}.Grow(geometry.Tolerance))
	}
	faint := faintShare * min(faintCells/float64(t.grid.Cells()), 1) * t.floorMW / MW(ap.MaxPowerDBm)
	ifClearDB := t.model.budgetDB(ap) - t.Layout().Propagation.PathLossDB(inner)
	enough, loss := int32(math.Ceil((ifClearDB-DBm(faint))/horizonUnitDB)), int32(0)
	// A ring is so many grid lines deep, and on each a sector is at most so many steps
	// wide. The points of a line count by what their loss leaves of a faint link.
	lines, width := math.Floor((outer-inner)/t.grid.Area.Grid+1.001), outer/perBearing/t.grid.Area.Grid

	for fan := range fans {
		first, inRun := 64*fan, loss
		loss += h.profile.ofFans[fan]
		columns, rows := around(span{first, first + 64})
		if columns.empty() || rows.empty() || covers(lit, columns, rows) {
			continue
		}
		open, points := span{}, 0.0
		for run, stepped := (span{end: first}), h.profile.stepped[fan]; run.end < first+64; stepped &= stepped - 1 {
			run = span{run.end, first + bits.TrailingZeros64(stepped)}
			if inRun < enough {
				open = open.hull(run)
			} else if own := math.Floor(float64(run.size())*width+1.001) * leftBy[min(inRun-enough, int32(len(leftBy)-1))]; own < barelyHidden {
				points += own
			} else {
				columns, rows := around(run)
				h.pieces = append(h.pieces, hiddenPiece{columns, rows, own * lines * faint})
			}
			inRun += h.profile.steps[run.end]
		}
		if !open.empty() {
			columns, rows := around(open)
			light(lit, columns, rows)
		}
		if points > 0 {
			h.pieces = append(h.pieces, hiddenPiece{columns, rows, points * lines * faint})
		}
	}
}

// leftBy is what each loss leaves of a signal.
var leftBy = func() (shares [40 / horizonUnitDB]float64) {
	for loss := range shares {
		shares[loss] = linear(-float64(loss) * horizonUnitDB)
	}
	return shares
}()

func light(lit []span, columns, rows span) {
	for tier := rows.tiers().first; tier < rows.tiers().end; tier++ {
		lit[tier] = lit[tier].hull(columns)
	}
}

// covers reports whether all of a part of the grid is lit.
func covers(lit []span, columns, rows span) bool {
	tiers := rows.tiers()
	return columns.empty() || !slices.ContainsFunc(lit[tiers.first:tiers.end], func(s span) bool { return s.first > columns.first || s.end < columns.end })
}

// castShadows finds the pieces that each convex prism hides, and returns the
// loss in the mean direction.
func (h *horizon) castShadows(ap layout.AP, innermost int) (meanDB float64) {
	for ring := range h.edges {
		h.edges[ring] = h.edges[ring][:0]
	}
	r := h.tables.model.ray(ap, ap.Position())
	for k := range h.tables.model.prisms {
		p := &h.tables.model.prisms[k]
		low, high := p.bounds.Min.Sub(r.from), p.bounds.Max.Sub(r.from)
		nearest, farthest := max(low.X, low.Y, -high.X, -high.Y), max(radius(low), radius(high))
		enter, leave, ok := p.levelWith(r)
		if !ok || !p.convex || nearest <= 0 {
			continue
		}
		c, across := chordOf(p.outline, r.from)
		lossDB := min(p.fixedLossDB, 300)
		meanDB += lossDB * float64(across.size()) / sectors

		// A long prism hides much more if its near and its far parts count by themselves.
		parts := min(max(ringOf(farthest)-ringOf(nearest), 1), across.size())
		part, atEnd := span{end: across.first}, c.radiusAt(across.first)
		for i := 1; i <= parts; i++ {
			part = span{part.end, across.first + i*across.size()/parts}
			near, far := atEnd, c.radiusAt(part.end)
			atEnd = far
			if near > far {
				near, far = far, near
			}
			if side(part.first) != side(part.end) { // a line is nearest where it meets a diagonal
				near = nearest
			}
			// See shadow.cast for why a shadow lies between these radii.
			behind := span{max(ringOf(far/leave*(1+margin))+1-innermost, 0), min(ringOf(near/enter*(1-margin))-innermost, rings)}
			if loss := int32(lossDB / horizonUnitDB); !behind.empty() {
				h.edges[behind.first] = append(h.edges[behind.first], edge{part, loss})
				h.edges[behind.end] = append(h.edges[behind.end], edge{part, -loss})
			}
		}
	}
	return meanDB
}
