package radio

import "tpcd/internal/layout"

// reach is the part of the tables that belongs to one AP.
type reach struct {
	rows   span      // those of the square around the AP
	strips []Strip   // one for each of these rows
	lit    []span    // for each tier, the columns that are not left out as faint
	sums   []float64 // of the gains in each tile
	// leftOut is at least the sum of the gains that are left out.
	leftOut float64
}

// builder makes reaches, one at a time.
type builder struct {
	*tracer
	horizon *horizon
	changes changes
}

func (t *Tables) newBuilder(c changes) *builder {
	return &builder{t.newTracer(), &horizon{tables: t}, c}
}

// build traces the tiles of an AP that the changes touch, and takes the others
// from the old tables.
func (b *builder) build(ap layout.AP) reach {
	t := b.tables
	old, known := b.changes.reaches[antenna(ap)]
	if known && b.changes.none() {
		return old
	}
	columns, rows := t.square(ap)
	r := reach{rows: rows, strips: make([]Strip, rows.size()), sums: make([]float64, len(b.changes.tiles))}
	r.lit, r.leftOut = b.horizon.look(ap)
	copy(r.strips, old.strips)
	copy(r.sums, old.sums)

	stale := b.changes.staleTiles(ap, r.lit)
	for tier := range t.grid.tiers() {
		for tiles := range stale.runs(t.grid, tier) {
			b.retrace(&r, ap, tier, tiles, columns.tiles())
		}
	}
	return r
}

// retrace renews some tiles of a tier, and its strips if they lie in these.
func (b *builder) retrace(r *reach, ap layout.AP, tier int, tiles, nearTiles span) {
	grid := b.tables.grid
	sums, rows := r.sums[tier*grid.tilesAcross():], grid.rowsOf(tier)
	clear(sums[tiles.first:tiles.end])
	if cut := rows.within(r.rows); !cut.empty() && !tiles.within(nearTiles).empty() {
		clear(r.strips[cut.first-r.rows.first:][:cut.size()])
	}
	columns := grid.columnsOf(tiles).within(r.lit[tier])
	if columns.empty() {
		return
	}
	b.aim(ap, columns, rows)
	var powers ladder
	for row := rows.first; row < rows.end; row++ {
		if near := b.trace(row); len(near) > 0 {
			if powers == nil {
				powers = newLadder(ap.Radio)
			}
			r.strips[row-r.rows.first] = b.cut(row, powers)
			sums[nearTiles.first] += sum(near)
		}
		for s, run := range b.far() {
			sums[s.tile()] += s.sum(run)
		}
	}
}

func sum[T float32 | float64](parts []T) (total float64) {
	for _, part := range parts {
		total += float64(part)
	}
	return total
}
