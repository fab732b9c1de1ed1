package radio

import (
	"math"

	"tpcd/internal/layout/geometry"
)

// Limits is a set of the rules that keep a point from hearing an AP whose signal
// is strong enough. They do not change the interference.
type Limits uint8

// The link limits.
const (
	ClientPower Limits = 1 << iota // the AP must hear the client too
	MaxDistance

	allLimits = ClientPower | MaxDistance
)

// Keys names the limits as a layout does.
func (l Limits) Keys() (keys []string) {
	if l&ClientPower != 0 {
		keys = append(keys, "client.power_dbm")
	}
	if l&MaxDistance != 0 {
		keys = append(keys, "max_distance_m")
	}
	return keys
}

// Hears reports whether a point with this rule can use an AP that sends powerDBm.
func (r *Rule) Hears(link Link, powerDBm float64) bool {
	return Hears(link.RxDBm(powerDBm), r.ThresholdDBm) && r.Breaks(link) == 0
}

// Breaks returns the limits that rule a link out, whatever the AP sends.
func (r *Rule) Breaks(link Link) (broken Limits) {
	if !Hears(link.RxDBm(r.ClientPowerDBm), r.ThresholdDBm) {
		broken |= ClientPower
	}
	if r.tooFar(link.FloorDistance) {
		broken |= MaxDistance
	}
	return broken
}

func (r *Rule) tooFar(floorDistance float64) bool {
	return floorDistance > r.MaxDistanceM+geometry.Tolerance
}

// usableDBm returns the weaker direction of a link under some of the limits, or
// −Inf if it is too long.
func (r *Rule) usableDBm(link Link, powerDBm float64, limits Limits) float64 {
	if limits&MaxDistance != 0 && r.tooFar(link.FloorDistance) {
		return math.Inf(-1)
	}
	if limits&ClientPower != 0 {
		powerDBm = min(powerDBm, r.ClientPowerDBm)
	}
	return link.RxDBm(powerDBm)
}

func (r *Rule) limited() bool {
	return !r.Dropped && !(math.IsInf(r.ClientPowerDBm, 1) && math.IsInf(r.MaxDistanceM, 1))
}

// limit marks the links of a strip that break a limit as unheard.
func (tr *tracer) limit(strip Strip) {
	t := tr.tables
	clientMW, first := MW(t.grid.rules[siteRule].ClientPowerDBm), strip.FirstCell%t.grid.Columns
	for i, least := range strip.LeastLevels {
		if least == Unheard {
			continue
		}
		rule, uplinkMW := t.grid.Rule(strip.FirstCell+i), clientMW*float64(strip.Gains[i])
		switch dx := tr.beam.dx(first + i); {
		case rule.tooFar(math.Sqrt(dx*dx + tr.beam.dy*tr.beam.dy)), uplinkMW < rule.thresholdMW*(1-tr.tolerance):
			strip.LeastLevels[i] = Unheard
		case uplinkMW < rule.thresholdMW*(1+tr.tolerance) && rule.Breaks(t.model.Link(tr.ap, t.grid.Point(strip.FirstCell+i))) != 0:
			strip.LeastLevels[i] = Unheard
		}
	}
}
