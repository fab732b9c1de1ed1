package steps

import (
	"context"
	"iter"
	"math/rand/v2"
	"slices"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Radio is one AP of a floor, and what a change asks of it.
type Radio struct {
	From, To layout.Setting
	// Bridge is the most that it may send for the duration. At or below From and
	// To, it is no bridge.
	Bridge layout.Setting
	// Device numbers what restarts together. It is below the number of radios.
	Device int
	// Silence is how long it sends nothing after a write to its device.
	Silence time.Duration
	// Restarting says that it is silent now, and will come back at From.
	Restarting bool
	// Rewrite asks for a write even if it is to send as before.
	Rewrite bool
}

// Write is a setting for one AP, by its index in the layout.
type Write struct {
	AP      int
	Setting layout.Setting
	Bridge  bool // only for the duration
}

// Step is writes that can be made together.
type Step struct {
	Writes []Write // in the layout's order
	// Urgent steps close a hole, and count on no radio that is restarting.
	Urgent   bool
	Duration time.Duration // until the last radio sends again
	Dark     []Outage
}

// Outage is the kept cells that hear nothing until one AP is back.
type Outage struct {
	AP        int
	Duration  time.Duration
	Cells     []int
	Critical  int // how many of them lie in a critical zone
	M2Seconds float64
}

// DarkPoints returns how many points the steps darken, summed over the steps.
func DarkPoints(steps ...Step) (all, critical int) {
	for _, step := range steps {
		for _, outage := range step.Dark {
			all, critical = all+len(outage.Cells), critical+outage.Critical
		}
	}
	return all, critical
}

// Find returns the steps that take the radios, which are in the layout's order,
// from From to To. Radios after the layout's last are heard nowhere. It fails
// only if ctx ends.
func Find(ctx context.Context, t *radio.Tables, radios []Radio, seed uint64) ([]Step, error) {
	radios = withNearBridges(floor{t}, radios)
	atOnce := closeHoles(floor{t}, radios, false)
	hasty, err := find(ctx, t, radios, seed, atOnce)
	if err != nil || len(hasty) == 0 || !hasty[0].Urgent || hasty[0].Dark == nil || anyRestarting(radios) {
		return hasty, err
	}
	// Closing a small hole must not open a large one that a bridge would prevent.
	patient := closeHoles(floor{t}, radios, true)
	if slices.EqualFunc(patient, atOnce, func(a, b Step) bool { return slices.Equal(a.Writes, b.Writes) }) {
		return hasty, nil
	}
	bridged, err := find(ctx, t, radios, seed, patient)
	if err != nil || !lessOutage(floor{t}, radios, bridged, hasty) {
		return hasty, err
	}
	return bridged, nil
}

// find adds to the steps that close the holes those that make the rest of the change.
func find(ctx context.Context, t *radio.Tables, radios []Radio, seed uint64, steps []Step) ([]Step, error) {
	rest := slices.Clone(radios)
	for _, step := range steps {
		for _, w := range step.Writes {
			rest[w.AP].From, rest[w.AP].Rewrite = w.Setting, false
		}
	}
	c := newChange(floor{t}, rest)
	rng := rand.New(rand.NewPCG(seed, 0x57e95))
	o := newOrder(c)
	if err := o.improve(ctx, rng); err != nil {
		return nil, err
	}
	s := pack(o, rng)
	s.simplify()
	steps = append(steps, s.steps()...)
	Assess(t, radios, steps)
	return joinFirstTwo(t, radios, steps), ctx.Err()
}

// joinFirstTwo lets the raises after an urgent step go with it, if that costs nothing.
func joinFirstTwo(t *radio.Tables, radios []Radio, steps []Step) []Step {
	if len(steps) < 2 || !steps[0].Urgent || steps[1].Dark != nil || anyRestarting(radios) {
		return steps
	}
	for _, w := range steps[1].Writes {
		again := slices.ContainsFunc(steps[0].Writes, func(first Write) bool { return radios[first.AP].Device == radios[w.AP].Device })
		if again || !radios[w.AP].From.Below(w.Setting) {
			return steps
		}
	}
	joined := slices.Clone(steps[1:])
	joined[0] = Step{Writes: slices.SortedFunc(slices.Values(slices.Concat(steps[0].Writes, steps[1].Writes)), byAP), Urgent: true}
	Assess(t, radios, joined[:1])
	apart, _ := DarkPoints(steps[0])
	if together, _ := DarkPoints(joined[0]); together > apart {
		return steps
	}
	return joined
}

func anyRestarting(radios []Radio) bool {
	return slices.ContainsFunc(radios, func(r Radio) bool { return r.Restarting })
}

func byAP(a, b Write) int { return a.AP - b.AP }

// floor is tables that also answer for the radios that are not on them.
type floor struct{ *radio.Tables }

func (f floor) Hearing(ap int, setting layout.Setting) iter.Seq[int] {
	if ap >= len(f.Layout().APs) {
		return func(func(int) bool) {}
	}
	return f.Tables.Hearing(ap, setting)
}

func (f floor) Heard(settings []layout.Setting) []uint16 {
	return f.Tables.Heard(settings[:len(f.Layout().APs)])
}

func (f floor) Dispensable(settings []layout.Setting) func(cell int) bool {
	return f.Tables.Dispensable(settings[:len(f.Layout().APs)])
}

func settings(radios []Radio, of func(Radio) layout.Setting) []layout.Setting {
	all := make([]layout.Setting, len(radios))
	for j, r := range radios {
		all[j] = of(r)
	}
	return all
}

func (r Radio) from() layout.Setting { return r.From }
func (r Radio) to() layout.Setting   { return r.To }

// peak returns the most that the radio sends during the change.
func (r Radio) peak(bridge bool) layout.Setting {
	if bridge {
		return r.From.Max(r.To).Max(r.Bridge)
	}
	return r.From.Max(r.To)
}

func (r Radio) changes() bool { return r.From != r.To || r.Rewrite }

func (r Radio) canBridge() bool { return r.peak(true) != r.peak(false) }

// devicesOf lists the radios of each device.
func devicesOf(radios []Radio) [][]int {
	devices := make([][]int, len(radios))
	for j, r := range radios {
		devices[r.Device] = append(devices[r.Device], j)
	}
	return devices
}
