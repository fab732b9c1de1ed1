package placement

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"tpcd/internal/layout/geometry"
)

// candidateMap sorts candidates into square buckets of about one candidate each.
type candidateMap struct {
	origin        geometry.Point
	side          float64
	columns, rows int
	buckets       [][]int32
	scales        int // near looks 0, 1, 2, 4… buckets far, up to an AP's reach
}

func newCandidateMap(candidates []candidate, reach float64) candidateMap {
	box := bounds(candidates)
	size, n := box.Max.Sub(box.Min), float64(len(candidates))
	m := candidateMap{origin: box.Min, side: max(math.Sqrt(size.X*size.Y/n), (size.X+size.Y)/n, geometry.Tolerance)}
	column, row := m.bucket(box.Max)
	m.columns, m.rows = column+1, row+1
	m.scales = 2 + bits.Len(uint(min(reach/m.side, float64(max(column, row)))))
	m.buckets = make([][]int32, m.columns*m.rows)
	for s := range candidates {
		column, row := m.bucket(candidates[s].Position())
		m.buckets[row*m.columns+column] = append(m.buckets[row*m.columns+column], int32(s))
	}
	return m
}

func (m *candidateMap) bucket(p geometry.Point) (column, row int) {
	return int((p.X - m.origin.X) / m.side), int((p.Y - m.origin.Y) / m.side)
}

// near returns a random candidate, most often one close to p, or nowhere if it draws
// an empty bucket. Each axis has its own scale, so that an AP can slide along
// an aisle.
func (m *candidateMap) near(p geometry.Point, rng *rand.Rand) int {
	draw := func(middle, end int) int {
		middle = min(max(middle, 0), end-1)
		radius := 1 << min(rng.IntN(m.scales), rng.IntN(m.scales)) >> 1
		first, last := max(middle-radius, 0), min(middle+radius, end-1)
		return first + rng.IntN(last-first+1)
	}
	column, row := m.bucket(p)
	bucket := m.buckets[draw(row, m.rows)*m.columns+draw(column, m.columns)]
	if len(bucket) == 0 {
		return nowhere
	}
	return int(bucket[rng.IntN(len(bucket))])
}
