package radio

import (
	"cmp"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// receiver finds the strongest signals at single points. It is for one goroutine.
type receiver struct {
	tables   *Tables
	settings []layout.Setting
	senders  []sender
	ifClear  []signal // scratch
}

// sender is an AP that is on.
type sender struct {
	ap                        int
	at                        geometry.Point
	squaredRise, atOneMetreMW float64
}

// signal is what a point receives from an AP.
type signal struct {
	ap int // −1 for none
	mW float64
}

func (t *Tables) newReceiver(settings []layout.Setting) receiver {
	r, l := receiver{tables: t, settings: settings, ifClear: make([]signal, len(settings))}, t.Layout()
	for j, setting := range settings {
		if ap := l.APs[j]; setting.On {
			rise := ap.Height - l.Client.Height
			r.senders = append(r.senders, sender{j, ap.Position(), rise * rise, MW(setting.PowerDBm) * t.model.gainAtOneMetre(ap)})
		}
	}
	return r
}

// nthStrongest returns the n-th strongest signal that some limits leave a cell. It
// follows only the links that would count if their path were clear.
func (r receiver) nthStrongest(cell, n int, limits Limits) signal {
	t := r.tables
	rule, client, candidates := t.grid.Rule(cell), t.grid.Point(cell), r.ifClear[:0]
	for _, s := range r.senders {
		if step := s.at.Sub(client); limits&MaxDistance == 0 || !rule.tooFar(s.at.Distance(client)) {
			candidates = append(candidates, signal{s.ap, s.atOneMetreMW * t.falloff.at(step.Dot(step)+s.squaredRise)})
		}
	}
	strongest := slices.Repeat([]signal{{ap: -1}}, n) // weakest first
	for {
		left, next := candidates[:0], 0
		for _, c := range candidates {
			if c.mW > strongest[0].mW {
				if left = append(left, c); c.mW > left[next].mW {
					next = len(left) - 1
				}
			}
		}
		if candidates = left; len(left) == 0 {
			return strongest[0]
		}
		ap := left[next].ap
		left[next].mW = 0
		mW := MW(rule.usableDBm(t.model.Link(t.Layout().APs[ap], client), r.settings[ap].PowerDBm, limits))
		if mW > strongest[0].mW*sameSignal {
			strongest[0] = signal{ap, mW}
			slices.SortFunc(strongest, func(a, b signal) int { return cmp.Compare(a.mW, b.mW) })
		}
	}
}
