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

// span is a run of rows or columns, without its end.
type span struct{ first, end int }

func (s span) empty() bool { return s.first >= s.end }

// between returns the whole numbers of s that lie from low to high.
func (s span) between(low, high float64) span {
	if low > high || low >= float64(s.end) || high < float64(s.first) {
		return span{s.first, s.first}
	}
	if low > float64(s.first) {
		s.first = int(math.Ceil(low))
	}
	if high < float64(s.end) {
		s.end = int(high) + 1
	}
	return s
}

// border is a line that crosses each row at column offset + slope·row.
type border struct{ offset, slope float64 }

// cast makes s the shadow of p, and reports whether it can fall on the rows.
// Of r, only the AP's end and the client's height matter.
//
// Measured from the AP, a client at P is hidden if t·P lies in the outline for
// some t between enter and leave. So the shadow is what the outline sweeps as
// it is scaled from 1/leave to 1/enter: it starts at the sides that face the
// AP, ends at the others, and lies between the rays through the corners where
// the two kinds meet.
func (s *shadow) cast(p *prism, r ray, area layout.Area, rows span) bool {
	enter, leave, ok := p.levelWith(r)
	if !ok {
		return false
	}
	*s = shadow{prism: p, uniform: p.convex && p.lossDBPerM == 0, rows: rows, left: s.left[:0], right: s.right[:0]}
	hull := p.outline
	if !p.convex {
		lo, hi := p.bounds.Min, p.bounds.Max
		hull = geometry.Polygon{lo, {X: hi.X, Y: lo.Y}, hi, {X: lo.X, Y: hi.Y}}
	}

	// Work in grid steps, with the AP at the origin.
	apAt := r.from.Sub(area.Point(0, 0)).Scale(1 / area.Grid)
	corner := func(i int) geometry.Point { return hull[i%len(hull)].Sub(r.from).Scale(1 / area.Grid) }
	near, far := 1/leave, 1/enter // far is +Inf for an AP level with the prism

	south, north := (p.bounds.Min.Y-r.from.Y)/area.Grid, (p.bounds.Max.Y-r.from.Y)/area.Grid
	s.rows = s.rows.between(apAt.Y+leastScaled(south, near, far)-1, apAt.Y-leastScaled(-north, near, far)+1)
	if s.rows.empty() {
		return false
	}

	for i := range hull {
		a, b, c := corner(i), corner(i+1), corner(i+2)
		outward := geometry.Point{X: b.Y - a.Y, Y: a.X - b.X}
		facing, nextFacing := a.Cross(b) < 0, b.Cross(c) < 0
		s.keep(outward, -leastScaled(-a.Cross(b), near, far), apAt)
		switch {
		case facing && !nextFacing:
			s.keep(geometry.Point{X: b.Y, Y: -b.X}, 0, apAt)
		case nextFacing && !facing:
			s.keep(geometry.Point{X: -b.Y, Y: b.X}, 0, apAt)
		}
	}
	return !s.rows.empty()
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
	low, high := math.Inf(-1), math.Inf(1)
	for _, b := range s.left {
		if column := b.offset + b.slope*float64(row); column > low {
			low = column
		}
	}
	for _, b := range s.right {
		if column := b.offset + b.slope*float64(row); column < high {
			high = column
		}
	}
	return columns.between(low, high)
}

// castShadows returns the shadows of the prisms that can fall on the rows. It
// reuses the memory of earlier ones.
func castShadows(reuse []shadow, prisms []prism, r ray, area layout.Area, rows span) []shadow {
	shadows := reuse[:cap(reuse)]
	n := 0
	for k := range prisms {
		if n == len(shadows) {
			shadows = append(shadows, shadow{})
		}
		if shadows[n].cast(&prisms[k], r, area, rows) {
			n++
		}
	}
	return shadows[:n]
}
