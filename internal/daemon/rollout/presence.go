package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
)

// judgePresence settles which APs a plan has to do without.
func (c *Controller) judgePresence(now time.Time) {
	switch {
	case !slices.ContainsFunc(c.aps, (*accessPoint).answers):
		c.contact = time.Time{}
	case c.contact.IsZero():
		c.contact = now
	}
	failing := 0
	for _, ap := range c.aps {
		// After a restart, one that was absent is silent until it is heard from.
		if ap.err != nil || ap.absent && !ap.read() {
			failing++
		}
		if !ap.absent && c.givenUp(ap) {
			c.exclude(now, ap)
		}
	}
	c.readmit(now)
	if blackout := 2*failing > len(c.aps); blackout != c.blackout {
		c.blackout = blackout
		if blackout {
			c.log.Error("most APs are silent, so nothing is lowered; check this host's network and credentials")
		} else {
			c.log.Info("most APs answer again")
		}
	}
}

// givenUp reports whether an AP's neighbours should cover for it. Time in which
// no AP at all answered does not count: that says nothing about this one.
func (c *Controller) givenUp(ap *accessPoint) bool {
	if ap.original == nil { // never seen to work, so no plan waits for it
		return ap.err != nil
	}
	return ap.silent && !c.contact.IsZero() && ap.visited.Sub(c.contact) >= c.cfg.FailureGrace
}

func (c *Controller) exclude(now time.Time, ap *accessPoint) {
	if now.Sub(ap.admitted) > backoff(c.cfg.FailureGrace, maxDoublings) {
		ap.absences = 0
	}
	if ap.original != nil {
		ap.absences++
	}
	ap.absent, ap.pinned = true, false
	c.evidence++
	c.log.Warn("AP is down; planning without it", zap.String("ap", ap.Name))
}

// stableAt returns until when an absent AP has to keep answering. The wait
// doubles at each absence, so one that flaps soon stays out.
func (c *Controller) stableAt(ap *accessPoint) time.Time {
	return ap.since.Add(backoff(c.cfg.FailureGrace, ap.absences))
}

// readmit takes back the APs that are stable. Those that came back together
// return together, or the first would be raised to cover for the others.
func (c *Controller) readmit(now time.Time) {
	var stable []*accessPoint
	othersSoon, overdue := false, false
	for _, ap := range c.aps {
		if !ap.absent || !ap.answers() {
			continue
		}
		if at := c.stableAt(ap); ap.readAt.Before(at) {
			othersSoon = othersSoon || at.Before(now.Add(c.cfg.PollInterval))
		} else {
			stable = append(stable, ap)
			overdue = overdue || now.Sub(at) > 3*c.cfg.PollInterval
		}
	}
	if othersSoon && !overdue {
		return
	}
	for _, ap := range stable {
		ap.absent, ap.admitted = false, now
		c.evidence++
		c.log.Info("AP is stable; planning with it again", zap.String("ap", ap.Name))
	}
}

// liftPins gives APs that refused a raise another try. That brings a new plan,
// so it does not interrupt one that is being written or that a person is weighing.
func (c *Controller) liftPins(now time.Time) {
	j := c.current.job
	if c.search != nil || j != nil && (j.Outcome == history.Applying || j.Outcome == history.Waiting && j.reason == ReasonApproval) {
		return
	}
	for _, ap := range c.aps {
		if ap.pinned && ap.answers() && !now.Before(ap.retryAt) {
			ap.pinned = false
		}
	}
}
