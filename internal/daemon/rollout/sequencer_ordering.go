package rollout

import (
	"cmp"
	"context"
	"slices"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/optimizer/steps"
	"tpcd/internal/report"
	"tpcd/internal/wlan"
)

// Ordering is a request to find the steps of a change.
type Ordering struct {
	floor *Floor // nil for a restore without any layout
	aims  []aim
	terms
}

// terms say how much of a change may be made now.
type terms struct {
	scope      scope
	byHand     bool
	blackout   bool
	noLowering Reason // why a plan may lower nothing, if so
	protect    config.Interruptions
	accepted   darkness
	seed       uint64
}

// still reports whether steps for these terms hold under later ones. They use up the darkness that was accepted.
func (t terms) still(later terms) bool {
	if later.accepted.less(t.accepted) == (darkness{}) {
		later.accepted = t.accepted
	}
	return later == t
}

// scope is the part of a job that may be written. Each includes those after it.
type scope int

const (
	wholeJob     scope = iota
	holesAndCaps       // outside the maintenance windows
	holesOnly          // while a newer layout is on its way
	bridgesOnly        // while the job waits for approval, or there is none
)

// Order is the answer to an Ordering.
type Order struct {
	steps   []steps.Step
	rollout *report.Rollout
	// polls has for each step the APs whose readings it depends on.
	polls [][]int
	held  []int  // APs whose lowering could open a hole
	waits Reason // for what has been left out, if anything
}

// Run finds the steps. It takes up to seconds on the largest floors.
func (o *Ordering) Run(ctx context.Context) (*Order, error) {
	if o.floor == nil {
		return o.blindly(), nil
	}
	order := &Order{}
	radios, urgent := o.permitted(order)
	order.held = o.holdUnsafe(radios)
	found, err := o.find(ctx, radios)
	if err == nil && o.protected(darknessOf(found...)) > o.protected(o.accepted) {
		found, err = o.avoidDarkness(ctx, order, radios, urgent, found)
	}
	if err != nil {
		return nil, err
	}
	order.steps, order.rollout = found, report.NewRollout(o.floor.Tables, o.names(), found)
	order.polls = o.polls(found)
	return order, nil
}

func (o *Ordering) names() []string {
	names := make([]string, len(o.aims))
	for k, a := range o.aims {
		names[k] = a.name
	}
	return names
}

// permitted returns the radios with the part of the change that the terms allow,
// and says of each whether its change is urgent: one that does more than save interference.
func (o *Ordering) permitted(order *Order) (radios []steps.Radio, urgent []bool) {
	closesAHole := o.closingHoles()
	forACap := o.makingUpForCaps()
	for k, a := range o.aims {
		r := steps.Radio{From: a.now, To: a.goal(), Device: a.device, Silence: a.silence, Restarting: a.restarting, Rewrite: a.writable && a.rewrite}
		if a.asBridge && a.writable && o.scope < bridgesOnly && !o.blackout && o.noLowering == "" {
			r.Bridge = a.most
		}
		needed := closesAHole[k] && o.scope <= holesOnly || forACap[k] && o.scope <= holesAndCaps
		if a.writable && !needed && o.scope > wholeJob && r.To != a.fallback() {
			if r.To = a.fallback(); o.scope == holesAndCaps {
				order.waits = ReasonWindow
			}
		}
		if o.noLowering != "" && r.To.Below(r.From) {
			least := r.From
			if !o.blackout { // tpcd's own bridges are nobody else's concern
				least = a.fallback()
			}
			if r.To.Below(least) {
				r.To, order.waits = least, cmp.Or(order.waits, o.noLowering)
			}
		}
		radios, urgent = append(radios, r), append(urgent, needed || a.bridged)
	}
	return radios, urgent
}

// find returns the steps for some radios.
func (o *Ordering) find(ctx context.Context, radios []steps.Radio) ([]steps.Step, error) {
	found, err := steps.Find(ctx, o.floor.Tables, radios, o.seed)
	if err != nil {
		return nil, err
	}
	radios = slices.Clone(radios)
	found = o.retriesAlone(o.keepNeededBridges(radios, found))
	steps.Assess(o.floor.Tables, radios, found)
	return found, nil
}

// retriesAlone gives a second try a step of its own, so that nothing else has
// changed if it fails again, and an error cannot be that of the device's other radio.
func (o *Ordering) retriesAlone(found []steps.Step) (split []steps.Step) {
	for _, step := range found {
		// For each radio of a device: the raises that are tried again. Then the rest.
		var parts [2 * wlan.MaxRadios][]steps.Write
		retries := map[int]int{}
		for _, w := range step.Writes {
			a, part := o.aims[w.AP], wlan.MaxRadios
			if a.retry {
				if a.now.Below(w.Setting) {
					part = 0
				}
				part += min(retries[a.device], wlan.MaxRadios-1)
				retries[a.device]++
			}
			parts[part] = append(parts[part], w)
		}
		for _, writes := range parts {
			if writes != nil {
				split = append(split, steps.Step{Writes: writes, Urgent: step.Urgent})
			}
		}
	}
	return split
}

// polls returns for each step the APs that have to be polled just before it. A
// lowering depends on the whole floor, a restart on the neighbours, and any write
// on its own AP: on one that was turned up by hand since, a raise could be a lowering.
func (o *Ordering) polls(found []steps.Step) (polls [][]int) {
	now := o.settings(func(a aim) layout.Setting { return a.now })
	for _, step := range found {
		written, lowers := map[int]bool{}, false
		for _, w := range step.Writes {
			written[o.aims[w.AP].device], lowers = true, lowers || w.Setting.Below(now[w.AP])
			now[w.AP] = w.Setting
		}
		near := func(int) bool { return true }
		if !lowers {
			near = o.neighbours(written)
		}
		var aps []int
		for k, a := range o.aims {
			if written[a.device] || near(k) {
				aps = append(aps, k)
			}
		}
		polls = append(polls, aps)
	}
	return polls
}

// neighbours tells which APs could serve a point of some devices that restart.
func (o *Ordering) neighbours(devices map[int]bool) func(ap int) bool {
	t, onFloor := o.floor.Tables, o.aims[:len(o.floor.Layout.APs)]
	served := make([]bool, t.Grid().Cells())
	var bounds []geometry.Box
	for k, a := range onFloor {
		if devices[a.device] && a.silence > 0 {
			bounds = append(bounds, t.Bounds(k, a.now.Max(a.most)))
			for cell := range t.Hearing(k, a.now.Max(a.most)) {
				served[cell] = true
			}
		}
	}
	return func(k int) bool {
		most := o.aims[k].now.Max(o.aims[k].most)
		return k < len(onFloor) && slices.ContainsFunc(bounds, t.Bounds(k, most).Overlaps) && o.reaches(k, most, layout.Setting{}, served)
	}
}

// blindly orders a restore without a layout: the raises first, and one AP at a time.
func (o *Ordering) blindly() *Order {
	order := &Order{}
	short := o.blackout || o.short(0)
	for _, raising := range []bool{true, false} {
		for k, a := range o.aims {
			switch {
			case !a.pending() || a.goal().Below(a.now) == raising:
			case !raising && short:
				order.held = append(order.held, k)
			default:
				order.steps = append(order.steps, steps.Step{Writes: []steps.Write{{AP: k, Setting: a.goal()}}, Duration: a.silence})
				order.polls = append(order.polls, []int{k})
			}
		}
	}
	order.rollout = report.NewRollout(nil, o.names(), order.steps)
	return order
}
