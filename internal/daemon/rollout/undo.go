package rollout

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// undo keeps the ways back: the plans that have been in force, for a rollback,
// and the original settings, for a restore.
type undo struct {
	monitor *monitor
	journal *journal

	inForce   []pastPlan // the newest last
	originals []*history.Original
}

// pastPlan is a plan that has been in force.
type pastPlan struct {
	ID       uint64          `json:"id"`
	Settings layout.Settings `json:"settings"`
	Floor    string          `json:"floor,omitempty"`
	// Edit counts the layouts that have changed an AP. Healing does not raise it.
	Edit int `json:"edit,omitempty"`
}

// numberEdits takes each plan of a state that did not count edits as one of its own.
func numberEdits(past []pastPlan) []pastPlan {
	for i := range past {
		past[i].Edit = cmp.Or(past[i].Edit, i+1)
	}
	return past
}

// putInForce makes a job on a floor, which may be nil, the one that a rollback
// undoes. One that changes nothing takes the place of the plan before, since
// there is nothing to undo.
func (u *undo) putInForce(j *job, floor *Floor, writes bool) {
	u.journal.latest = j
	if j.Begun {
		return
	}
	j.Begun = true
	u.journal.intend(j)
	past, next := slices.Clone(u.inForce), pastPlan{ID: j.ID, Settings: j.APs, Edit: 1}
	if floor != nil {
		next.Floor = floor.meaning
	}
	if len(past) == 0 {
		u.inForce = []pastPlan{next}
		if writes {
			u.inForce = []pastPlan{{Settings: u.monitor.observed(), Floor: next.Floor, Edit: next.Edit}, next}
		}
		return
	}
	last := &past[len(past)-1]
	switch next.Edit = last.Edit; {
	case maps.Equal(last.Settings, j.APs):
		last.Floor = next.Floor
	case !writes:
		*last = next
	default:
		if next.Floor != last.Floor || j.byHand() {
			next.Edit++
		}
		past = append(past, next)
	}
	u.inForce = trimmed(past)
}

// trimmed keeps the last plan of some earlier edits, and the last few of the newest.
func trimmed(past []pastPlan) []pastPlan {
	const depth = 5
	newest := past[len(past)-1].Edit
	var earlier, own []pastPlan
	for i, p := range past {
		if p.Edit == newest {
			own = append(own, p)
		} else if p.ID == 0 || past[i+1].Edit != p.Edit {
			earlier = append(earlier, p)
		}
	}
	return slices.Concat(earlier[max(len(earlier)-depth, 0):], own[max(len(own)-depth-1, 0):])
}

// previous returns the last plan from before the last edit or, if there was no
// edit, the plan before the one in force.
func (u *undo) previous() (past pastPlan, ok bool) {
	if len(u.inForce) < 2 {
		return past, false
	}
	for _, p := range slices.Backward(u.inForce) {
		if p.Edit != u.inForce[len(u.inForce)-1].Edit {
			return p, true
		}
	}
	return u.inForce[len(u.inForce)-2], true
}

// choose returns the plan of an entry or, if that is nil, the previous one.
func (u *undo) choose(entry *history.Entry) (pastPlan, error) {
	switch past, ok := u.previous(); {
	case entry == nil && !ok:
		return past, Refusal("there is no earlier plan to return to; tpcd restore returns to the settings from before tpcd")
	case entry == nil:
		return past, nil
	case len(entry.APs) == 0:
		return past, Refusal(fmt.Sprintf("entry %d is a %s, and has no settings to return to; tpcd history lists the plans", entry.ID, entry.Cause))
	}
	return pastPlan{ID: entry.ID, Settings: entry.APs}, nil
}

// goBackTo makes an earlier plan the one in force, and forgets those after it.
func (u *undo) goBackTo(past pastPlan) {
	if i := slices.IndexFunc(u.inForce, func(p pastPlan) bool { return p.ID == past.ID }); i >= 0 {
		u.inForce = u.inForce[:i+1]
		return
	}
	if past.Edit = 1; len(u.inForce) > 0 {
		past.Edit = u.inForce[len(u.inForce)-1].Edit + 1
	}
	u.inForce = trimmed(append(slices.Clone(u.inForce), past))
}

// withinLimits returns earlier settings as far as the devices may have them today.
func (u *undo) withinLimits(past layout.Settings) layout.Settings {
	settings := make(layout.Settings, len(past))
	for name, s := range past {
		ap := u.monitor.byName[name]
		if ap == nil || ap.leftAlone() || !s.On && !ap.AllowOff {
			continue
		}
		if m := ap.limit(); m.Capped {
			s = s.Min(layout.Setting{On: true, PowerDBm: m.CapDBm})
		}
		settings[name] = s
	}
	return settings
}
