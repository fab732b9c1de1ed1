package radio

import "math"

// The grid is traced in tiers of rows, and an AP's gains are summed by tile: a
// tier's part of some columns. A change costs only the tiles that it touches.
const (
	tierRows    = 16
	tileColumns = 128
)

func (g *Grid) tiers() int { return (g.Rows + tierRows - 1) / tierRows }

func (g *Grid) tilesAcross() int { return (g.Columns + tileColumns - 1) / tileColumns }

func (g *Grid) rowsOf(tier int) span { return span{tier * tierRows, min((tier+1)*tierRows, g.Rows)} }

// span is a run of rows or columns, without its end.
type span struct{ first, end int }

func (s span) empty() bool { return s.first >= s.end }

func (s span) size() int { return max(s.end-s.first, 0) }

func (s span) has(i int) bool { return s.first <= i && i < s.end }

// within returns the part of s that lies in other.
func (s span) within(other span) span {
	first := max(s.first, other.first)
	return span{first, max(min(s.end, other.end), first)}
}

// hull returns the least span that holds both.
func (s span) hull(other span) span {
	switch {
	case other.empty():
		return s
	case s.empty():
		return other
	}
	return span{min(s.first, other.first), max(s.end, other.end)}
}

// tiles returns those that some columns touch.
func (s span) tiles() span { return s.inSteps(tileColumns) }

// tiers returns those that some rows touch.
func (s span) tiers() span { return s.inSteps(tierRows) }

func (s span) inSteps(step int) span {
	if s.empty() {
		return span{}
	}
	return span{s.first / step, (s.end-1)/step + 1}
}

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
