package placement

import (
	"cmp"
	"context"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/parallel"
	"tpcd/internal/radio"
)

// trace finds where an AP on each candidate is heard, and drops the candidates that help
// nowhere. It reorders them.
func (f *floor) trace(ctx context.Context, candidates []candidate, progress func(done float64)) ([]candidate, error) {
	batches := f.batch(candidates)
	errs := make([]error, len(batches))
	finished := parallel.Counter(len(batches), progress)
	err := parallel.For(ctx, len(batches), func(i int) {
		errs[i] = f.traceBatch(ctx, batches[i])
		finished()
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(candidates, func(s candidate) bool { return s.heard.count(&f.demand.points) == 0 }), nil
}

// batch sorts the candidates into groups that lie close together, and whose tables
// take little memory.
func (f *floor) batch(candidates []candidate) (batches [][]candidate) {
	const batchLinks = 2_000_000
	block := func(s candidate) float64 { return math.Floor(s.Y*2/f.reach)*1e7 + math.Floor(s.X*2/f.reach) }
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(block(a), block(b)) })
	most := int(batchLinks / f.linksPerCandidate())
	for len(candidates) > 0 {
		n := 1
		for n < min(len(candidates), most) && block(candidates[n]) == block(candidates[0]) {
			n++
		}
		batches, candidates = append(batches, candidates[:n]), candidates[n:]
	}
	return batches
}

// traceBatch builds tables for just that part of the floor which the candidates can serve.
func (f *floor) traceBatch(ctx context.Context, candidates []candidate) error {
	around := bounds(candidates)
	w := f.demand.points.occupied(f.tilesIn(around.Grow(f.reach)))
	if w.tiles() == 0 {
		return nil
	}
	part := f.part(w, around)
	for _, s := range candidates {
		part.APs = append(part.APs, s.AP)
	}
	tables, err := radio.Build(ctx, part)
	if err != nil {
		return err
	}
	columns, heard := tables.Grid().Columns, newFootprint(w)
	for j := range candidates {
		clear(heard.words)
		for _, strip := range tables.Strips(j) {
			column, row := w.left*tileSide+strip.FirstCell%columns, w.bottom*tileSide+strip.FirstCell/columns
			heard.addRun(column, row, strip.LeastLevels)
		}
		candidates[j].heard = heard.intersect(&f.demand.points)
	}
	return nil
}

// addRun adds the points of a strip that hear its AP.
func (f *footprint) addRun(gridColumn, gridRow int, leastLevels []uint16) {
	words, shift := f.row(gridRow/tileSide), uint(gridRow%tileSide*tileSide)
	for column := uint(gridColumn - f.left*tileSide); len(leastLevels) > 0; {
		n, bits := min(tileSide-column%tileSide, uint(len(leastLevels))), uint64(0)
		for _, level := range slices.Backward(leastLevels[:n]) {
			if bits <<= 1; level != radio.Unheard {
				bits++
			}
		}
		words[column/tileSide] |= bits << (shift + column%tileSide)
		column, leastLevels = column+n, leastLevels[n:]
	}
}

// tilesIn returns the tiles that a box touches.
func (f *floor) tilesIn(box geometry.Box) window {
	area, all := f.layout.Area, f.demand.points.window
	tile := func(offset float64, tiles int) int {
		return int(min(max(offset/area.Grid/tileSide, 0), float64(tiles-1)))
	}
	return window{}.
		include(tile(box.Min.X-area.X, all.columns), tile(box.Min.Y-area.Y, all.rows)).
		include(tile(box.Max.X-area.X, all.columns), tile(box.Max.Y-area.Y, all.rows))
}

// part returns a window of the floor, without APs, and with the obstacles that
// can stand between it and a box.
func (f *floor) part(w window, from geometry.Box) *layout.Layout {
	whole, part := f.layout.Area, *f.layout
	first := whole.Point(w.left*tileSide, w.bottom*tileSide)
	last := whole.Point(min((w.left+w.columns)*tileSide, whole.Columns())-1, min((w.bottom+w.rows)*tileSide, whole.Rows())-1)
	part.Area = layout.Area{X: first.X, Y: first.Y, Width: last.X - first.X, Depth: last.Y - first.Y, Grid: whole.Grid}
	part.Coverage.Target = 1 // or the tables keep links below the threshold
	part.APs, part.Obstacles = nil, nil
	between := from.Include(first).Include(last).Grow(whole.Grid)
	for k, o := range f.obstacles {
		if o.bounds.Overlaps(between) {
			part.Obstacles = append(part.Obstacles, f.layout.Obstacles[k])
		}
	}
	return &part
}
