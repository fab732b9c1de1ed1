package rollout

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// pastPlan is a plan that has been in force.
type pastPlan struct {
	ID       uint64          `json:"id"`
	Settings layout.Settings `json:"settings"`
}

// putInForce makes a job the one that a rollback undoes. One that changes
// nothing takes the place of the plan before, since there is nothing to undo.
func (c *Controller) putInForce(j *job, writes bool) {
	const depth = 6
	c.latest = j
	if j.Begun {
		return
	}
	j.Begun = true
	c.journal.intend(j)
	past := slices.Clone(c.inForce)
	switch last := len(past) - 1; {
	case last < 0 && writes:
		past = append(past, pastPlan{Settings: c.observed()})
	case last < 0:
	case maps.Equal(past[last].Settings, j.APs):
		return
	case !writes:
		past = past[:last]
	}
	past = append(past, pastPlan{j.ID, j.APs})
	c.inForce = past[max(len(past)-depth, 0):]
}

// Rollback pauses control and returns to the plan before the one in force.
func (c *Controller) Rollback(now time.Time, who string) (history.Entry, error) {
	if err := c.mayWrite("roll back"); err != nil {
		return history.Entry{}, err
	}
	id, settings, ok := c.previous()
	if !ok {
		return history.Entry{}, Refusal("there is no earlier plan to return to; tpcd restore returns to the settings from before tpcd")
	}
	detail := fmt.Sprintf("back to plan %d", id)
	if id == 0 {
		detail = "back to the settings before the first plan"
	}
	j := c.beginManual(now, history.Entry{Cause: history.CauseRollback, Detail: detail, Who: who, APs: settings})
	j.Begun, c.inForce = true, c.inForce[:len(c.inForce)-1]
	return j.Clone(), nil
}

// previous returns the plan before the one in force, within today's limits.
func (c *Controller) previous() (id uint64, settings layout.Settings, ok bool) {
	if len(c.inForce) < 2 {
		return 0, nil, false
	}
	past := c.inForce[len(c.inForce)-2]
	settings = make(layout.Settings, len(past.Settings))
	for name, s := range past.Settings {
		ap := c.byName[name]
		if ap == nil || ap.leftAlone() || !s.On && !ap.AllowOff {
			continue
		}
		if ap.MaxPowerDBm != nil {
			s = lower(s, layout.Setting{On: true, PowerDBm: *ap.MaxPowerDBm})
		}
		settings[name] = s
	}
	return past.ID, settings, true
}

// Restore pauses control and returns every device to its original settings,
// whether or not it is still in the layout.
func (c *Controller) Restore(now time.Time, who string) (history.Entry, error) {
	if err := c.mayWrite("restore"); err != nil {
		return history.Entry{}, err
	}
	settings := layout.Settings{}
	for name, ap := range c.byName {
		if ap.original != nil && !ap.leftAlone() {
			settings[name] = originalSetting(ap.original)
		}
	}
	if len(settings) == 0 {
		return history.Entry{}, Refusal("there is nothing to restore: tpcd has not read any of these devices")
	}
	return c.beginManual(now, history.Entry{Cause: history.CauseRestore, Detail: "back to the original settings", Who: who, APs: settings}).Clone(), nil
}

func (c *Controller) beginManual(now time.Time, entry history.Entry) *job {
	c.supersede(now, c.manual)
	c.supersede(now, c.current.job)
	c.current.job = nil
	c.stop(now, entry.Who, "after a "+string(entry.Cause))
	j := c.open(now, entry, c.current.floor)
	j.turn, j.Outcome = c.turn, history.Applying
	c.manual, c.latest = j, j
	c.watch()
	for _, ap := range c.aps {
		ap.due, ap.retryAt, ap.refusals = now, now, 0
	}
	c.list(j, c.unlisted(j))
	c.log.Info(string(entry.Cause)+" begins", zap.Uint64("plan", j.ID), zap.String("who", entry.Who))
	return j
}

func (c *Controller) endManual(now time.Time) {
	c.supersede(now, c.manual)
	c.manual = nil
	if t := &c.current; t.job != nil && len(t.job.Changes) == 0 {
		c.supersede(now, t.job)
		t.job = nil
	}
	c.journal.intend(nil)
	c.watch()
}
