package radio

import (
	"context"
	"errors"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/parallel"
)

// Field is what every cell receives under some settings: the stuff of maps.
type Field struct {
	Grid           *Grid
	Status         []Status
	Heard          []uint16  // APs at or above the threshold
	Serving        []int16   // the strongest AP, heard or not; −1 if there is none
	SignalMW       []float32 // from the serving AP
	InterferenceMW []float32 // from all the others (Eq. 9); Signals may leave it nil
	CoChannelMW    []float32 // what their channels leave of that; nil unless HasChannels
}

// Field follows each AP that is on over the whole floor. That takes much longer
// than Coverage or InterferenceMW. It is for the tables of one band.
func (t *Tables) Field(ctx context.Context, settings []layout.Setting) (*Field, error) {
	if HasChannels(t.Layout(), settings) {
		return t.field(ctx, settings, newSpectrum(t.Layout()))
	}
	return t.field(ctx, settings, nil)
}

// field leaves out the co-channel interference if channels is nil.
func (t *Tables) field(ctx context.Context, settings []layout.Setting, channels *spectrum) (*Field, error) {
	if t.stack != nil {
		return nil, errors.New("a map shows one band at a time")
	}
	f, err := t.traceField(ctx, settings, channels, false)
	if err != nil {
		return nil, err
	}
	// Co-channel interference is promised to 0.05 dB only.
	if t.negligibleLeftOut(settings, sum(f.InterferenceMW)) && (channels == nil || t.negligibleLeftOut(settings, 10*sum(f.CoChannelMW))) {
		return f, nil
	}
	return t.traceField(ctx, settings, channels, true)
}

func (t *Tables) traceField(ctx context.Context, settings []layout.Setting, channels *spectrum, evenFaint bool) (*Field, error) {
	cells := t.grid.Cells()
	f := &Field{
		Grid:           t.grid,
		Heard:          t.Heard(settings),
		Serving:        slices.Repeat([]int16{-1}, cells),
		SignalMW:       make([]float32, cells),
		InterferenceMW: make([]float32, cells),
	}
	f.Status = t.statuses(f.Heard)
	if channels != nil {
		f.CoChannelMW = make([]float32, cells)
	} else {
		channels = oneChannel(t.Layout())
	}
	strongestMW, _ := t.strongestInStrips(settings, false)
	newPainter := func() *painter { return t.newPainter(f, channels) }
	return f, parallel.ForWith(ctx, t.grid.tiers(), newPainter, func(p *painter, tier int) {
		p.begin(t.grid.rowsOf(tier), strongestMW)
		for j, setting := range settings {
			columns := t.reaches[j].lit[tier]
			if evenFaint {
				columns = span{0, t.grid.Columns}
			}
			if setting.On && !columns.empty() {
				p.paint(j, MW(setting.PowerDBm), columns)
			}
		}
		p.finish()
	})
}

// painter fills in a field, a tier at a time.
type painter struct {
	*tracer
	*spectrum
	field *Field

	rows span
	// weakestMW has, for each row and tile, a signal that all its points get. A
	// link below it serves none, so it is enough to add it to a sum.
	weakestMW []float64
	// Both have, for each channel and then each cell of the tier, what the APs that
	// do not serve there send. The steps say how a parabola changes from the cell before.
	othersMW [][]float32
	steps    [][]parabola
}

func (t *Tables) newPainter(f *Field, channels *spectrum) *painter {
	p := &painter{tracer: t.newTracer(), spectrum: channels, field: f}
	cells := min(tierRows, t.grid.Rows) * t.grid.Columns
	for range channels.disturbs {
		p.othersMW, p.steps = append(p.othersMW, make([]float32, cells)), append(p.steps, make([]parabola, cells))
	}
	return p
}

func (p *painter) begin(rows span, strongestMW []float32) {
	grid := p.tables.grid
	p.rows, p.weakestMW = rows, p.weakestMW[:0]
	for row := rows.first; row < rows.end; row++ {
		for first := 0; first < grid.Columns; first += tileColumns {
			weakest := float32(math.MaxFloat32)
			for cell := row*grid.Columns + first; cell < row*grid.Columns+min(first+tileColumns, grid.Columns); cell++ {
				if strongestMW[cell] < weakest && p.field.Status[cell] != Dropped {
					weakest = strongestMW[cell]
				}
			}
			// The parabolas are not that exact.
			p.weakestMW = append(p.weakestMW, 0.99*float64(weakest))
		}
	}
}

func (p *painter) paint(ap int, powerMW float64, columns span) {
	grid := p.tables.grid
	p.aim(p.tables.Layout().APs[ap], columns, p.rows)
	for row := p.rows.first; row < p.rows.end; row++ {
		near, inTier := p.trace(row), row-p.rows.first
		p.receive(inTier*grid.Columns+p.near.first, ap, powerMW, near)
		steps, weakestMW := p.steps[p.ofAP[ap]][inTier*grid.Columns:][:grid.Columns], p.weakestMW[inTier*grid.tilesAcross():]
		for s, r := range p.far() {
			if powerMW*r.scale*s.most >= weakestMW[s.tile()] {
				p.receive(inTier*grid.Columns+r.first, ap, powerMW, s.fill(r, p.gains))
				continue
			}
			steps[r.first].add(s.times(powerMW * r.scale))
			if r.end%tileColumns != 0 && r.end < len(steps) {
				steps[r.end].add(s.times(-powerMW * r.scale))
			}
		}
	}
}

// receive takes links one by one, from a cell of the tier on.
func (p *painter) receive(first, ap int, powerMW float64, gains []float64) {
	firstCell := p.rows.first*p.tables.grid.Columns + first
	signal, serving := p.field.SignalMW[firstCell:][:len(gains)], p.field.Serving[firstCell:][:len(gains)]
	own := p.othersMW[p.ofAP[ap]][first:][:len(gains)]
	for i, gain := range gains {
		rx := float32(powerMW * gain)
		if rx <= signal[i]*sameSignal {
			own[i] += rx
			continue
		}
		if serving[i] >= 0 {
			p.othersMW[p.ofAP[serving[i]]][first+i] += signal[i]
		}
		signal[i], serving[i] = rx, int16(ap)
	}
}

// finish adds up the channels, and leaves the painter's sums at 0.
func (p *painter) finish() {
	f, columns := p.field, p.tables.grid.Columns
	for k, steps := range p.steps {
		for row := range p.rows.size() {
			var far parabola
			for column := range columns {
				if column%tileColumns == 0 {
					far = parabola{}
				}
				i := row*columns + column
				far.add(steps[i])
				cell := p.rows.first*columns + i
				if f.Serving[cell] < 0 {
					continue
				}
				mW := p.othersMW[k][i] + float32(max(far.at(column), 0))
				if f.InterferenceMW[cell] += mW; f.CoChannelMW != nil {
					f.CoChannelMW[cell] += mW * p.disturbs[p.ofAP[f.Serving[cell]]][k]
				}
			}
		}
		clear(steps)
		clear(p.othersMW[k])
	}
}
