package radio

import (
	"math"
	"slices"

	"tpcd/internal/layout"
)

// Tally counts the points of a floor or of a zone.
type Tally struct {
	Points    int
	Reachable int // hear an AP at full power
	Thin      int // reachable, but by fewer APs than the redundancy asks
	Covered   int
}

// Ratio returns covered / points, and 1 where there is no point to cover.
func (t Tally) Ratio() float64 {
	if t.Points == 0 {
		return 1
	}
	return float64(t.Covered) / float64(t.Points)
}

// Coverage is how much of a floor some settings cover.
type Coverage struct {
	Tally
	Wanted         int     // the points that the target asks for
	Required       int     // Wanted, or Reachable if that is less
	CriticalMissed int     // reachable points of critical zones that are not covered
	Zones          []Tally // one for each zone of the layout

	bands []Coverage // if the counts are sums over these
}

// Feasible reports whether the settings cover all that they must (Eq. 13).
func (c Coverage) Feasible() bool { return c.Enough() && c.CriticalMissed == 0 }

// Enough reports whether the required number of points is covered, in every band.
func (c Coverage) Enough() bool {
	return c.Covered >= c.Required && !slices.ContainsFunc(c.bands, func(b Coverage) bool { return !b.Enough() })
}

// TargetMet reports whether as many points are covered as the target asks, in every band.
func (c Coverage) TargetMet() bool {
	return c.Covered >= c.Wanted && !slices.ContainsFunc(c.bands, func(b Coverage) bool { return !b.TargetMet() })
}

// Status is what becomes of a cell under some settings.
type Status uint8

// A point that is Uncovered or Unreachable is part of a hole.
const (
	Dropped     Status = iota // not a point
	Covered                   // hears all the APs that it needs
	Uncovered                 // more power would cover it
	Unreachable               // no allowed setting covers it
)

// Coverage counts what the settings cover, exactly. They are in the order of the
// layout's APs, and may be powers that it does not allow.
func (t *Tables) Coverage(settings []layout.Setting) Coverage {
	if t.stack != nil {
		return t.stack.coverage(settings)
	}
	c := t.asked
	c.Zones = slices.Clone(c.Zones)
	for cell, heard := range t.Heard(settings) {
		switch rule := t.grid.Rule(cell); t.status(cell, heard) {
		case Covered:
			c.Covered++
			if rule.Zone >= 0 {
				c.Zones[rule.Zone].Covered++
			}
		case Uncovered:
			if rule.Critical {
				c.CriticalMissed++
			}
		case Dropped, Unreachable:
		}
	}
	return c
}

// Statuses returns the status of each cell under the settings.
func (t *Tables) Statuses(settings []layout.Setting) []Status { return t.statuses(t.Heard(settings)) }

func (t *Tables) statuses(heard []uint16) []Status {
	statuses := make([]Status, len(heard))
	for cell := range statuses {
		statuses[cell] = t.status(cell, heard[cell])
	}
	return statuses
}

func (t *Tables) status(cell int, heard uint16) Status {
	switch need := t.needs[cell]; {
	case need > 0 && heard >= need:
		return Covered
	case need > 0:
		return Uncovered
	case t.grid.Rule(cell).Dropped:
		return Dropped
	default:
		return Unreachable
	}
}

// findNeeds settles what can be asked of each point: the paper's best effort.
func (t *Tables) findNeeds() {
	l := t.Layout()
	t.needs = t.Heard(l.FullPower())
	t.asked = Coverage{Zones: make([]Tally, len(l.Zones))}
	for cell, heard := range t.needs {
		rule := t.grid.Rule(cell)
		if rule.Dropped {
			continue
		}
		t.needs[cell] = uint16(min(int(heard), rule.Redundancy))
		t.asked.add(int(heard), rule.Redundancy)
		if rule.Zone >= 0 {
			t.asked.Zones[rule.Zone].add(int(heard), rule.Redundancy)
		}
	}
	t.asked.Wanted = int(math.Ceil(l.Coverage.Target*float64(t.asked.Points) - 1e-9))
	t.asked.Required = min(t.asked.Wanted, t.asked.Reachable)
}

func (t *Tally) add(heardAtFullPower, redundancy int) {
	t.Points++
	if heardAtFullPower > 0 {
		t.Reachable++
		if heardAtFullPower < redundancy {
			t.Thin++
		}
	}
}

// Spare returns how many reachable points a feasible plan may leave uncovered.
func (t *Tables) Spare() int { return t.asked.Reachable - t.asked.Required }
