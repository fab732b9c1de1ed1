package radio

import (
	"math"
	"math/bits"

	"tpcd/internal/layout"
)

// Losses are added as whole numbers, so a shadow leaves no rounding error behind
// it and the order of the obstacles does not matter.
const (
	lossUnitDB = 1e-9
	// opaqueDB is a loss that nothing gets through.
	opaqueDB = 10_000
)

func lossUnits(dB float64) int64 { return int64(min(dB, opaqueDB)/lossUnitDB + 0.5) }

// tracer computes the gains from one AP to the grid, a row at a time.
type tracer struct {
	tables *Tables

	ap         layout.AP
	atOneMetre float64
	tolerance  float64 // bounds the relative error of a gain in a strip
	shadows    []shadow
	beam       beam
	// With a pattern, these are the square around the AP, and that part of the
	// last row which would deliver the tables' floor without the pattern.
	columns, rows, near span
	squaredDx           []float64 // for each column

	lossSteps []int64  // for each column, the obstacle loss less that of the one before
	stepped   []uint64 // a bit for each column that has a step
	gains     []float64
}

func (t *Tables) newTracer() *tracer {
	columns := t.grid.Columns
	return &tracer{
		tables:    t,
		squaredDx: make([]float64, columns),
		lossSteps: make([]int64, columns+1),
		stepped:   make([]uint64, columns/64+1),
		gains:     make([]float64, columns),
	}
}

// aim prepares to trace some rows from ap.
func (tr *tracer) aim(ap layout.AP, rows span) {
	model, area := tr.tables.model, tr.tables.grid.Area
	tr.ap, tr.atOneMetre = ap, model.gainAtOneMetre(ap)
	tr.beam.aim(model, ap)
	tr.tolerance = tr.tables.falloff.tolerance + tr.beam.tolerance
	if tr.beam.pattern != nil {
		tr.columns, tr.rows = tr.tables.square(ap)
	}
	tr.shadows = castShadows(tr.shadows, model.prisms, model.ray(ap, ap.Position()), area, rows)
	for column := range tr.squaredDx {
		dx := area.Point(column, 0).X - ap.X
		tr.squaredDx[column] = dx * dx
	}
}

// trace returns the gain at each column of a row, 0 at dropped points, and the
// sum of them all. The gains last until the next call.
func (tr *tracer) trace(row int) (gains []float64, sum float64) {
	tr.stepLosses(row)
	area := tr.tables.grid.Area
	dy, dz := area.Point(0, row).Y-tr.ap.Y, tr.ap.Height-tr.tables.Layout().Client.Height

	first, loss := 0, int64(0)
	for word, stepped := range tr.stepped {
		for ; stepped != 0; stepped &= stepped - 1 {
			end := 64*word + bits.TrailingZeros64(stepped)
			scale := tr.atOneMetre * linear(-float64(loss)*lossUnitDB)
			sum += fillGains(tr.gains[first:end], tr.squaredDx[first:end], dy*dy+dz*dz, scale, tr.tables.falloff)
			first, loss = end, loss+tr.lossSteps[end]
			tr.lossSteps[end] = 0
		}
		tr.stepped[word] = 0
	}
	if tr.beam.pattern != nil {
		tr.near = span{}
		if tr.rows.first <= row && row < tr.rows.end {
			tr.near = tr.trim(tr.gains, tr.columns, MW(tr.ap.MaxPowerDBm))
		}
		sum = tr.beam.shape(tr.gains, dy, tr.near)
	}
	return tr.gains, sum
}

// fillGains is the innermost loop of the tables. Inlined, it would run out of registers.
//
//go:noinline
func fillGains(gains, squaredDx []float64, squaredRest, scale float64, f falloff) (sum float64) {
	gains = gains[:len(squaredDx)]
	for i, squared := range squaredDx {
		gain := scale * f.at(squared+squaredRest)
		gains[i] = gain
		sum += gain
	}
	return sum
}

// stepLosses marks where the obstacle loss of Eq. 6 changes along a row.
func (tr *tracer) stepLosses(row int) {
	grid := tr.tables.grid
	wholeRow := span{0, grid.Columns}
	tr.addLoss(wholeRow, 0)
	for _, run := range grid.dropped[row] {
		tr.addLoss(run, lossUnits(math.Inf(1)))
	}
	for i := range tr.shadows {
		s := &tr.shadows[i]
		switch hidden := s.onRow(row, wholeRow); {
		case hidden.empty():
		case s.uniform:
			tr.addLoss(hidden, lossUnits(s.prism.fixedLossDB))
		default:
			for column := hidden.first; column < hidden.end; column++ {
				if lossDB, blocked := s.prism.lossDB(tr.tables.model.ray(tr.ap, grid.Area.Point(column, row))); blocked {
					tr.addLoss(span{column, column + 1}, lossUnits(lossDB))
				}
			}
		}
	}
}

func (tr *tracer) addLoss(columns span, loss int64) {
	tr.lossSteps[columns.first] += loss
	tr.lossSteps[columns.end] -= loss
	tr.stepped[uint(columns.first)/64] |= 1 << (uint(columns.first) % 64)
	tr.stepped[uint(columns.end)/64] |= 1 << (uint(columns.end) % 64)
}
