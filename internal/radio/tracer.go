package radio

import (
	"math/bits"
	"sort"

	"tpcd/internal/layout"
)

// Losses are added as whole numbers, so a shadow leaves no rounding error behind
// it and the order of the obstacles does not matter.
const (
	lossUnitDB = 1e-9
	// opaqueDB is a loss that nothing gets through.
	opaqueDB = 10_000
	opaque   = opaqueDB / lossUnitDB
)

func lossUnits(dB float64) int64 { return int64(min(dB, opaqueDB)/lossUnitDB + 0.5) }

// tracer computes the gains from one AP to a part of the grid, a row at a time.
type tracer struct {
	tables *Tables

	ap         layout.AP
	atOneMetre float64
	tolerance  float64 // bounds the relative error of a near gain
	faintest   float64 // a lower gain cannot deliver the tables' floor
	beam       beam
	square     struct{ columns, rows span }
	columns    span
	shadows    []shadow

	// The last row: its distance from the AP, and its runs of equal obstacle loss.
	squaredOffset float64
	runs          []run
	// near is those of its columns that would deliver the tables' floor without
	// an antenna's pattern. Only they have gains of their own.
	near  span
	gains []float64 // for each column

	lossSteps []int64  // for each column, the obstacle loss less that of the one before
	stepped   []uint64 // a bit for each column that has a step
	known     [256]knownLoss
	knots     []knot
	stretches []stretch
}

// run is some points of a row whose links lose the same to obstacles.
type run struct {
	span
	scale float64 // of the falloff
}

// knownLoss is what a loss leaves of a signal. A floor has few different losses.
type knownLoss struct {
	units int64
	share float64
}

func (t *Tables) newTracer() *tracer {
	columns := t.grid.Columns
	tr := &tracer{
		tables:    t,
		lossSteps: make([]int64, columns+1),
		stepped:   make([]uint64, columns/64+1),
		gains:     make([]float64, columns),
	}
	tr.known[0].share = 1
	return tr
}

// aim prepares to trace a part of the grid from ap.
func (tr *tracer) aim(ap layout.AP, columns, rows span) {
	t := tr.tables
	tr.ap, tr.atOneMetre, tr.columns = ap, t.model.gainAtOneMetre(ap), columns
	tr.beam.aim(t.model, ap)
	tr.tolerance = t.falloff.tolerance + tr.beam.tolerance
	tr.faintest = t.floorMW / MW(ap.MaxPowerDBm) * (1 - tr.tolerance)
	tr.square.columns, tr.square.rows = t.square(ap)
	tr.shadows = castShadows(tr.shadows, t.model.prisms, t.model.ray(ap, ap.Position()), &t.grid.Area, columns, rows)
}

// trace follows the links to a row. It returns the gains of the near columns, 0
// at dropped points, which last until the next call. far returns the others.
func (tr *tracer) trace(row int) (near []float64) {
	tr.beam.dy = tr.tables.grid.Area.Point(0, row).Y - tr.ap.Y
	tr.squaredOffset, tr.near = tr.beam.dy*tr.beam.dy+tr.beam.dz*tr.beam.dz, span{}
	tr.stepLosses(row)
	tr.findRuns()
	if !tr.square.rows.has(row) {
		return nil
	}

	inSquare := tr.square.columns.within(tr.columns)
	leastScale := tr.faintest / tr.mostFalloff(inSquare)
	for _, r := range tr.runsIn(inSquare) {
		if r.scale < leastScale {
			continue
		}
		if s := r.within(inSquare); !s.empty() && r.scale*tr.mostFalloff(s) > tr.faintest {
			tr.near = tr.near.hull(s)
		}
	}
	clear(tr.gains[tr.near.first:tr.near.end])
	for _, r := range tr.runsIn(tr.near) {
		if s := r.within(tr.near); !s.empty() {
			fillGains(tr.gains[s.first:s.end], tr.beam.dx(s.first), tr.tables.grid.Area.Grid, tr.squaredOffset, r.scale, tr.tables.falloff)
		}
	}
	if tr.near = tr.trim(tr.near); tr.beam.pattern != nil {
		tr.shapeNear()
	}
	return tr.gains[tr.near.first:tr.near.end]
}

func (tr *tracer) runsIn(columns span) []run {
	first := sort.Search(len(tr.runs), func(i int) bool { return tr.runs[i].end > columns.first })
	end := sort.Search(len(tr.runs), func(i int) bool { return tr.runs[i].first >= columns.end })
	return tr.runs[first:max(first, end)]
}

func (tr *tracer) shapeNear() {
	tr.knots = tr.knots[:0]
	for column := tr.near.first; column < tr.near.end; column++ {
		tr.knots = append(tr.knots, knot{column: column})
	}
	tr.beam.solve(tr.knots)
	for i := range tr.knots {
		tr.gains[tr.knots[i].column] *= tr.knots[i].factor
	}
}

func (tr *tracer) mostFalloff(columns span) float64 {
	nearest := max(tr.beam.dx(columns.first), -tr.beam.dx(columns.end-1), 0)
	return tr.tables.falloff.at(nearest*nearest + tr.squaredOffset)
}

// trim drops the columns at both ends that cannot deliver the tables' floor.
func (tr *tracer) trim(columns span) span {
	for !columns.empty() && tr.gains[columns.first] <= tr.faintest {
		columns.first++
	}
	for !columns.empty() && tr.gains[columns.end-1] <= tr.faintest {
		columns.end--
	}
	return columns
}

// fillGains is the innermost loop of the tables. Inlined, it would run out of registers.
//
//go:noinline
func fillGains(gains []float64, dx, step, squaredRest, scale float64, f falloff) {
	for i := range gains {
		gains[i] = scale * f.at(dx*dx+squaredRest)
		dx += step
	}
}

// stepLosses marks where the obstacle loss of Eq. 6 changes along a row.
func (tr *tracer) stepLosses(row int) {
	grid := tr.tables.grid
	tr.addLoss(tr.columns, 0)
	for _, dropped := range grid.dropped[row] {
		if dropped = dropped.within(tr.columns); !dropped.empty() {
			tr.addLoss(dropped, opaque)
		}
	}
	for i := range tr.shadows {
		s := &tr.shadows[i]
		switch hidden := s.onRow(row, tr.columns); {
		case hidden.empty():
		case s.uniform:
			tr.addLoss(hidden, s.prism.fixedLoss)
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

// findRuns uses up the steps. It leaves out the runs that nothing gets through to.
func (tr *tracer) findRuns() {
	const golden = 0x9e3779b97f4a7c15 // spreads the losses over the known ones
	runs, first, loss := tr.runs[:0], tr.columns.first, int64(0)
	lossSteps, atOneMetre := tr.lossSteps, tr.atOneMetre
	for word := first / 64; word <= tr.columns.end/64; word++ {
		stepped := tr.stepped[word]
		tr.stepped[word] = 0
		for ; stepped != 0; stepped &= stepped - 1 {
			end := 64*word + bits.TrailingZeros64(stepped)
			if end > first && loss < opaque {
				known := &tr.known[uint64(loss)*golden>>56]
				if known.units != loss {
					*known = knownLoss{loss, linear(-float64(loss) * lossUnitDB)}
				}
				runs = append(runs, run{span{first, end}, atOneMetre * known.share})
			}
			first, loss = end, loss+lossSteps[end]
			lossSteps[end] = 0
		}
	}
	tr.runs = runs
}
