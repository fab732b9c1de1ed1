package rollout

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// Approve lifts what the waiting plan waits for: approval, or else a maintenance
// window. An id other than 0 must be that of the plan.
func (c *Controller) Approve(now time.Time, id uint64, who string) (history.Entry, error) {
	t := c.newest()
	if j := c.current.job; j != nil && j.ID == id {
		t = &c.current
	}
	if err := c.mayWrite("approve"); err != nil {
		return history.Entry{}, err
	}
	j := t.job
	switch {
	case c.pause != nil:
		return history.Entry{}, Refusal("control is paused; resume it first")
	case t.floor != nil && !c.planned(t):
		return history.Entry{}, Refusal("the floor has changed, and its plan is not ready; look at the status again in a moment")
	case j == nil || j.Outcome != history.Waiting:
		return history.Entry{}, Refusal("no plan is waiting")
	case id != 0 && id != j.ID:
		return history.Entry{}, Refusal(fmt.Sprintf("plan %d is not the one waiting; plan %d is", id, j.ID))
	case !j.reason.approvable():
		return history.Entry{}, Refusal(fmt.Sprintf("plan %d needs no approval: %s", j.ID, c.explain(t, j.reason)))
	}
	if t == c.held {
		c.promote(now)
	}
	j.ApprovedBy, j.Forced, j.reason = who, j.reason == ReasonWindow, ""
	c.sizes = nil // a person has seen this floor, so it is the new measure
	c.tryAgain(now)
	c.conclude(now, j, history.Applying)
	c.journal.intend(j)
	c.log.Info("plan approved", zap.Uint64("plan", j.ID), zap.String("who", who))
	return j.Clone(), nil
}

func (r Reason) approvable() bool {
	return r == ReasonApproval || r == ReasonSuspicious || r == ReasonWindow
}

// promote puts the suspicious layout in control.
func (c *Controller) promote(now time.Time) {
	c.supersede(now, c.current.job)
	c.keepFallbacks(c.current.plan, c.held.plan)
	c.current, c.held = *c.held, nil
	c.watch()
}

// tryAgain ends the wait of the APs that refused a change.
func (c *Controller) tryAgain(now time.Time) {
	for _, ap := range c.byName {
		if !ap.pinned {
			ap.retryAt = now
		}
	}
}

func (c *Controller) mayWrite(verb string) error {
	switch {
	case c.cfg.Mode == config.ModeObserve:
		return Refusal(fmt.Sprintf(`nothing is written in observe mode; to %s, set mode = "approve" and reload`, verb))
	case c.journal.err != nil:
		return Refusal(fmt.Sprintf("the state cannot be saved, so no AP is changed: %v", c.journal.err))
	}
	return nil
}

// Pause stops all writes but those of a rollback or restore. Writes that are
// under way run to their end.
func (c *Controller) Pause(now time.Time, who string) {
	if c.pause == nil {
		c.stop(now, who, "")
		c.record(now, history.CausePause, "control paused", who)
	}
}

func (c *Controller) stop(now time.Time, who, detail string) {
	c.pause = &Pause{Since: now, Who: who, Detail: detail}
	c.journal.intend(nil)
	c.log.Info("control paused", zap.String("who", who))
}

// Resume ends a pause, and a rollback or restore with it.
func (c *Controller) Resume(now time.Time, who string) {
	if c.pause == nil {
		return
	}
	if c.manual != nil {
		c.endManual(now)
	}
	c.pause = nil
	if t := &c.current; t.job == nil && c.planned(t) {
		c.openPlan(now, t, history.CauseResume, "control resumed", who)
	} else {
		c.record(now, history.CauseResume, "control resumed", who)
	}
	c.log.Info("control resumed", zap.String("who", who))
}

// record enters in the history what a person did that brings no plan.
func (c *Controller) record(now time.Time, cause history.Cause, detail, who string) {
	j := c.open(now, history.Entry{Cause: cause, Detail: detail, Who: who}, c.current.floor)
	j.Outcome, j.Finished = history.Applied, now
}
