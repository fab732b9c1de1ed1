package radio

import (
	"math"

	"tpcd/internal/layout"
)

// painter adds links to a field, in one part of a tier at a time.
type painter struct {
	*spectrum
	field *Field

	rows span
	// weakestMW has, for each row and tile, a signal that all its points get. A
	// link below it serves none, so it is enough to add it to a sum.
	weakestMW []float64
	layers    []layer // one for each channel
}

// layer has, for each cell of a tier, what the APs of one channel send that do not
// serve there.
type layer struct {
	nearMW  []float32
	steps   []parabola // how the far links' parabola changes from the cell before
	columns span       // outside which all is 0
}

// stroke is an AP that sends. A power below 0 takes its links out of a field.
type stroke struct {
	ap      layout.AP
	number  int // in the spectrum
	powerMW float64
}

func newPainter(f *Field, channels *spectrum) *painter {
	p := &painter{spectrum: channels, field: f, weakestMW: make([]float64, tierRows*f.Grid.tilesAcross())}
	cells := min(tierRows, f.Grid.Rows) * f.Grid.Columns
	for range channels.disturbs {
		p.layers = append(p.layers, layer{nearMW: make([]float32, cells), steps: make([]parabola, cells)})
	}
	return p
}

// begin takes on some whole tiles. No cell there ends with less than its leastMW.
func (p *painter) begin(tier int, columns span, leastMW []float32) {
	grid := p.field.Grid
	p.rows = grid.rowsOf(tier)
	for row := p.rows.first; row < p.rows.end; row++ {
		for first := columns.first; first < columns.end; first += tileColumns {
			weakest := float32(math.MaxFloat32)
			for cell := row*grid.Columns + first; cell < row*grid.Columns+min(first+tileColumns, grid.Columns); cell++ {
				if leastMW[cell] < weakest && p.field.Status[cell] != Dropped {
					weakest = leastMW[cell]
				}
			}
			p.weakestMW[(row-p.rows.first)*grid.tilesAcross()+first/tileColumns] = surelyWeaker * float64(weakest)
		}
	}
}

// surelyWeaker is the share of a signal below which a link does not serve, though
// the parabolas are not exact.
const surelyWeaker = 0.99

// paint adds the links of a stroke to some columns. Those that may serve go to
// receive, with the first of their cells in the tier.
func (p *painter) paint(tr *tracer, s stroke, columns span, receive func(first int, s *stroke, gains []float64)) {
	if columns.empty() {
		return
	}
	grid, layer := p.field.Grid, &p.layers[p.ofAP[s.number]]
	layer.columns = layer.columns.hull(columns)
	tr.aim(s.ap, columns, p.rows)
	for row := p.rows.first; row < p.rows.end; row++ {
		near, inTier := tr.trace(row), row-p.rows.first
		receive(inTier*grid.Columns+tr.near.first, &s, near)
		steps, weakestMW := layer.steps[inTier*grid.Columns:][:grid.Columns], p.weakestMW[inTier*grid.tilesAcross():]
		for far, r := range tr.far() {
			scale := s.powerMW * r.scale
			if math.Abs(scale)*far.most >= weakestMW[far.tile()] {
				receive(inTier*grid.Columns+r.first, &s, far.fill(r, tr.gains))
				continue
			}
			steps[r.first].add(far.times(scale))
			if r.end%tileColumns != 0 && r.end < len(steps) {
				steps[r.end].add(far.times(-scale))
			}
		}
	}
}

// receive takes links one by one, and lets the strongest serve.
func (p *painter) receive(first int, s *stroke, gains []float64) {
	firstCell := p.rows.first*p.field.Grid.Columns + first
	signal, serving := p.field.SignalMW[firstCell:][:len(gains)], p.field.Serving[firstCell:][:len(gains)]
	own, powerMW := p.layers[p.ofAP[s.number]].nearMW[first:][:len(gains)], s.powerMW
	for i, gain := range gains {
		rx := float32(powerMW * gain)
		if rx <= signal[i]*sameSignal {
			own[i] += rx
			continue
		}
		if serving[i] >= 0 {
			p.layers[p.ofAP[serving[i]]].nearMW[first+i] += signal[i]
		}
		signal[i], serving[i] = rx, int16(s.number)
	}
}

// finish adds the layers to the field's interference, and leaves them blank.
func (p *painter) finish() {
	f := p.field
	for k := range p.layers {
		layer := &p.layers[k]
		columns := f.Grid.columnsOf(layer.columns.tiles())
		for row := range p.rows.size() {
			first := row * f.Grid.Columns
			nearMW, steps := layer.nearMW[first:][:columns.end], layer.steps[first:][:columns.end]
			var far parabola
			for column := columns.first; column < columns.end; column++ {
				if column%tileColumns == 0 {
					far = parabola{}
				}
				far.add(steps[column])
				cell := p.rows.first*f.Grid.Columns + first + column
				if f.Serving[cell] < 0 {
					continue
				}
				// Rounding must not leave a sum below 0.
				mW := nearMW[column] + float32(far.at(column))
				if f.InterferenceMW[cell] = max(f.InterferenceMW[cell]+mW, 0); f.CoChannelMW != nil {
					f.CoChannelMW[cell] = max(f.CoChannelMW[cell]+mW*p.disturbs[p.ofAP[f.Serving[cell]]][k], 0)
				}
			}
			clear(nearMW[columns.first:])
			clear(steps[columns.first:])
		}
		layer.columns = span{}
	}
}
