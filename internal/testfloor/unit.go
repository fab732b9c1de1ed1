package testfloor

import (
	"math"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// Unit times a plain loop over points × APs × obstacles that scores full power
// on one core. With warehouse-racks it is the unit of the speed targets, which
// then hold on any machine. It knows only upright boxes.
func Unit(l *layout.Layout) time.Duration {
	least := time.Duration(math.MaxInt64)
	for range 3 {
		begun := time.Now()
		if plainInterferenceMW(l) > 0 {
			least = min(least, time.Since(begun))
		}
	}
	return least
}

func plainInterferenceMW(l *layout.Layout) (totalMW float64) {
	grid := radio.NewGrid(l)
	for cell := range grid.Cells() {
		if grid.Rule(cell).Dropped {
			continue
		}
		p, strongestMW := grid.Point(cell), 0.0
		for j := range l.APs {
			ap := &l.APs[j]
			dx, dy, dz := p.X-ap.X, p.Y-ap.Y, l.Client.Height-ap.Height
			rxDBm := ap.MaxPowerDBm + ap.GainDB + l.Client.GainDB - l.Propagation.MarginDB() -
				l.Propagation.PathLossDB(math.Sqrt(dx*dx+dy*dy+dz*dz))
			for k := range l.Obstacles {
				o, inside := &l.Obstacles[k], interval{0, 1}
				if inside.clip(o.X-ap.X, o.Width, dx) && inside.clip(o.Y-ap.Y, o.Depth, dy) && inside.clip(-ap.Height, o.Height, dz) {
					rxDBm -= o.LossDB
				}
			}
			rxMW := math.Pow(10, rxDBm/10)
			totalMW, strongestMW = totalMW+rxMW, max(strongestMW, rxMW)
		}
		totalMW -= strongestMW
	}
	return totalMW
}

type interval struct{ enter, leave float64 }

// clip keeps the part of a ray that lies in a slab, and reports whether any is left.
func (in *interval) clip(from, size, step float64) bool {
	a, b := (from+geometry.Tolerance)/step, (from+size-geometry.Tolerance)/step
	in.enter, in.leave = max(in.enter, min(a, b)), min(in.leave, max(a, b))
	return in.enter <= in.leave
}
