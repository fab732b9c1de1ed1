package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
)

func (c *Controller) setResult(j *job, name string, result history.Result, err error) {
	row, listed := j.row(name)
	if !listed {
		return
	}
	text := ""
	if err != nil {
		text = err.Error()
	}
	// The text of an error varies from try to try; the first one will do.
	if change := &j.Changes[row]; change.Result != result {
		change.Result, change.Error = result, text
		c.journal.note(j)
	}
}

// noteLateResult completes the entry of a job that ended while its write was under way.
func (c *Controller) noteLateResult(v *Visit, err error) {
	switch {
	case v.job == c.current.job || v.job == c.manual:
	case err != nil:
		c.setResult(v.job, v.Name, history.Failed, err)
	default:
		c.setResult(v.job, v.Name, history.Done, nil)
	}
}

// noteResults brings the entries up to date.
func (c *Controller) noteResults(now time.Time) {
	if c.manual != nil {
		if c.judge(now, c.manual, true); !c.manual.Outcome.Open() {
			c.endManual(now)
		}
		return
	}
	for _, t := range c.tracks() {
		if t.job != nil {
			c.judge(now, t.job, t.fresh)
		}
	}
}

func (c *Controller) judge(now time.Time, j *job, fresh bool) {
	reading := false
	for _, ap := range c.aps {
		switch standing := j.standing(ap); {
		case standing == reached:
			c.setResult(j, ap.Name, j.resultOfReaching(), nil)
			if fresh && !ap.pinned && j != c.heldJob() {
				ap.writeErr, ap.refusals = nil, 0
			}
		case j.finished(ap.Name):
			reading = reading || standing == unread && j.byHand() && ap.err == nil
		case ap.err != nil:
			c.setResult(j, ap.Name, history.Failed, ap.err)
		case standing == outside:
			c.setResult(j, ap.Name, history.Skipped, nil)
		case standing != unsure && ap.writeErr != nil && j.backsOff(now, ap, standing):
			c.setResult(j, ap.Name, history.Failed, ap.writeErr)
		}
	}
	if j.byHand() {
		c.failOrphans(j)
	}
	outcome := history.Incomplete
	switch open := len(j.Changes) - j.Count(history.Done) - j.Count(history.Skipped); {
	case j == c.heldJob():
		outcome = history.Waiting
	case open == 0 && !reading:
		outcome = history.Applied
	case !fresh:
		return
	case j.reason != "":
		outcome = history.Waiting
	case reading || j.Count(history.Pending) > 0:
		outcome = history.Applying
	}
	c.conclude(now, j, outcome)
}

// resultOfReaching keeps a plan that has only waited from claiming a change that
// a person or another plan has made.
func (j *job) resultOfReaching() history.Result {
	if j.Begun || j.byHand() {
		return history.Done
	}
	return history.Skipped
}

// finished reports whether the job has no open change for an AP.
func (j *job) finished(name string) bool {
	row, listed := j.row(name)
	return !listed || j.Changes[row].Result == history.Done || j.Changes[row].Result == history.Skipped
}

// failOrphans ends the changes to devices that a reload has taken away.
func (c *Controller) failOrphans(j *job) {
	for _, change := range j.Changes {
		if change.Result == history.Pending && c.byName[change.Name] == nil {
			c.setResult(j, change.Name, history.Failed, Refusal("no longer in the configuration"))
		}
	}
}

func (c *Controller) heldJob() *job {
	if c.held == nil {
		return nil
	}
	return c.held.job
}

func (c *Controller) conclude(now time.Time, j *job, outcome history.Outcome) {
	if j.Outcome == outcome {
		return
	}
	j.Outcome, j.Finished = outcome, time.Time{}
	c.journal.note(j)
	if outcome.Open() {
		return
	}
	j.Finished = now
	c.journal.hurry()
	switch outcome {
	case history.Applied:
		c.putInForce(j, false)
		c.log.Info("plan applied", zap.Uint64("plan", j.ID), zap.Int("changes", len(j.Changes)))
	case history.Incomplete:
		c.latest = j
		c.log.Warn("plan applied in part", zap.Uint64("plan", j.ID), zap.Int("failed", j.Count(history.Failed)), zap.Int("held", j.Count(history.Held)))
	default:
	}
}

// supersede ends a job, which may be nil. Its writes that are under way stay pending until they end.
func (c *Controller) supersede(now time.Time, j *job) {
	if j == nil || !j.Outcome.Open() {
		return
	}
	for _, change := range j.Changes {
		ap := c.byName[change.Name]
		if change.Result == history.Pending && (ap == nil || ap.writing() == nil || ap.writing().job != j) {
			c.setResult(j, change.Name, history.Skipped, nil)
		}
	}
	c.conclude(now, j, history.Superseded)
}
