package rollout

import (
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
}

// putInForce makes a job the one that a rollback undoes. One that changes
// nothing takes the place of the plan before, since there is nothing to undo.
func (u *undo) putInForce(j *job, writes bool) {
	const depth = 6
	u.journal.latest = j
	if j.Begun {
		return
	}
	j.Begun = true
	u.journal.intend(j)
	past := slices.Clone(u.inForce)
	switch last := len(past) - 1; {
	case last < 0 && writes:
		past = append(past, pastPlan{Settings: u.monitor.observed()})
	case last < 0:
	case maps.Equal(past[last].Settings, j.APs):
		return
	case !writes:
		past = past[:last]
	}
	past = append(past, pastPlan{j.ID, j.APs})
	u.inForce = past[max(len(past)-depth, 0):]
}

// previous returns the plan before the one in force, within today's limits.
func (u *undo) previous() (id uint64, settings layout.Settings, ok bool) {
	if len(u.inForce) < 2 {
		return 0, nil, false
	}
	past := u.inForce[len(u.inForce)-2]
	settings = make(layout.Settings, len(past.Settings))
	for name, s := range past.Settings {
		ap := u.monitor.byName[name]
		if ap == nil || ap.leftAlone() || !s.On && !ap.AllowOff {
			continue
		}
		if ap.MaxPowerDBm != nil {
			s = s.Min(layout.Setting{On: true, PowerDBm: *ap.MaxPowerDBm})
		}
		settings[name] = s
	}
	return past.ID, settings, true
}
