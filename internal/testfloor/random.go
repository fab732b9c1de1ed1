package testfloor

import (
	"fmt"
	"math"
	"math/rand/v2"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// Size says how large a random floor is.
type Size struct {
	Width, Depth          float64
	APs, Obstacles, Zones int
}

func oneOf[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// length is mostly a whole number, so that rays often graze faces and corners.
func length(rng *rand.Rand, most float64) float64 {
	if rng.IntN(4) == 0 {
		return rng.Float64() * most
	}
	return math.Round(rng.Float64() * most)
}

// Random returns a floor that uses every feature of the model.
func Random(rng *rand.Rand, size Size) *layout.Layout {
	l := &layout.Layout{
		Name: "Random floor",
		Area: layout.Area{
			X: oneOf(rng, 0, 0, -12.0, 500_000.5), Y: oneOf(rng, 0, 0, 7.0),
			Width: size.Width, Depth: size.Depth, Grid: oneOf(rng, 1, 1, 2, 1.3),
		},
		Propagation: layout.Propagation{PL0DB: 39.87, Exponent: oneOf(rng, 1.78, 2, 2.6), ShadowingMarginDB: 7, FadingMarginDB: 5},
		Client:      layout.Client{Height: oneOf(rng, 1.4, 2), GainDB: 2.15, ThresholdDBm: -68},
		Coverage:    layout.Coverage{Target: oneOf(rng, 1, 1, 0.97, 0.8), Redundancy: oneOf(rng, 1, 1, 2)},
		APDefaults:  layout.Radio{Height: 2, GainDB: 3, MinPowerDBm: -5, MaxPowerDBm: 7, PowerStepDB: 3, State: layout.StateAuto},
	}
	for j := range size.APs {
		l.APs = append(l.APs, RandomAP(rng, l, fmt.Sprint("ap-", j+1)))
	}
	for k := range size.Obstacles {
		l.Obstacles = append(l.Obstacles, RandomObstacle(rng, l.Area, fmt.Sprint("rack-", k+1)))
	}
	for z := range size.Zones {
		l.Zones = append(l.Zones, RandomZone(rng, l.Area, fmt.Sprint("zone-", z+1)))
	}
	return l
}

// RandomAP returns an AP that differs from the layout's defaults.
func RandomAP(rng *rand.Rand, l *layout.Layout, name string) layout.AP {
	ap := layout.AP{Name: name, X: l.Area.X + length(rng, l.Area.Width), Y: l.Area.Y + length(rng, l.Area.Depth), Radio: l.APDefaults}
	ap.Height = oneOf(rng, 1, 2, 2, 4, 10.5)
	ap.AttenuationDB = oneOf(rng, 0, 0, 2.5)
	ap.MinPowerDBm = oneOf(rng, -5, -5, -5, 1, ap.MaxPowerDBm)
	if rng.IntN(5) == 0 {
		ap.State = oneOf(rng, layout.StateOn, layout.StateOff)
	}
	return ap
}

// RandomObstacle returns a rack, a machine, a mezzanine or block storage.
func RandomObstacle(rng *rand.Rand, area layout.Area, name string) layout.Obstacle {
	o := layout.Obstacle{Name: name, Shape: randomShape(rng, area), Height: oneOf(rng, 0.9, 1.4, 2, 4, 9), LossDB: oneOf(rng, 3, 7.37)}
	switch rng.IntN(6) {
	case 0:
		o.Base, o.Height = o.Height, o.Height+oneOf(rng, 0.3, 2)
	case 1:
		o.LossDB, o.LossDBPerM, o.Walkable = oneOf(rng, 0.0, 1), 0.45, rng.IntN(2) == 0
	}
	return o
}

// RandomZone returns a zone that is ignored or has rules of its own.
func RandomZone(rng *rand.Rand, area layout.Area, name string) layout.Zone {
	zone := layout.Zone{Name: name, Shape: randomShape(rng, area), Ignore: rng.IntN(4) == 0}
	if !zone.Ignore {
		zone.Critical, zone.ThresholdDBm, zone.Redundancy = rng.IntN(2) == 0, oneOf(rng, 0.0, -62, -72), rng.IntN(3)
	}
	return zone
}

func randomShape(rng *rand.Rand, area layout.Area) layout.Shape {
	x, y := area.X+length(rng, area.Width)-2, area.Y+length(rng, area.Depth)-2
	w, d := 2+length(rng, 16), 2+length(rng, 6)
	at := func(dx, dy float64) geometry.Point { return geometry.Point{X: x + dx, Y: y + dy} }
	switch rng.IntN(6) {
	case 0: // a U, which a ray can enter twice
		return layout.Shape{Polygon: geometry.Polygon{
			at(0, 0), at(w+1, 0), at(w+1, d), at(w, d), at(w, 1), at(1, 1), at(1, d), at(0, d),
		}}
	case 1: // clockwise, and with a corner that does not turn
		return layout.Shape{Polygon: geometry.Polygon{at(0, 0), at(0, 1), at(0, d), at(w, 0)}}
	case 2:
		return layout.Shape{X: x, Y: y, Width: w, Depth: d, RotationDeg: oneOf(rng, 90, 180, 45, 27, -113.5)}
	default:
		return layout.Shape{X: x, Y: y, Width: w, Depth: d}
	}
}

// RandomSettings returns settings that the layout allows.
func RandomSettings(rng *rand.Rand, l *layout.Layout) []layout.Setting {
	settings := make([]layout.Setting, len(l.APs))
	for j, ap := range l.APs {
		settings[j] = ap.Setting(ap.BottomLevel() + layout.Level(rng.IntN(int(ap.TopLevel()-ap.BottomLevel())+1)))
	}
	return settings
}
