package geometry

import (
	"cmp"
	"slices"
)

// Simple reports whether p encloses an area with an outline that neither
// crosses nor touches itself. A corner may be given twice in a row, and the
// first may be repeated at the end.
func (p Polygon) Simple() bool {
	corners := slices.Compact(slices.Clone(p))
	if n := len(corners); n > 1 && corners[0] == corners[n-1] {
		corners = corners[:n-1]
	}
	n := len(corners)
	if n < 3 || corners.Area() <= Tolerance*Tolerance {
		return false
	}
	type side struct {
		index  int
		a, b   Point
		bounds Box
	}
	sides := make([]side, n)
	for i, a := range corners {
		b := corners[(i+1)%n]
		sides[i] = side{i, a, b, Box{a, a}.Include(b)}
	}
	// In order of x, a side need only be compared with those that start before it ends.
	slices.SortFunc(sides, func(s, t side) int { return cmp.Compare(s.bounds.Min.X, t.bounds.Min.X) })
	for i, s := range sides {
		for _, t := range sides[i+1:] {
			if t.bounds.Min.X > s.bounds.Max.X {
				break
			}
			// A side that doubles back on its neighbour also meets the next but one.
			neighbours := (s.index+1)%n == t.index || (t.index+1)%n == s.index
			if !neighbours && s.bounds.Overlaps(t.bounds) && straddles(s.a, s.b, t.a, t.b) && straddles(t.a, t.b, s.a, s.b) {
				return false
			}
		}
	}
	return true
}

// straddles reports whether the segment from c to d meets the line through a and b.
func straddles(a, b, c, d Point) bool {
	along := b.Sub(a)
	return along.Cross(c.Sub(a))*along.Cross(d.Sub(a)) <= 0
}
