package rollout

import (
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer/steps"
)

func (o *Ordering) settings(of func(aim) layout.Setting) []layout.Setting {
	settings := make([]layout.Setting, len(o.aims))
	for k, a := range o.aims {
		settings[k] = of(a)
	}
	return settings
}

// reliedOn returns the settings of the floor's APs, with those off that justify no lowering.
func (o *Ordering) reliedOn(of func(ap int) layout.Setting) []layout.Setting {
	settings := make([]layout.Setting, len(o.floor.Layout.APs))
	for k := range settings {
		if o.aims[k].relied {
			settings[k] = of(k)
		}
	}
	return settings
}

// reaches reports whether some marked cell hears an AP at one setting, and not at a lower one.
func (o *Ordering) reaches(ap int, higher, lower layout.Setting, marked []bool) bool {
	count := func(s layout.Setting) (n int) {
		for cell := range o.floor.Tables.Hearing(ap, s) {
			if marked[cell] {
				n++
			}
		}
		return n
	}
	return count(higher) > count(lower)
}

// closingHoles tells for each AP whether its raise gives a point an AP that it
// lacks, and that the layout cannot do without. An AP within its grace still counts.
func (o *Ordering) closingHoles() []bool {
	closes := make([]bool, len(o.aims))
	if !slices.ContainsFunc(o.aims, aim.raises) {
		return closes
	}
	t, now := o.floor.Tables, o.reliedOn(func(k int) layout.Setting { return o.aims[k].atWorst(o.aims[k].now) })
	for k := range now {
		now[k] = now[k].Max(o.aims[k].missed)
	}
	lacking, dispensable := make([]bool, t.Grid().Cells()), t.Dispensable(now)
	for cell, heard := range t.Heard(now) {
		lacking[cell] = int(heard) < t.Need(cell) && !dispensable(cell)
	}
	for k := range now {
		closes[k] = o.aims[k].raises() && o.reaches(k, o.aims[k].goal(), now[k], lacking)
	}
	return closes
}

// makingUpForCaps tells for each AP whether it has to come down to its cap, or
// goes up for points that such an AP gives up.
func (o *Ordering) makingUpForCaps() []bool {
	concerned, onFloor := make([]bool, len(o.aims)), len(o.floor.Layout.APs)
	var givenUp []bool
	for k, a := range o.aims {
		if concerned[k] = a.overCap && a.goal().Below(a.now); !concerned[k] || k >= onFloor {
			continue
		}
		if givenUp == nil {
			givenUp = make([]bool, o.floor.Tables.Grid().Cells())
		}
		kept := slices.Collect(o.floor.Tables.Hearing(k, a.goal()))
		for cell := range o.floor.Tables.Hearing(k, a.now) {
			if _, stays := slices.BinarySearch(kept, cell); !stays {
				givenUp[cell] = true
			}
		}
	}
	for k, a := range o.aims[:onFloor] {
		concerned[k] = concerned[k] || givenUp != nil && a.raises() && o.reaches(k, a.goal(), a.now, givenUp)
	}
	return concerned
}

// holdUnsafe takes the lowerings that could open a hole out of the radios, and returns their APs.
func (o *Ordering) holdUnsafe(radios []steps.Radio) []int {
	held := o.unsafe(radios, func(k int) layout.Setting { return radios[k].From.Max(radios[k].To) })
	for _, k := range held {
		radios[k].To = radios[k].From
	}
	return held
}

// keepNeededBridges leaves a bridge on if it has closed a hole that the target
// would open again, because some other AP is not as planned.
func (o *Ordering) keepNeededBridges(radios []steps.Radio, found []steps.Step) []steps.Step {
	bridges := map[int]layout.Setting{}
	for _, step := range found {
		for _, w := range step.Writes {
			if w.Bridge {
				bridges[w.AP] = w.Setting
			}
		}
	}
	if len(bridges) == 0 {
		return found
	}
	peak := func(k int) layout.Setting { return radios[k].From.Max(radios[k].To).Max(bridges[k]) }
	for _, k := range o.unsafe(radios, peak) {
		radios[k].To = peak(k)
		for i := range found {
			found[i].Writes = slices.DeleteFunc(found[i].Writes, func(w steps.Write) bool { return w.AP == k && w.Setting.Below(radios[k].To) })
		}
	}
	return found
}

// unsafe returns the APs whose way from a peak down to the radios' To could open a hole.
func (o *Ordering) unsafe(radios []steps.Radio, peak func(ap int) layout.Setting) (aps []int) {
	for k, r := range radios {
		if r.To.Below(peak(k)) {
			aps = append(aps, k)
		}
	}
	onFloor := len(o.floor.Layout.APs)
	// Nothing is known of what an AP off the floor covers.
	if len(aps) == 0 || o.byHand && (o.blackout || o.short(onFloor)) {
		return slices.DeleteFunc(aps, func(k int) bool { return !o.blackout && !radios[k].To.Below(radios[k].From) })
	}
	before, after := o.reliedOn(peak), o.reliedOn(func(k int) layout.Setting { return o.aims[k].atWorst(radios[k].To) })
	if !o.byHand && !o.short(0) {
		// A cap is the law. Once the neighbours have done what they can, coverage
		// that needs more than the cap is no reason to stay above it.
		for k := range before {
			if o.aims[k].overCap {
				before[k] = before[k].Min(o.aims[k].most).Max(after[k])
			}
		}
	}
	endangered := o.endangered(before, after)
	return slices.DeleteFunc(aps, func(k int) bool { return k >= onFloor || !o.reaches(k, before[k], after[k], endangered) })
}

// short reports whether the job needs an AP, from this one on, that will not be confirmed at its target.
func (o *Ordering) short(first int) bool {
	return slices.ContainsFunc(o.aims[first:], func(a aim) bool { return a.needed && (!a.relied || a.atWorst(a.goal()).Below(a.target)) })
}

// endangered marks the cells that would lose an AP that they need. Only a floor
// that still meets its target may give up points, and never critical ones. A
// point that hears fewer APs than its redundancy asks keeps all that it has.
//
// A rollback or restore may cover less than the layout asks, and must not cover
// less on the way than in the end.
func (o *Ordering) endangered(before, after []layout.Setting) []bool {
	t := o.floor.Tables
	var need func(cell int) int
	if o.byHand {
		inTheEnd := t.Heard(o.settings(func(a aim) layout.Setting { return a.target })[:len(after)])
		need = func(cell int) int { return min(int(inTheEnd[cell]), t.Grid().Rule(cell).Redundancy) }
	} else {
		dispensable := t.Dispensable(after)
		need = func(cell int) int {
			if dispensable(cell) {
				return 0
			}
			return t.Need(cell)
		}
	}
	endangered, heardBefore := make([]bool, t.Grid().Cells()), t.Heard(before)
	for cell, heard := range t.Heard(after) {
		endangered[cell] = heard < heardBefore[cell] && int(heard) < need(cell)
	}
	return endangered
}
