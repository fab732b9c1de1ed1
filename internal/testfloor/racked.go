package testfloor

import (
	"fmt"
	"math"
	"math/rand/v2"

	"tpcd/internal/layout"
)

// Rack gives a layout another floor: rows of racks, with more APs above the aisles
// than it takes. The best plan for such a floor has most of them off, and is hard to find.
func Rack(l *layout.Layout, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 0x7ac))
	const rackDepth, margin = 2.5, 10.25
	length, depth := float64(220+10*rng.IntN(19)), float64(120+10*rng.IntN(7))
	pitch, rackLength, gap := oneOf(rng, 5, 5.5, 6, 6.5, 7), float64(30+5*rng.IntN(7)), oneOf(rng, 4.0, 5, 6)
	height, lossDB := oneOf(rng, 7.0, 8, 9, 10), oneOf(rng, 4, 5, 6, 7.37, 9)
	l.Coverage.Target = []float64{1, 0.99, 0.98, 0.995}[seed%4]
	l.APDefaults.Height, l.APDefaults.MaxPowerDBm = height+oneOf(rng, -1, 1, 1.5), oneOf(rng, 14.0, 17, 20)
	l.Area.Width, l.Area.Depth, l.APs, l.Obstacles = length, depth, nil, nil

	apsPerAisle := int(math.Round(length / 95))
	for row := 0; margin+float64(row)*pitch < depth-margin; row++ {
		y, rowHeight := margin+float64(row)*pitch, height-oneOf(rng, 0.0, 0, 3)
		for x := margin; x+rackLength < length-margin; x += rackLength + gap {
			shape := layout.Shape{X: x, Y: y, Width: rackLength, Depth: rackDepth}
			l.Obstacles = append(l.Obstacles, layout.Obstacle{Name: fmt.Sprint("rack-", len(l.Obstacles)+1), Shape: shape, Height: rowHeight, LossDB: lossDB})
		}
		for k := range apsPerAisle {
			along := float64(k) + 0.05 + 0.5*float64(row%2) + 0.4*rng.Float64()
			x := math.Round(along * length / float64(apsPerAisle))
			l.APs = append(l.APs, layout.AP{Name: fmt.Sprint("ap-", len(l.APs)+1), X: x, Y: y + (rackDepth+pitch)/2, Radio: l.APDefaults})
		}
	}
	if rng.IntN(3) == 0 {
		transpose(l)
	}
}

func transpose(l *layout.Layout) {
	l.Area.Width, l.Area.Depth = l.Area.Depth, l.Area.Width
	for j := range l.APs {
		ap := &l.APs[j]
		ap.X, ap.Y = ap.Y, ap.X
	}
	for k := range l.Obstacles {
		s := &l.Obstacles[k].Shape
		s.X, s.Y, s.Width, s.Depth = s.Y, s.X, s.Depth, s.Width
	}
}
