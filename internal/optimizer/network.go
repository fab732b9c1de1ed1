package optimizer

import (
	"cmp"
	"math/bits"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// plan is a level for each AP: the paper's solution encoding (section 3.2).
type plan []int

// on returns how many APs are on.
func (p plan) on() (aps int) {
	for _, level := range p {
		aps += min(level, 1)
	}
	return aps
}

// differences returns the APs of a that have another level in b.
func differences(a, b plan) []int {
	var aps []int
	for j := range a {
		if a[j] != b[j] {
			aps = append(aps, j)
		}
	}
	return aps
}

// transmitter is an AP as the search sees it.
type transmitter struct {
	index       int // in the layout
	at          geometry.Point
	bottom, top int
	powerMW     []float64 // for each level
	totalGain   float64
	strips      []radio.Strip
}

// network is what every method needs to know of a floor, or of a part of it.
type network struct {
	tables *radio.Tables
	aps    []transmitter
	// A slot numbers a level of an AP: ap<<levelBits + level.
	levelBits uint
	spare     int64 // how many of its points may be given up

	// Both are nil for a whole floor.
	cells []bool           // those of the part
	base  []layout.Setting // what the APs outside it send
}

func newNetwork(t *radio.Tables) *network {
	s := &network{tables: t, spare: int64(t.Spare())}
	for j, ap := range t.Layout().APs {
		tx := transmitter{
			index: j, at: ap.Position(), bottom: int(ap.BottomLevel()), top: int(ap.TopLevel()),
			totalGain: t.TotalGain(j), strips: t.Strips(j),
		}
		tx.powerMW = make([]float64, tx.top+1)
		for level := 1; level <= tx.top; level++ {
			tx.powerMW[level] = radio.MW(ap.Setting(layout.Level(level)).PowerDBm)
		}
		s.aps = append(s.aps, tx)
		s.levelBits = max(s.levelBits, uint(bits.Len(uint(tx.top))))
	}
	return s
}

func (s *network) slots() int               { return len(s.aps) << s.levelBits }
func (s *network) slot(ap, level int) int32 { return int32(ap<<(s.levelBits%32) + level) }
func (s *network) apOf(slot int32) int      { return int(slot >> (s.levelBits % 32)) }
func (s *network) levelOf(slot int32) int   { return int(slot) & (1<<(s.levelBits%32) - 1) }

// powers returns those of the levels up to the top one.
func (tx *transmitter) powers() []float64 { return tx.powerMW[:tx.top+1] }

func (tx *transmitter) pinned() bool { return tx.bottom == tx.top }

func (s *network) fullPower() plan {
	p := make(plan, len(s.aps))
	for j, ap := range s.aps {
		p[j] = ap.top
	}
	return p
}

// nearest returns the APs in the order of their distance from something.
func (s *network) nearest(distance func(at geometry.Point) float64) []int {
	distances, aps := make([]float64, len(s.aps)), make([]int, len(s.aps))
	for j, ap := range s.aps {
		distances[j], aps[j] = distance(ap.at), j
	}
	slices.SortStableFunc(aps, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	return aps
}

// nearestPlan returns the allowed levels nearest to some settings.
func (s *network) nearestPlan(settings []layout.Setting) plan {
	p := make(plan, len(s.aps))
	for j, tx := range s.aps {
		level, _ := s.tables.Layout().APs[tx.index].Level(settings[tx.index])
		p[j] = min(max(int(level), tx.bottom), tx.top)
	}
	return p
}

// settings returns those of all the layout's APs.
func (s *network) settings(p plan) []layout.Setting {
	aps := s.tables.Layout().APs
	settings := make([]layout.Setting, len(aps))
	copy(settings, s.base)
	for j, tx := range s.aps {
		settings[tx.index] = aps[tx.index].Setting(layout.Level(p[j]))
	}
	return settings
}

// cellsPerAP is each AP's share of the floor.
func (s *network) cellsPerAP() float64 {
	return float64(s.tables.Grid().Cells()) / float64(len(s.tables.Layout().APs))
}
