package report

import (
	"maps"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func TestReasonsNameTheAreaThatChangesHands(t *testing.T) {
	// Along a corridor of 101 points, an AP reaches 10 m at 0 dBm, 31 m at 10 dBm and 100 m at 20 dBm.
	radio := layout.Radio{MaxPowerDBm: 20, PowerStepDB: 10}
	tables := testfloor.Tables(t, &layout.Layout{
		Area: layout.Area{Width: 100, Depth: 0.5, Grid: 1}, Propagation: layout.Propagation{PL0DB: 40, Exponent: 2},
		Client: layout.Client{ThresholdDBm: -60.01}, Coverage: layout.Coverage{Target: 1, Redundancy: 1},
		APs:   []layout.AP{{Name: "west", Radio: radio}, {Name: "east", X: 100, Radio: radio}},
		Zones: []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 80, Width: 5, Depth: 1}, Critical: true}},
	})
	at := func(west, east float64) []layout.Setting {
		return []layout.Setting{{On: west >= 0, PowerDBm: max(west, 0)}, {On: east >= 0, PowerDBm: max(east, 0)}}
	}
	const off = -1
	for _, c := range []struct {
		from, to []layout.Setting
		want     map[string]string
	}{
		{at(20, 0), at(10, 10), map[string]string{
			"west": "It leaves 32 m² to east, and leaves 37 m² uncovered.",
			"east": "It now covers 21 m² near x = 79, y = 0, which would be a hole without it. That includes part of the critical zone dock.",
		}},
		{at(20, off), at(20, 0), map[string]string{"east": "It covers 11 m² more, which other APs cover too."}},
		{at(20, 10), at(20, off), map[string]string{"east": "It leaves 32 m² to west."}},
	} {
		if got, err := Reasons(t.Context(), tables, c.from, c.to); err != nil || !maps.Equal(got, c.want) {
			t.Errorf("from %v to %v: %q, %v", c.from, c.to, got, err)
		}
	}
}
