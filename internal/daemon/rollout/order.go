package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// round is one stage of a job: its raises, or its lowerings. A reading from
// before the round is no ground for a write in it.
type round struct {
	job      *job
	lowering bool
	turn     uint64

	check   *Check
	verdict Verdict // nil until the check is answered
	spent   bool    // all that the verdict allows has been done
}

func (r *round) unanswered() *Check {
	if r.verdict != nil {
		return nil
	}
	return r.check
}

// Checked takes the answer to a check. One that is no longer wanted is dropped.
func (c *Controller) Checked(check *Check, verdict Verdict) {
	if check == c.round.check {
		c.round.verdict = verdict
	}
}

func (c *Controller) enter(j *job, lowering bool) {
	if c.round.job != j || c.round.lowering != lowering {
		c.round = round{job: j, lowering: lowering, turn: c.turn}
	}
}

// dueWrites returns the writes that are safe to begin now.
func (c *Controller) dueWrites(now time.Time) []*Visit {
	if j := c.heldJob(); j != nil {
		j.reason = c.gate(j)
	}
	j := c.manual
	if j == nil && c.current.fresh && !now.Before(c.expected) {
		j = c.current.job
	}
	if j == nil {
		c.round = round{}
		return nil
	}
	var writes []*Visit
	reason := c.gate(j)
	if reason == "" {
		writes, reason = c.order(now, j)
	} else {
		c.round = round{}
	}
	if reason != j.reason && reason != "" && j.Count(history.Done) < len(j.Changes) {
		c.log.Info("plan waits", zap.Uint64("plan", j.ID), zap.String("reason", string(reason)))
	}
	j.reason = reason
	if len(writes) > 0 {
		c.putInForce(j, true)
	}
	if !c.journal.intentSaved() {
		return nil
	}
	return writes
}

// gate returns what holds back every write of a job, if anything.
func (c *Controller) gate(j *job) Reason {
	switch {
	case c.cfg.Mode == config.ModeObserve:
		return ReasonObserve
	case c.pause != nil && !j.byHand():
		return ReasonPaused
	case j == c.heldJob():
		return ReasonSuspicious
	case c.cfg.Mode == config.ModeApprove && j.ApprovedBy == "" && !j.byHand():
		return ReasonApproval
	case c.journal.err != nil:
		return ReasonStorage
	}
	return ""
}

// todo is what is left of a job, on the APs that can be written now.
type todo struct {
	raises, lowerings []*accessPoint
	rising            bool // a raise is under way, or will be needed when a write ends
}

func (c *Controller) todo(now time.Time, j *job) todo {
	var t todo
	for _, ap := range c.aps {
		switch standing := j.standing(ap); {
		case ap.err != nil:
		case standing == unread:
			ap.due, t.rising = earliest(ap.due, now), true
		case standing == unsure:
			t.rising = t.rising || lower(ap.setting(), ap.writing().setting()).Below(j.APs[ap.Name])
		case j.backsOff(now, ap, standing):
		case standing == toRaise:
			t.raises = append(t.raises, ap)
		case standing == toLower:
			t.lowerings = append(t.lowerings, ap)
		}
	}
	return t
}

// backsOff reports whether a write has to wait because the AP refused the last
// one. A refused lowering is no reason not to try a raise.
func (j *job) backsOff(now time.Time, ap *accessPoint, s standing) bool {
	return now.Before(ap.retryAt) && (s == toLower || ap.pinned || j.byHand())
}

// order puts all raises before any lowering, and says what holds the rest back.
func (c *Controller) order(now time.Time, j *job) ([]*Visit, Reason) {
	t := c.todo(now, j)
	var reason Reason
	if !j.byHand() && !j.Forced && !c.cfg.Windows.Open(now) && len(t.raises)+len(t.lowerings) > 0 {
		t, reason = c.urgent(j, t), ReasonWindow
	}
	switch {
	case len(t.raises) > 0 || t.rising:
		return c.raise(now, j, t.raises), ""
	case len(t.lowerings) == 0 && reason == "":
		c.round = round{}
		return nil, ""
	case len(t.lowerings) == 0:
		// The verdict on the raises stays. Readings from now are old when the window opens.
		c.round.turn = c.turn
		return nil, reason
	case c.blackout && !j.byHand():
		c.round = round{}
		return nil, ReasonBlackout
	}
	return c.lower(now, j, t.lowerings), ""
}

// urgent leaves what may be done outside the maintenance windows: closing holes,
// and bringing APs down to their caps.
func (c *Controller) urgent(j *job, t todo) todo {
	t.lowerings = slices.DeleteFunc(t.lowerings, func(ap *accessPoint) bool { return !ap.overCap() })
	if len(t.lowerings) > 0 {
		return t
	}
	c.enter(j, false)
	if len(t.raises) == 0 {
		return t
	}
	if !c.asked(whichCloseAHole, t.raises) {
		c.ask(whichCloseAHole, t.raises, func(ap *accessPoint) bool { return ap.read() && !ap.absent && !ap.silent })
	}
	t.raises = slices.DeleteFunc(t.raises, func(ap *accessPoint) bool { return !c.round.verdict[ap.Name] })
	return t
}

// raise returns the raises of APs that have just been read: on one that was
// turned up by hand since, a raise could be a lowering.
func (c *Controller) raise(now time.Time, j *job, aps []*accessPoint) []*Visit {
	c.enter(j, false)
	// A second try goes alone, so that nothing else has changed if it fails again.
	retrying := slices.ContainsFunc(c.aps, func(ap *accessPoint) bool {
		return ap.refusals > 0 && ap.err == nil && (ap.writing() != nil || slices.Contains(aps, ap))
	})
	var writes []*Visit
	for _, ap := range aps {
		if c.justRead(now, ap) && ap.visit == nil && (!retrying || ap.refusals > 0) {
			writes = append(writes, j.writeFor(ap))
		}
	}
	return writes
}

// justRead reports whether an AP was read in this round, and has it read if not.
func (c *Controller) justRead(now time.Time, ap *accessPoint) bool {
	if ap.readTurn > c.round.turn && ap.read() {
		return true
	}
	ap.due = earliest(ap.due, now)
	return false
}

// lower reads every AP again, has the model check the lowerings against what is
// confirmed, and returns those that it clears.
func (c *Controller) lower(now time.Time, j *job, aps []*accessPoint) []*Visit {
	question := whichKeepTheRequirement
	if j.byHand() {
		question = whichKeepTheTarget
	}
	c.enter(j, true)
	if !c.asked(question, aps) {
		if c.round.spent {
			c.round = round{job: j, lowering: true, turn: c.turn}
		}
		c.round.check, c.round.verdict = nil, nil
		swept := true
		for _, ap := range c.aps {
			swept = (!j.countsOn(ap) || c.justRead(now, ap)) && swept
		}
		if swept {
			c.clear(question, j, aps)
		}
	}
	if c.round.verdict == nil {
		return nil
	}
	var writes []*Visit
	c.round.spent = true
	for _, ap := range aps {
		if !c.round.verdict[ap.Name] {
			ap.writeErr = nil // whatever it once refused, that is not what keeps it up now
			c.setResult(j, ap.Name, history.Held, Refusal("lowering it could open a hole while other APs are not as planned"))
			continue
		}
		c.round.spent = false
		if ap.visit == nil {
			writes = append(writes, j.writeFor(ap))
		}
	}
	return writes
}

// countsOn reports whether an AP's coverage may justify a lowering.
func (j *job) countsOn(ap *accessPoint) bool { return ap.err == nil && (!ap.absent || j.byHand()) }
