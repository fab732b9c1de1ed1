package radio

import (
	"iter"
	"math"

	"tpcd/internal/layout/geometry"
)

// Links that cannot deliver the tables' floor only add up to interference. Along
// a row their gains change smoothly from one shadow's edge to the next, so
// parabolas stand in for them, and a run of any length costs the same.

const (
	// A stretch spans no more than this angle, or than a pattern's lobes allow.
	widestStretch = 15 * degree
	// It is cut in two if its middle is off the straight line by this share of its
	// gain, or of a deep null's. A floor's sum is then good to about 0.001 dB.
	mostBend = 0.05
	deepNull = 0.003
)

// stretch is the gains at some columns of one tile if nothing were in the way,
// for a gain of 1 at one metre.
type stretch struct {
	span
	parabola
	most float64 // no gain is higher
}

// parabola is a + b·x + c·x², where x counts the columns of a tile.
type parabola struct{ a, b, c float64 }

func (p parabola) at(column int) float64 {
	x := float64(uint(column) % tileColumns)
	return p.a + x*(p.b+x*p.c)
}

func (p parabola) times(k float64) parabola { return parabola{k * p.a, k * p.b, k * p.c} }

func (p *parabola) add(q parabola) { p.a, p.b, p.c = p.a+q.a, p.b+q.b, p.c+q.c }

func (s *stretch) tile() int { return int(uint(s.first) / tileColumns) }

// sum returns the sum of the gains in a run that lies in the stretch.
func (s *stretch) sum(r run) float64 {
	n := float64(r.end - r.first)
	middle := float64(uint(r.first)%tileColumns) + (n-1)/2
	return r.scale * n * (s.a + middle*s.b + (middle*middle+(n*n-1)*(1.0/12))*s.c)
}

// fill writes the gains of such a run into those of a row, and returns them.
func (s *stretch) fill(r run, gains []float64) []float64 {
	for column := r.first; column < r.end; column++ {
		gains[column] = r.scale * max(s.at(column), 0)
	}
	return gains[r.first:r.end]
}

// far yields the traced row outside its near columns, in runs that each lie in one stretch.
func (tr *tracer) far() iter.Seq2[*stretch, run] {
	return func(yield func(*stretch, run) bool) {
		stretches, runs := tr.farStretches(), tr.runs
		for i, k := 0, 0; i < len(stretches) && k < len(runs); {
			s, r := &stretches[i], runs[k]
			if both := (span{max(r.first, s.first), min(r.end, s.end)}); !both.empty() && !yield(s, run{both, r.scale}) {
				return
			}
			if r.end < s.end {
				k++
			} else {
				i++
			}
		}
	}
}

func (tr *tracer) farStretches() []stretch {
	tr.stretches = tr.stretches[:0]
	if tr.near.empty() {
		tr.sweep(tr.columns)
	} else {
		tr.sweep(span{tr.columns.first, tr.near.first})
		tr.sweep(span{tr.near.end, tr.columns.end})
	}
	return tr.stretches
}

// sweep cuts some columns into stretches that each lie in one tile and span a
// small angle, and have a knot at both ends and in the middle.
func (tr *tracer) sweep(columns span) {
	if columns.empty() {
		return
	}
	angle, offset := widestStretch, math.Sqrt(tr.squaredOffset)+geometry.Tolerance
	if tr.beam.pattern != nil {
		angle = min(angle, tr.beam.lobeWidth)
	}
	tr.knots = append(tr.knots[:0], knot{column: columns.first})
	for first := columns.first; first < columns.end; {
		dx, end := tr.beam.dx(first), min(first|(tileColumns-1)+1, columns.end)
		length := angle * (dx*dx + tr.squaredOffset) / ((offset + 2*angle*math.Abs(dx)) * tr.beam.area.Grid)
		if length < float64(end-first-1) {
			end = first + 1 + int(length)
		}
		tr.knots, first = append(tr.knots, knot{column: (first + end) / 2}, knot{column: end}), end
	}
	tr.solve(tr.knots)
	for i := 0; i+2 < len(tr.knots); i += 2 {
		tr.fit(&tr.knots[i], &tr.knots[i+1], &tr.knots[i+2])
	}
}

// solve finds the gains at some knots as if nothing were in the way, for a gain
// of 1 at one metre.
func (tr *tracer) solve(knots []knot) {
	shaped := tr.beam.pattern != nil
	if shaped {
		tr.beam.solve(knots)
	}
	for i := range knots {
		k := &knots[i]
		dx := tr.beam.dx(k.column)
		if k.falloff = tr.tables.falloff.at(dx*dx + tr.squaredOffset); !shaped {
			k.factor = 1
		}
	}
}

// fit adds the stretch from first up to end, without it.
func (tr *tracer) fit(first, middle, end *knot) {
	columns, atFirst, atMiddle, atEnd := span{first.column, end.column}, first.gain(), middle.gain(), end.gain()
	if middle.column == first.column {
		tr.stretches = append(tr.stretches, stretch{span: columns, parabola: parabola{a: atFirst}, most: atFirst})
		return
	}
	before, after := float64(middle.column-first.column), float64(end.column-middle.column)
	slope := (atEnd - atFirst) / (before + after)
	bend := atFirst + slope*before - atMiddle
	if math.Abs(bend) > mostBend*(atMiddle+deepNull*middle.falloff) {
		halves := [2]knot{{column: (first.column + middle.column) / 2}, {column: (middle.column + end.column) / 2}}
		tr.solve(halves[:])
		tr.fit(first, &halves[0], middle)
		tr.fit(middle, &halves[1], end)
		return
	}
	x0, c := float64(uint(first.column)%tileColumns), bend/(before*after)
	x1 := x0 + before + after
	p := parabola{atFirst - slope*x0 + c*x0*x1, slope - c*(x0+x1), c}
	tr.stretches = append(tr.stretches, stretch{span: columns, parabola: p, most: max(atFirst, atEnd) + 2*math.Abs(bend)})
}
