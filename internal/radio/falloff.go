package radio

import (
	"math"

	"tpcd/internal/layout"
)

// falloff is max(d, 1)^−exponent as a table of straight pieces. The leading
// bits of d² pick the piece, which spares a logarithm and a power on each link.
type falloff struct {
	pieces []piece
	// tolerance bounds the relative error of a gain, once stored as a float32.
	tolerance float64
}

type piece struct{ offset, slope float64 }

const (
	pieceBits  = 8 // 256 pieces for each doubling of d²
	pieceShift = 52 - pieceBits
	firstPiece = 1023 << pieceBits // the leading bits of 1.0
)

// newFalloff covers every distance between an AP and a grid point of l, or one step beyond.
func newFalloff(l *layout.Layout) falloff {
	box, rise := l.Area.Bounds(), 0.0
	for _, ap := range l.APs {
		box, rise = box.Include(ap.Position()), max(rise, math.Abs(ap.Height-l.Client.Height))
	}
	farthest := box.Min.Distance(box.Max) + rise + l.Area.Grid + 1

	power := l.Propagation.Exponent / 2
	f := falloff{
		pieces:    make([]piece, math.Float64bits(farthest*farthest)>>pieceShift-firstPiece+1),
		tolerance: power*(power+1)/(4<<(2*pieceBits)) + 1e-6,
	}
	from, atFrom := 1.0, 1.0
	for i := range f.pieces {
		to := math.Float64frombits(uint64(firstPiece+i+1) << pieceShift)
		atTo := math.Pow(to, -power)
		slope := (atTo - atFrom) / (to - from)
		f.pieces[i] = piece{offset: atFrom - slope*from, slope: slope}
		from, atFrom = to, atTo
	}
	return f
}

func (f falloff) at(squaredDistance float64) float64 {
	i := math.Float64bits(squaredDistance)>>pieceShift - firstPiece
	if i >= uint64(len(f.pieces)) { // wrapped round: nearer than 1 m
		return 1
	}
	return f.pieces[i].offset + f.pieces[i].slope*squaredDistance
}
