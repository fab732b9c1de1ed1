package optimizer

import (
	"math/bits"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// plan is a level for each AP: the paper's solution encoding (section 3.2).
type plan []int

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
	at          geometry.Point
	bottom, top int
	powerMW     []float64 // for each level
	totalGain   float64
}

// network is what every method needs to know of the APs.
type network struct {
	tables *radio.Tables
	aps    []transmitter
	// A slot numbers a level of an AP: ap<<levelBits + level.
	levelBits uint
}

func newNetwork(t *radio.Tables) *network {
	s := &network{tables: t}
	for j, ap := range t.Layout().APs {
		tx := transmitter{at: ap.Position(), bottom: int(ap.BottomLevel()), top: int(ap.TopLevel()), totalGain: t.TotalGain(j)}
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
func (s *network) slot(ap, level int) int32 { return int32(ap<<s.levelBits + level) }
func (s *network) apOf(slot int32) int      { return int(slot >> s.levelBits) }
func (s *network) levelOf(slot int32) int   { return int(slot) & (1<<s.levelBits - 1) }

func (s *network) fullPower() plan {
	p := make(plan, len(s.aps))
	for j, ap := range s.aps {
		p[j] = ap.top
	}
	return p
}

// nearestPlan returns the allowed levels nearest to some settings.
func (s *network) nearestPlan(settings []layout.Setting) plan {
	p := make(plan, len(s.aps))
	for j, ap := range s.tables.Layout().APs {
		level, _ := ap.Level(settings[j])
		p[j] = int(level)
	}
	return p
}

func (s *network) settings(p plan) []layout.Setting {
	settings := make([]layout.Setting, len(p))
	for j, ap := range s.tables.Layout().APs {
		settings[j] = ap.Setting(layout.Level(p[j]))
	}
	return settings
}
