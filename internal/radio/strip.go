package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Unheard is the least level of a link that is too weak even at full power, or
// that a limit rules out.
const Unheard = math.MaxUint16

// Strip holds the links from one AP to a run of cells in one row.
type Strip struct {
	FirstCell int
	Gains     []float32
	// LeastLevels has the least level at which each cell hears the AP (Eq. 3).
	LeastLevels []uint16
}

// reach is the part of the tables that belongs to one AP.
type reach struct {
	rows    span    // those of the square around the AP
	strips  []Strip // one for each of these rows
	rowSums []float64
}

// ladder is the power in mW of each level that a radio has, whatever its state,
// with 0 for off and +Inf above full power.
type ladder []float64

func newLadder(r layout.Radio) ladder {
	r.State = layout.StateAuto
	powers := make(ladder, r.TopLevel()+2)
	for level := layout.Level(1); level <= r.TopLevel(); level++ {
		powers[level] = MW(r.Setting(level).PowerDBm)
	}
	powers[len(powers)-1] = math.Inf(1)
	return powers
}

// square returns the part of the grid where ap can deliver the tables' floor
// (section 3.6 of the paper).
func (t *Tables) square(ap layout.AP) (columns, rows span) {
	radius := t.model.Range(ap, ap.MaxPowerDBm, DBm(t.floorMW)) + t.grid.Area.Grid
	return t.grid.within(geometry.Box{Min: ap.Position(), Max: ap.Position()}.Grow(radius))
}

// trim drops the columns at both ends that cannot deliver the tables' floor.
func (tr *tracer) trim(gains []float64, columns span, fullPowerMW float64) span {
	faintest := tr.tables.floorMW / fullPowerMW * (1 - tr.tolerance)
	for !columns.empty() && gains[columns.first] <= faintest {
		columns.first++
	}
	for !columns.empty() && gains[columns.end-1] <= faintest {
		columns.end--
	}
	return columns
}

// cut keeps that part of a traced row which can deliver the tables' floor.
func (tr *tracer) cut(row int, gains []float64, columns span, powers ladder) Strip {
	t := tr.tables
	if tr.beam.pattern != nil {
		columns = tr.near
	}
	if columns = tr.trim(gains, columns, powers[len(powers)-2]); columns.empty() {
		return Strip{}
	}
	gains = gains[columns.first:columns.end]
	strip := Strip{
		FirstCell:   row*t.grid.Columns + columns.first,
		Gains:       make([]float32, len(gains)),
		LeastLevels: make([]uint16, len(gains)),
	}
	level := 1 // neighbours need much the same, so each search starts from the last
	for i, gain := range gains {
		strip.Gains[i], strip.LeastLevels[i] = float32(gain), Unheard
		neededMW := t.grid.Rule(strip.FirstCell+i).thresholdMW / gain
		surelyEnough, surelyTooLittle := neededMW*(1+tr.tolerance), neededMW*(1-tr.tolerance)
		if surelyTooLittle > powers[len(powers)-2] {
			continue
		}
		for powers[level] < surelyTooLittle {
			level++
		}
		for level > 1 && powers[level-1] >= surelyTooLittle {
			level--
		}
		for powers[level] < surelyEnough && !t.hearsExactly(tr.ap, layout.Level(level), strip.FirstCell+i) {
			level++
		}
		if level < len(powers)-1 {
			strip.LeastLevels[i] = uint16(level)
		}
	}
	if t.grid.limited {
		tr.limit(strip)
	}
	return strip
}

// hearsExactly settles a link that is too near the threshold for a traced gain.
func (t *Tables) hearsExactly(ap layout.AP, level layout.Level, cell int) bool {
	rxDBm := t.model.Link(ap, t.grid.Point(cell)).RxDBm(ap.Setting(level).PowerDBm)
	return Hears(rxDBm, t.grid.Rule(cell).ThresholdDBm)
}

// stripsFor returns an AP's strips and the level in them that stands for a
// setting that is on. A real AP may send at a power that the layout does not
// offer; its links are then traced afresh.
func (t *Tables) stripsFor(j int, setting layout.Setting) ([]Strip, uint16) {
	ap := t.Layout().APs[j]
	ap.State = layout.StateAuto
	if level, _ := ap.Level(setting); ap.Setting(level) == setting {
		return t.reaches[j].strips, uint16(level)
	}
	ap.MinPowerDBm, ap.MaxPowerDBm = setting.PowerDBm, setting.PowerDBm
	columns, rows := t.square(ap)
	tr, powers := t.newTracer(), newLadder(ap.Radio)
	tr.aim(ap, rows)
	var strips []Strip
	for row := rows.first; row < rows.end; row++ {
		gains, _ := tr.trace(row)
		strips = append(strips, tr.cut(row, gains, columns, powers))
	}
	return strips, 1
}
