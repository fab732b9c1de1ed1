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

// cut keeps that part of the traced row which can deliver the tables' floor.
func (tr *tracer) cut(row int, powers ladder) Strip {
	t, columns := tr.tables, tr.trim(tr.near)
	if columns.empty() {
		return Strip{}
	}
	gains := tr.gains[columns.first:columns.end]
	strip := Strip{
		FirstCell:   row*t.grid.Columns + columns.first,
		Gains:       make([]float32, len(gains)),
		LeastLevels: make([]uint16, len(gains)),
	}
	level := 1 // neighbours need much the same, so each search starts from the last
	ruleAt, fullMW := t.grid.ruleAt[strip.FirstCell:][:len(gains)], powers[len(powers)-2]
	for i, gain := range gains {
		strip.Gains[i], strip.LeastLevels[i] = float32(gain), Unheard
		thresholdMW, most, least := t.grid.rules[ruleAt[i]].thresholdMW, gain*(1+tr.tolerance), gain*(1-tr.tolerance)
		if fullMW*most < thresholdMW {
			continue
		}
		for powers[level]*most < thresholdMW {
			level++
		}
		for level > 1 && powers[level-1]*most >= thresholdMW {
			level--
		}
		for powers[level]*least < thresholdMW && !t.hearsExactly(tr.ap, layout.Level(level), strip.FirstCell+i) {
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
	if columns.empty() {
		return nil, 1
	}
	tr.aim(ap, columns, rows)
	var strips []Strip
	for row := rows.first; row < rows.end; row++ {
		tr.trace(row)
		strips = append(strips, tr.cut(row, powers))
	}
	return strips, 1
}
