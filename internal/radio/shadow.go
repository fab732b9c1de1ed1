package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// shadow is the region, at client height, that a prism hides from an AP. It is
// convex, so it meets a row of the grid in one run of columns, and no link has
// to be tested against the prism.
type shadow struct {
	prism *prism
	// uniform says that every link in the region loses the same. If not, the
	// region only bounds the shadow and its links are followed one by one.
	uniform     bool
	rows        span
	left, right []border
}

// border is a line that crosses each row at column offset + slope·row.
type border struct{ offset, slope float64 }

func (b border) at(row int) float64 { return b.offset + b.slope*float64(row) }

// cast makes s the shadow of p, and reports whether it can fall on a part of the grid.
// Of r, only the AP's end and the client's height matter.
//
// Measured from the AP, a client at P is hidden if t·P lies in the outline for
// some t between enter and leave. So the shadow is what the outline sweeps as
// it is scaled from 1/leave to 1/enter: it starts at the sides that face the
// AP, ends at the others, and lies between the rays through the corners where
// the two kinds meet.
func (s *shadow) cast(p *prism, r *ray, area *layout.Area, columns, rows span) bool {
	enter, leave, ok := p.levelWith(*r)
	if !ok {
		return false
	}
	// Work in grid steps, with the AP at the origin.
	perMetre := 1 / area.Grid
	apAt := r.from.Sub(area.Point(0, 0)).Scale(perMetre)
	near, far := 1/leave, 1/enter // far is +Inf for an AP level with the prism
	low, high := p.bounds.Min.Sub(r.from).Scale(perMetre), p.bounds.Max.Sub(r.from).Scale(perMetre)
	rows = rows.between(apAt.Y+leastScaled(low.Y, near, far)-1, apAt.Y-leastScaled(-high.Y, near, far)+1)
	if rows.empty() {
		return false
	}
	// Only some of the scales put the outline on these rows.
	least, most, south, north := near, far, float64(rows.first-1)-apAt.Y, float64(rows.end)-apAt.Y
	if low.Y > 0 {
		least, most = max(near, south/high.Y), min(far, north/low.Y)
	} else if high.Y < 0 {
		least, most = max(near, north/low.Y), min(far, south/high.Y)
	}
	if columns.between(apAt.X+leastScaled(low.X, least, most)-1, apAt.X-leastScaled(-high.X, least, most)+1).empty() {
		return false
	}

	s.prism, s.uniform, s.rows, s.left, s.right = p, p.convex && p.lossDBPerM == 0, rows, s.left[:0], s.right[:0]
	hull := p.outline
	if !p.convex {
		lo, hi := p.bounds.Min, p.bounds.Max
		hull = geometry.Polygon{lo, {X: hi.X, Y: lo.Y}, hi, {X: lo.X, Y: hi.Y}}
	}
	a, b := hull[len(hull)-2].Sub(r.from).Scale(perMetre), hull[len(hull)-1].Sub(r.from).Scale(perMetre)
	for _, corner := range hull {
		c := corner.Sub(r.from).Scale(perMetre)
		outward := geometry.Point{X: b.Y - a.Y, Y: a.X - b.X}
		facing, nextFacing := a.Cross(b) < 0, b.Cross(c) < 0
		s.keep(outward, -leastScaled(-a.Cross(b), near, far), apAt)
		switch {
		case facing && !nextFacing:
			s.keep(geometry.Point{X: b.Y, Y: -b.X}, 0, apAt)
		case nextFacing && !facing:
			s.keep(geometry.Point{X: -b.Y, Y: b.X}, 0, apAt)
		}
		a, b = b, c
	}
	if s.rows.empty() {
		return false
	}
	var west, east float64
	s.left, west = binding(s.left, s.rows, 1)
	s.right, east = binding(s.right, s.rows, -1)
	return !columns.between(west, east).empty()
}

// binding returns just one of some borders, if on all the rows that one lies
// farthest inwards: towards the east for a side of 1, or the west for −1. On none
// of the rows does the shadow pass the outermost column.
func binding(borders []border, rows span, side float64) (_ []border, outermost float64) {
	atFirst, atLast, first, last, outermost := 0, 0, math.Inf(-1), math.Inf(-1), math.Inf(-1)
	for i, b := range borders {
		from, to := side*b.at(rows.first), side*b.at(rows.end-1)
		if from > first {
			atFirst, first = i, from
		}
		if to > last {
			atLast, last = i, to
		}
		if from > outermost && to > outermost {
			outermost = min(from, to)
		}
	}
	if atFirst == atLast && len(borders) > 1 {
		borders[0], borders = borders[atFirst], borders[:1]
	}
	return borders, side * outermost
}

// leastScaled returns the least of k·value for k from near to far.
func leastScaled(value, near, far float64) float64 {
	if value < 0 {
		return value * far
	}
	return value * near
}

// keep cuts the shadow down to the points P with normal·(P − origin) ≤ limit.
func (s *shadow) keep(normal geometry.Point, limit float64, origin geometry.Point) {
	limit += normal.Dot(origin)
	switch {
	case math.IsInf(limit, 1):
	case normal.X > 0:
		s.right = append(s.right, border{limit / normal.X, -normal.Y / normal.X})
	case normal.X < 0:
		s.left = append(s.left, border{limit / normal.X, -normal.Y / normal.X})
	case normal.Y > 0:
		s.rows = s.rows.between(math.Inf(-1), limit/normal.Y)
	case normal.Y < 0:
		s.rows = s.rows.between(limit/normal.Y, math.Inf(1))
	}
}

// onRow returns those of the columns that the shadow covers in a row.
func (s *shadow) onRow(row int, columns span) span {
	if row < s.rows.first || row >= s.rows.end {
		return span{}
	}
	low, high := float64(columns.first), float64(columns.end-1)
	for _, b := range s.left {
		if column := b.at(row); column > low {
			low = column
		}
	}
	for _, b := range s.right {
		if column := b.at(row); column < high {
			high = column
		}
	}
	if low > high {
		return span{}
	}
	return span{int(math.Ceil(low)), int(high) + 1}
}

// castShadows returns the shadows of the prisms that can fall on a part of the
// grid. It reuses the memory of earlier ones.
func castShadows(reuse []shadow, p prisms, r ray, area *layout.Area, columns, rows span) []shadow {
	shadows := reuse[:cap(reuse)]
	between := geometry.Box{Min: area.Point(columns.first, rows.first), Max: area.Point(columns.end-1, rows.end-1)}.Include(r.from)
	n := 0
	for k := range p.index.Overlapping(between) {
		if n == len(shadows) {
			shadows = append(shadows, shadow{})
		}
		if shadows[n].cast(&p.all[k], &r, area, columns, rows) {
			n++
		}
	}
	return shadows[:n]
}
