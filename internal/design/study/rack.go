package study

import (
	"fmt"
	"math"
	"math/rand/v2"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Rack is the obstacle that a study adds to a floor.
type Rack struct {
	Length, Width, Height float64
	LossDB                float64
}

// PaperRack is the rack of the paper's Table 3.
func PaperRack() Rack { return Rack{Length: 20, Width: 3, Height: 9, LossDB: 7.37} }

func (r Rack) String() string {
	return fmt.Sprintf("%g × %g × %g m and %g dB", r.Length, r.Width, r.Height, r.LossDB)
}

func (r Rack) validate() error {
	if !(min(r.Length, r.Width, r.Height) > 0 && r.LossDB >= 0) || math.IsInf(r.Length+r.Width+r.Height+r.LossDB, 0) {
		return fmt.Errorf("a rack of %v is impossible: its sizes must be above 0, and its loss at least 0", r)
	}
	return nil
}

// directions returns the rack along x and along y, at the area's origin.
func (r Rack) directions(area layout.Area) (alongX, alongY layout.Obstacle) {
	alongX = layout.Obstacle{Shape: layout.Shape{X: area.X, Y: area.Y, Width: r.Length, Depth: r.Width}, Height: r.Height, LossDB: r.LossDB}
	alongY = alongX
	alongY.Width, alongY.Depth = r.Width, r.Length
	return alongX, alongY
}

// leeway returns how far a rack at the origin can move and stay within the area.
func leeway(rack layout.Obstacle, area layout.Area) (room geometry.Point, fits bool) {
	room = geometry.Point{X: area.Width - rack.Width, Y: area.Depth - rack.Depth}
	return room, min(room.X, room.Y) >= 0
}

func (r Rack) checkFit(area layout.Area) error {
	if min(r.Length, r.Width) > min(area.Width, area.Depth) || max(r.Length, r.Width) > max(area.Width, area.Depth) {
		return fmt.Errorf("a rack of %g × %g m does not fit on a floor of %g × %g m; choose a smaller one with --rack-length and --rack-width",
			r.Length, r.Width, area.Width, area.Depth)
	}
	return nil
}

// anywhere draws a direction and a position uniformly (section 5.1). The rack
// must fit the area in one direction at least.
func (r Rack) anywhere(area layout.Area, rng *rand.Rand) layout.Obstacle {
	for {
		rack, turned := r.directions(area)
		if rng.IntN(2) == 1 {
			rack = turned
		}
		if room, fits := leeway(rack, area); fits {
			rack.X += rng.Float64() * room.X
			rack.Y += rng.Float64() * room.Y
			return rack
		}
	}
}
