package radio

import "math"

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
