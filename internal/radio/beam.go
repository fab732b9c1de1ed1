package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// beam lays an antenna's pattern over the traced gains of a row. A link that
// could be heard without the pattern gets a factor of its own. The others only
// add up to interference, and there parabolas stand in for stretches of the row.
type beam struct {
	mounting
	// tolerance bounds the relative error of a link's own factor.
	tolerance float64
	quick     bool // the pattern is tame enough for quickAtan

	area   layout.Area
	apX    float64
	dy, dz float64 // from the AP to the row
	gains  []float64
	knots  []knot
}

// knot is a column whose factor is computed.
type knot struct {
	column int
	factor float64
	// Steps on the way to the factor.
	phi, e, ahead float64
}

const (
	// A stretch spans no more than this angle, or than the pattern's lobes allow.
	widestStretch = 15 * degree
	// It is cut in two if its middle is off the straight line by this share of its
	// factor, or of a deep null's. A floor's sum is then good to about 0.001 dB.
	mostBend = 0.05
	deepNull = 0.003
)

// aim takes on the pattern of ap, if it has one.
func (b *beam) aim(m *Model, ap layout.AP) {
	*b = beam{mounting: m.mounting(ap), area: m.layout.Area, apX: ap.X, dz: m.layout.Client.Height - ap.Height, knots: b.knots}
	if b.pattern == nil {
		return
	}
	fromAngles := b.steepestDB * atanError * math.Ln10 / 10
	b.tolerance, b.quick = attenuationError, fromAngles < 1e-3
	if b.quick {
		b.tolerance += 2 * fromAngles
	}
}

// shape multiplies the gains of a row by the pattern, and returns their sum.
func (b *beam) shape(gains []float64, dy float64, near span) (sum float64) {
	b.gains, b.dy = gains, dy
	return b.sweep(span{0, near.first}) + b.each(near) + b.sweep(span{near.end, len(gains)})
}

func (b *beam) dx(column int) float64 { return b.area.X + float64(column)*b.area.Grid - b.apX }

// solve finds the factors of some knots. It takes short steps for all of them in
// turn, since the processor overlaps those, and not one long step for each.
func (b *beam) solve(knots []knot) {
	for i := range knots {
		k := &knots[i]
		ahead, right, below, flat := b.frame(b.dx(k.column), b.dy, b.dz)
		// Half of each angle has a tangent between −1 and 1, once φ is folded to the front.
		k.ahead, k.phi, k.e = ahead, right/(flat+math.Abs(ahead)), below/(flat+math.Sqrt(flat*flat+below*below))
		if !b.quick || flat <= geometry.Tolerance {
			k.ahead, k.phi, k.e = math.NaN(), 0, 0
		}
	}
	for i := range knots {
		k := &knots[i]
		k.phi, k.e = 2*quickAtan(k.phi), 2*quickAtan(k.e)
		if k.ahead < 0 {
			k.phi = math.Copysign(math.Pi, k.phi) - k.phi
		}
	}
	for i := range knots {
		k := &knots[i]
		if k.factor = b.lossDB(k.phi, k.e); math.IsNaN(k.ahead) {
			k.factor = b.lossTowards(b.dx(k.column), b.dy, b.dz)
		}
	}
	for i := range knots {
		knots[i].factor = quickAttenuation(knots[i].factor)
	}
}

func (b *beam) each(columns span) (sum float64) {
	b.knots = b.knots[:0]
	for column := columns.first; column < columns.end; column++ {
		b.knots = append(b.knots, knot{column: column})
	}
	b.solve(b.knots)
	for i := range b.knots {
		k := &b.knots[i]
		b.gains[k.column] *= k.factor
		sum += b.gains[k.column]
	}
	return sum
}

// sweep cuts the columns into stretches that each span a small angle, and have
// a knot at both ends and in the middle.
func (b *beam) sweep(columns span) (sum float64) {
	if columns.empty() {
		return 0
	}
	angle, squaredOffset := min(b.lobeWidth, widestStretch), b.dy*b.dy+b.dz*b.dz
	offset := math.Sqrt(squaredOffset) + geometry.Tolerance
	b.knots = append(b.knots[:0], knot{column: columns.first})
	for first := columns.first; first < columns.end; {
		dx := b.dx(first)
		length := angle * (dx*dx + squaredOffset) / ((offset + 2*angle*math.Abs(dx)) * b.area.Grid)
		end := columns.end
		if length < float64(end-first-1) {
			end = first + 1 + int(length)
		}
		b.knots, first = append(b.knots, knot{column: (first + end) / 2}, knot{column: end}), end
	}
	b.solve(b.knots)
	for i := 0; i+2 < len(b.knots); i += 2 {
		sum += b.stretch(&b.knots[i], &b.knots[i+1], &b.knots[i+2])
	}
	return sum
}

// stretch shapes the columns from first up to end, without it.
func (b *beam) stretch(first, middle, end *knot) float64 {
	if middle.column == first.column {
		b.gains[first.column] *= first.factor
		return b.gains[first.column]
	}
	before, after := float64(middle.column-first.column), float64(end.column-middle.column)
	slope := (end.factor - first.factor) / (before + after)
	bend := first.factor + slope*before - middle.factor
	if math.Abs(bend) > mostBend*middle.factor+mostBend*deepNull {
		halves := [2]knot{{column: (first.column + middle.column) / 2}, {column: (middle.column + end.column) / 2}}
		b.solve(halves[:])
		return b.stretch(first, &halves[0], middle) + b.stretch(middle, &halves[1], end)
	}
	curve := bend / (before * after)
	return scaleByParabola(b.gains[first.column:end.column], first.factor, slope-curve*(before+after-1), 2*curve)
}

// scaleByParabola steps along a parabola by its first and second differences.
func scaleByParabola(gains []float64, factor, step, stepChange float64) (sum float64) {
	for i := range gains {
		gains[i] *= factor
		sum += gains[i]
		factor, step = factor+step, step+stepChange
	}
	return sum
}

// The library's atan and exp would take most of the time, so both are tables of
// straight pieces.
const (
	atanPieces       = 2048
	atanError        = 2e-7 // radians, of a whole angle
	halvingPieces    = 256
	attenuationError = 2e-6 // relative
)

var (
	atanTable    = tabulate(atanPieces, func(x float64) float64 { return math.Atan(2*x - 1) })
	halvingTable = tabulate(halvingPieces, func(x float64) float64 { return math.Exp2(-x) })
)

// tabulate covers f from 0 to 1, both included. A piece's slope is for its whole step.
func tabulate(pieces int, f func(float64) float64) []piece {
	table := make([]piece, pieces+1)
	for i := range table {
		from, to := f(float64(i)/float64(pieces)), f(float64(i+1)/float64(pieces))
		table[i] = piece{offset: from, slope: to - from}
	}
	return table
}

// quickAtan is math.Atan from −1 to 1.
func quickAtan(x float64) float64 {
	steps := (x + 1) * (atanPieces / 2)
	i := int(steps)
	return atanTable[i].offset + atanTable[i].slope*(steps-float64(i))
}

// quickAttenuation is linear(−lossDB) for a loss from 0 to 3,000 dB.
func quickAttenuation(lossDB float64) float64 {
	steps := lossDB * (halvingPieces * math.Ln10 / math.Ln2 / 10)
	i := uint(int(steps))
	p := halvingTable[i%halvingPieces]
	return (p.offset + p.slope*(steps-float64(int(i)))) * math.Float64frombits(uint64(1023-i/halvingPieces)<<52)
}
