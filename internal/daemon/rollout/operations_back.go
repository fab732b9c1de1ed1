package rollout

import (
	"fmt"
	"maps"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// Rollback pauses control and returns to the plan of a history entry or, if that
// is nil, to the one from before the last edit.
func (c *Controller) Rollback(now time.Time, to *history.Entry, who string) (history.Entry, error) {
	if err := c.mayWrite("roll back"); err != nil {
		return history.Entry{}, err
	}
	past, err := c.undo.choose(to)
	if err != nil {
		return history.Entry{}, err
	}
	detail := fmt.Sprintf("back to plan %d", past.ID)
	if past.ID == 0 {
		detail = "back to the settings before the first plan"
	}
	j := c.beginManual(now, history.Entry{Cause: history.CauseRollback, Detail: detail, Who: who, APs: c.undo.withinLimits(past.Settings)})
	j.Begun = true
	c.undo.goBackTo(past)
	return j.Clone(), nil
}

// WayBack says what Rollback would do.
func (c *Controller) WayBack(to *history.Entry) (*Previous, error) {
	past, err := c.undo.choose(to)
	if err != nil {
		return nil, err
	}
	return c.wayTo(past), nil
}

func (c *Controller) wayTo(past pastPlan) *Previous {
	settings := c.undo.withinLimits(past.Settings)
	way := &Previous{
		ID: past.ID, Floor: c.planner.current.floor,
		Changes: c.monitor.difference(&job{Entry: history.Entry{Cause: history.CauseRollback, APs: settings}}),
	}
	if way.Floor != nil {
		result := c.monitor.observed()
		maps.Copy(result, settings)
		maps.DeleteFunc(result, func(name string, _ layout.Setting) bool { return c.monitor.byName[name].silent })
		way.Settings = result.InOrder(way.Floor.Layout)
	}
	return way
}

// Restore pauses control and returns every device to its original settings,
// whether or not it is still in the layout.
func (c *Controller) Restore(now time.Time, who string) (history.Entry, error) {
	if err := c.mayWrite("restore"); err != nil {
		return history.Entry{}, err
	}
	settings := c.undo.original()
	if len(settings) == 0 && len(c.undo.originals) == 0 {
		return history.Entry{}, Refusal("there is nothing to restore: tpcd has not read any of these devices")
	}
	return c.beginManual(now, history.Entry{Cause: history.CauseRestore, Detail: "back to the original settings", Who: who, APs: settings}).Clone(), nil
}

func (c *Controller) beginManual(now time.Time, entry history.Entry) *job {
	c.journal.supersede(now, c.manual, c.monitor)
	c.journal.supersede(now, c.planner.current.job, c.monitor)
	c.planner.current.job = nil
	c.stop(now, entry.Who, "after a "+string(entry.Cause))
	j := c.journal.open(now, entry, c.planner.current.floor)
	j.turn, j.Outcome = c.monitor.turn, history.Applying
	c.manual, c.journal.latest = j, j
	c.watch()
	for _, ap := range c.monitor.aps {
		ap.due, ap.retryAt, ap.refusals = now, now, 0
	}
	c.journal.list(j, c.monitor.unlisted(j))
	c.log.Info(string(entry.Cause)+" begins", zap.Uint64("plan", j.ID), zap.String("who", entry.Who))
	return j
}

func (c *Controller) endManual(now time.Time) {
	c.journal.supersede(now, c.manual, c.monitor)
	c.manual = nil
	if f := &c.planner.current; f.job != nil && len(f.job.Changes) == 0 {
		c.journal.supersede(now, f.job, c.monitor)
		f.job = nil
	}
	c.journal.intend(nil)
	c.watch()
}
