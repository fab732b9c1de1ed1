package radio

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// beam finds what an antenna's pattern leaves of the links to a row.
type beam struct {
	mounting
	// tolerance bounds the relative error of a link's own factor.
	tolerance float64
	quick     bool // the pattern is tame enough for quickAtan

	area   layout.Area
	apX    float64
	dy, dz float64 // from the AP to the row
}

// knot is a column whose gain is computed.
type knot struct {
	column  int
	falloff float64
	factor  float64 // of the pattern
	// Steps on the way to the factor.
	phi, e, ahead float64
}

func (k *knot) gain() float64 { return k.falloff * k.factor }

// aim takes on the pattern of ap, if it has one.
func (b *beam) aim(m *Model, ap layout.AP) {
	*b = beam{mounting: m.mounting(ap), area: m.layout.Area, apX: ap.X, dz: m.layout.Client.Height - ap.Height}
	if b.pattern == nil {
		return
	}
	fromAngles := b.steepestDB * atanError * math.Ln10 / 10
	b.tolerance, b.quick = attenuationError, fromAngles < 1e-3
	if b.quick {
		b.tolerance += 2 * fromAngles
	}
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
