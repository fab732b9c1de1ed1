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

// trace finds where an AP on each site is heard, and drops the sites that help
// nowhere. It reorders them.
func (f *floor) trace(ctx context.Context, sites []site, progress func(done float64)) ([]site, error) {
	batches := f.batch(sites)
	errs := make([]error, len(batches))
	finished := parallel.Counter(len(batches), progress)
	err := parallel.For(ctx, len(batches), func(i int) {
		errs[i] = f.traceBatch(ctx, batches[i])
		finished()
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(sites, func(s site) bool { return s.heard.count(&f.demand.points) == 0 }), nil
}

// batch sorts the sites into groups that lie close together, and whose tables
// take little memory.
func (f *floor) batch(sites []site) (batches [][]site) {
	const batchLinks = 2_000_000
	block := func(s site) float64 { return math.Floor(s.Y*2/f.reach)*1e7 + math.Floor(s.X*2/f.reach) }
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(block(a), block(b)) })
	most := int(batchLinks / f.linksPerSite())
	for len(sites) > 0 {
		n := 1
		for n < min(len(sites), most) && block(sites[n]) == block(sites[0]) {
			n++
		}
		batches, sites = append(batches, sites[:n]), sites[n:]
	}
	return batches
}

// traceBatch builds tables for just that part of the floor which the sites can serve.
func (f *floor) traceBatch(ctx context.Context, sites []site) error {
	around := bounds(sites)
	w := f.demand.points.occupied(f.tilesIn(around.Grow(f.reach)))
	if w.tiles() == 0 {
		return nil
	}
	part := f.part(w, around)
	for _, s := range sites {
		part.APs = append(part.APs, s.AP)
	}
	tables, err := radio.Build(ctx, part)
	if err != nil {
		return err
	}
	columns, heard := tables.Grid().Columns, newFootprint(w)
	for j := range sites {
		clear(heard.words)
		for _, strip := range tables.Strips(j) {
			column, row := w.left*tileSide+strip.FirstCell%columns, w.bottom*tileSide+strip.FirstCell/columns
			heard.addRun(column, row, strip.LeastLevels)
		}
		sites[j].heard = heard.intersect(&f.demand.points)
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
