package rollout

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

const (
	// sizeMemory is how long a replaced layout still counts as the measure, so
	// that a floor cannot be emptied in small steps.
	sizeMemory = 24 * time.Hour

	// Small floors lose "most" of something in everyday edits.
	fewestAPsGone       = 2
	fewestObstaclesGone = 3
	leastRequiredShare  = 0.75
)

// size is what a truncated or mistaken layout has less of.
type size struct {
	APs        int     `json:"aps"` // that may be on
	Obstacles  int     `json:"obstacles"`
	RequiredM2 float64 `json:"required_m2"`
}

func sizeOf(t *radio.Tables) size {
	l := t.Layout()
	s := size{Obstacles: len(l.Obstacles), RequiredM2: float64(t.Coverage(nil).Required) * l.Area.Grid * l.Area.Grid}
	for _, ap := range l.APs {
		if ap.State != layout.StateOff {
			s.APs++
		}
	}
	return s
}

func (s size) atLeast(other size) size {
	return size{max(s.APs, other.APs), max(s.Obstacles, other.Obstacles), max(s.RequiredM2, other.RequiredM2)}
}

// suspicion says what is so much less than before that a person should look, or returns "".
func (s size) suspicion(before size) string {
	var signs []string
	if gone := before.APs - s.APs; gone > s.APs && gone >= fewestAPsGone {
		signs = append(signs, fmt.Sprintf("%d of %d APs are gone", gone, before.APs))
	}
	if gone := before.Obstacles - s.Obstacles; gone > s.Obstacles && gone >= fewestObstaclesGone {
		signs = append(signs, fmt.Sprintf("%d of %d obstacles are gone", gone, before.Obstacles))
	}
	if s.RequiredM2 < leastRequiredShare*before.RequiredM2 {
		signs = append(signs, fmt.Sprintf("the floor to cover fell from %.0f to %.0f m²", before.RequiredM2, s.RequiredM2))
	}
	return strings.Join(signs, ", ")
}

// pastSizes are those of the layouts that were recently in control.
type pastSizes []pastSize

type pastSize struct {
	size
	Replaced time.Time `json:"replaced"`
}

// with adds a size, and drops those that no longer matter.
func (p pastSizes) with(s size, now time.Time) pastSizes {
	kept := slices.DeleteFunc(slices.Clone(p), func(old pastSize) bool {
		return now.Sub(old.Replaced) > sizeMemory || s.atLeast(old.size) == s
	})
	return append(kept, pastSize{s, now})
}

// greatest returns the most of everything that was there recently.
func (p pastSizes) greatest(now time.Time) size {
	var most size
	for _, old := range p {
		if now.Sub(old.Replaced) <= sizeMemory {
			most = most.atLeast(old.size)
		}
	}
	return most
}
