package rollout

import (
	"fmt"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// Approve lifts what the waiting plan waits for: approval, or else a maintenance
// window. It accepts the darkness that the status has shown. An id other than 0 must be that of the plan.
func (c *Controller) Approve(now time.Time, id uint64, who string) (history.Entry, error) {
	f := c.planner.newest()
	if j := c.planner.current.job; j != nil && j.ID == id {
		f = &c.planner.current
	}
	if err := c.mayWrite("approve"); err != nil {
		return history.Entry{}, err
	}
	j := f.job
	switch {
	case c.pause != nil:
		return history.Entry{}, Refusal("control is paused; resume it first")
	case f.floor != nil && !c.planner.planned(f):
		return history.Entry{}, Refusal("the layout has changed, and its plan is not ready; look at the status again in a moment")
	case j == nil || j.Outcome != history.Waiting:
		return history.Entry{}, Refusal("no plan is waiting")
	case id != 0 && id != j.ID:
		return history.Entry{}, Refusal(fmt.Sprintf("plan %d is not the one waiting; plan %d is", id, j.ID))
	case !j.reason.approvable():
		return history.Entry{}, Refusal(fmt.Sprintf("plan %d needs no approval: %s", j.ID, c.explain(f, j.reason)))
	}
	if f == c.planner.edit {
		c.planner.promote(now)
		c.watch()
	}
	j.ApprovedBy, j.Forced, j.reason = who, j.Forced || j.reason == ReasonWindow, ""
	if j.Accepted = (darkness{}); c.sequencer.forecastOf == j && c.sequencer.foreseen != nil {
		j.Accepted = darkness{c.sequencer.foreseen.InterruptedPoints, c.sequencer.foreseen.InterruptedCriticalPoints}
	}
	c.planner.sizes = nil // a person has seen this floor, so it is the new measure
	c.monitor.tryAgain(now)
	c.journal.conclude(now, j, history.Applying)
	c.journal.intend(j)
	c.log.Info("plan approved", zap.Uint64("plan", j.ID), zap.String("who", who))
	return j.Clone(), nil
}

func (r Reason) approvable() bool {
	return r == ReasonApproval || r == ReasonSuspicious || r == ReasonWindow || r == ReasonInterruption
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
	if f := &c.planner.current; f.job == nil && c.planner.planned(f) {
		c.planner.openPlan(now, f, history.CauseResume, "control resumed", who)
	} else {
		c.record(now, history.CauseResume, "control resumed", who)
	}
	c.log.Info("control resumed", zap.String("who", who))
}

// record enters in the history what a person did that brings no plan.
func (c *Controller) record(now time.Time, cause history.Cause, detail, who string) {
	j := c.journal.open(now, history.Entry{Cause: cause, Detail: detail, Who: who}, c.planner.current.floor)
	j.Outcome, j.Finished = history.Applied, now
}
