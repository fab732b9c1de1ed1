package radio

import (
	"math"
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
	tables    *Tables
	innermost int // of the AP's rings
	// edges has, for each ring, the shadows that begin or end there.
	edges   [rings + 1][]edge
	profile profile

	lit     []span        // for each tier
	leftOut float64       // so far, without the pieces
	pieces  []hiddenPiece // these count only if they do not end up lit
	hidden  []hiddenRun   // scratch
}

// hiddenPiece is some sectors of a ring.
type hiddenPiece struct {
	columns, rows span    // around it
	gain          float64 // at least the sum of its faint links
}

// hiddenRun is some sectors, and how many faint links they are worth on a grid line.
type hiddenRun struct {
	span
	links float64
}

const (
	rings = 40

	horizonUnitDB = 0.1
	// With less loss than this in the mean direction, too little is hidden to look for it.
	worthLookingDB = 15
	// A run of sectors with so many faint links on a line is a piece by itself, since
	// it lies near open ones and mostly ends up lit.
	barelyHidden = 0.2
	// faintShare is the share of the tables' floor that a link left out may deliver.
	// On a floor with more cells than these it is less, since more are left out.
	faintShare, faintCells = 1.5e-3, 800_000
)

// look returns, for each tier, the columns outside which every link of ap is faint,
// and a gain that the sum of those links cannot exceed.
func (h *horizon) look(ap layout.AP) (lit []span, leftOut float64) {
	t, floor := h.tables, h.tables.grid.Area.Bounds()
	farthest := max(radius(floor.Min.Sub(ap.Position())), radius(floor.Max.Sub(ap.Position())), 1)
	h.innermost = ringOf(farthest) + 1 - rings
	if t.floorMW == 0 || h.castShadows(ap) < worthLookingDB {
		return slices.Repeat([]span{{0, t.grid.Columns}}, t.grid.tiers()), 0
	}
	h.lit, h.leftOut, h.pieces, h.profile = make([]span, t.grid.tiers()), 0, h.pieces[:0], profile{}
	h.light(t.grid.within(geometry.Box{Min: ap.Position(), Max: ap.Position()}.Grow(ringStart(h.innermost) + geometry.Tolerance)))
	for ring := range rings {
		for _, e := range h.edges[ring] {
			h.profile.add(e)
		}
		h.lookAround(ap, h.innermost+ring)
	}
	for _, p := range h.pieces {
		if !h.isLit(p.columns, p.rows) {
			h.leftOut += p.gain
		}
	}
	return h.lit, h.leftOut
}

// faintness is what makes the links to a ring faint, and what they then add up to.
type faintness struct {
	enough int32   // loss
	width  float64 // a sector is at most so many grid steps wide
	gain   float64 // of a link that is just faint, on each of the ring's grid lines
}

// links returns how many links that are just faint a run of sectors is worth on a line.
func (f *faintness) links(run span, loss int32) float64 {
	return float64(int(float64(run.end-run.first)*f.width+1.001)) * leftBy[min(loss-f.enough, int32(len(leftBy)-1))]
}

// leftBy is what each loss leaves of a signal.
var leftBy = func() (shares [40 / horizonUnitDB]float64) {
	for loss := range shares {
		shares[loss] = linear(-float64(loss) * horizonUnitDB)
	}
	return shares
}()

// lookAround looks at those fans of a ring that lie on the floor and are not lit yet.
func (h *horizon) lookAround(ap layout.AP, ring int) {
	t, inner, outer := h.tables, ringStart(ring), ringStart(ring+1)
	faint := faintShare * min(faintCells/float64(t.grid.Cells()), 1) * t.floorMW / MW(ap.MaxPowerDBm)
	ifClearDB := t.model.budgetDB(ap) - t.Layout().Propagation.PathLossDB(inner)
	f := faintness{
		enough: int32(math.Ceil((ifClearDB - DBm(faint)) / horizonUnitDB)),
		width:  outer / perBearing / t.grid.Area.Grid,
		gain:   faint * math.Floor((outer-inner)/t.grid.Area.Grid+1.001),
	}
	loss := int32(0)
	for i := range 4 {
		side := newRingSide(t.grid, ap.Position(), ring, i)
		for first := side.sectors.first; first < side.sectors.end; first += fanSectors {
			if fan := (span{first, first + fanSectors}); !side.lines.empty() && !h.isLit(side.around(fan)) {
				h.lookAt(&side, fan, loss, &f)
			}
			loss += h.profile.ofFans[first/fanSectors]
		}
	}
}

// lookAt lights a fan from its first to its last sector whose loss is too little, and
// bounds the others.
func (h *horizon) lookAt(side *ringSide, fan span, lossBefore int32, f *faintness) {
	open, deepLinks, hidden := span{}, 0.0, h.hidden[:0]
	for run, loss := range h.profile.runs(fan, lossBefore) {
		if loss < f.enough {
			open = open.hull(run)
		} else if links := f.links(run, loss); links < barelyHidden {
			deepLinks += links
		} else {
			hidden = append(hidden, hiddenRun{run, links})
		}
	}
	h.leftOut, h.hidden = h.leftOut+deepLinks*f.gain, hidden
	if !open.empty() {
		h.light(side.around(open))
	}
	for _, run := range hidden {
		if !open.has(run.first) {
			columns, rows := side.around(run.span)
			h.pieces = append(h.pieces, hiddenPiece{columns, rows, run.links * f.gain})
		}
	}
}

func (h *horizon) light(columns, rows span) {
	for tier := rows.tiers().first; tier < rows.tiers().end; tier++ {
		h.lit[tier] = h.lit[tier].hull(columns)
	}
}

// isLit reports whether all of a part of the grid is lit.
func (h *horizon) isLit(columns, rows span) bool {
	tiers := rows.tiers()
	return columns.empty() || !slices.ContainsFunc(h.lit[tiers.first:tiers.end], func(s span) bool { return s.first > columns.first || s.end < columns.end })
}

// castShadows finds the pieces that each convex prism hides, and returns the
// loss in the mean direction.
func (h *horizon) castShadows(ap layout.AP) (meanDB float64) {
	for ring := range h.edges {
		h.edges[ring] = h.edges[ring][:0]
	}
	r, prisms := h.tables.model.ray(ap, ap.Position()), h.tables.model.prisms.all
	for k := range prisms {
		p := &prisms[k]
		low, high := p.bounds.Min.Sub(r.from), p.bounds.Max.Sub(r.from)
		nearest, farthest := max(low.X, low.Y, -high.X, -high.Y), max(-low.X, -low.Y, high.X, high.Y)
		enter, leave, ok := p.levelWith(r)
		if !ok || !p.convex || nearest <= 0 {
			continue
		}
		c, across := chordOf(p.outline, r.from)
		lossDB := min(p.fixedLossDB, 300)
		meanDB += lossDB * float64(across.size()) / sectors

		// See shadow.cast for why a shadow lies between these radii.
		parts := min(max(ringOf(farthest)-ringOf(nearest), 1), across.size())
		if parts == 1 {
			h.hide(across, farthest/leave, nearest/enter, lossDB)
			continue
		}
		// A long prism hides much more if its near and its far parts count by themselves.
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
			h.hide(part, far/leave, near/enter, lossDB)
		}
	}
	return meanDB
}

// hide adds a loss to some sectors of the rings that lie wholly between two radii.
func (h *horizon) hide(across span, from, to, lossDB float64) {
	behind := span{ringOf(from*(1+margin)) + 1 - h.innermost, ringOf(to*(1-margin)) - h.innermost}.within(span{0, rings})
	if behind.empty() {
		return
	}
	first, end, loss := uint16(across.first%sectors), uint16(across.end%sectors), int32(lossDB*(1/horizonUnitDB))
	h.edges[behind.first] = append(h.edges[behind.first], edge{first, end, loss})
	h.edges[behind.end] = append(h.edges[behind.end], edge{first, end, -loss})
}
