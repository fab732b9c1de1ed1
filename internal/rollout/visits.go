package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/apcontrol"
	"tpcd/internal/fleet"
	"tpcd/internal/history"
)

// Visit is one session on an AP: a read, or a write with its read-back.
type Visit struct {
	Name  string
	Write *fleet.Reading // nil for a read
	// Restore says that Write is an original, with the stored power of a radio that is off.
	Restore bool

	ap    *accessPoint
	turn  uint64
	began time.Time
	job   *job
	raise bool
	err   error
}

func (v *Visit) setting() history.Setting { return history.Setting(v.Write.Setting()) }

// achievedBy reports whether a reading shows the write as done.
func (v *Visit) achievedBy(r fleet.Reading) bool {
	return r.Setting() == v.Write.Setting() && (!v.Restore || r.PowerDBm == v.Write.PowerDBm)
}

// schedule shares the free sessions between the writes and the reads that are
// due. Neither starves the other, and APs that do not answer take half at most.
func (c *Controller) schedule(now time.Time, writes []*Visit) []*Visit {
	free := c.cfg.Parallel - c.visits
	if free <= 0 {
		return nil
	}
	var reads []*accessPoint
	reading, failing := 0, 0
	for _, ap := range c.aps {
		switch {
		case ap.visit == nil && !ap.due.After(now):
			reads = append(reads, ap)
		case ap.visit != nil && ap.err != nil:
			failing++
		case ap.visit != nil && ap.visit.Write == nil:
			reading++
		}
	}
	kept := min(len(reads), max(c.cfg.Parallel/4-reading-failing, 0))
	visits := writes[:min(len(writes), max(free-kept, 0))]
	for _, write := range visits {
		c.begin(now, write)
		c.setResult(write.job, write.Name, history.Pending, nil)
	}
	slices.SortStableFunc(reads, func(a, b *accessPoint) int { return a.due.Compare(b.due) })
	for _, ap := range reads {
		if len(visits) == free || ap.visit != nil || ap.err != nil && failing >= max(c.cfg.Parallel/2, 1) {
			continue
		}
		if ap.err != nil {
			failing++
		}
		visits = append(visits, c.begin(now, &Visit{Name: ap.Name, ap: ap}))
	}
	return visits
}

func (c *Controller) begin(now time.Time, v *Visit) *Visit {
	c.turn++
	c.visits++
	v.turn, v.began, v.ap.visit = c.turn, now, v
	return v
}

// Visited takes the end of a visit. The reading counts only without an error.
func (c *Controller) Visited(now time.Time, v *Visit, reading fleet.Reading, err error) {
	c.visits--
	ap := v.ap
	ap.visit = nil
	if v.Write != nil {
		c.noteLateResult(v, err)
	}
	if c.byName[ap.Name] != ap {
		return
	}
	ap.due = now.Add(c.cfg.PollInterval)
	switch {
	case err == nil:
		c.answered(now, v, reading)
	case v.Write != nil:
		c.writeFailed(now, v, err)
	default:
		c.readFailed(now, v, err)
	}
	if ap.doubt != nil && ap.doubtUntil.After(v.began) {
		ap.due = earliest(ap.due, ap.doubtUntil)
	}
}

func earliest(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func (c *Controller) answered(now time.Time, v *Visit, reading fleet.Reading) {
	ap := v.ap
	was, expected := ap.setting(), ap.answers() && (v.Write != nil || reading == ap.reading)
	if ap.err != nil {
		c.log.Info("AP answers again", zap.String("ap", ap.Name))
	}
	if !ap.answers() {
		ap.since = now
	}
	hadReading := ap.read()
	ap.reading, ap.readAt, ap.readTurn, ap.visited, ap.err, ap.silent = reading, now, v.turn, now, nil, false
	c.keepOriginal(now, ap)

	switch failed := ap.unsettled; {
	case v.Write != nil:
		c.written(v, was)
	case failed != nil && failed.achievedBy(reading):
		c.noteLateResult(failed, nil)
		c.written(failed, was)
	case failed != nil:
		c.refused(now, failed)
	case hadReading && was != ap.setting():
		c.log.Warn("AP was changed outside tpcd", zap.String("ap", ap.Name), zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
	}
	settled := ap.doubt != nil && !v.began.Before(ap.doubtUntil)
	if settled {
		ap.doubt = nil
	}
	if !expected || settled || ap.unsettled != nil {
		c.evidence++
	}
	ap.unsettled = nil
}

func (c *Controller) written(v *Visit, was history.Setting) {
	v.ap.writeErr, v.ap.refusals, v.ap.retryAt = nil, 0, time.Time{}
	c.log.Info("AP changed", zap.String("ap", v.Name), zap.Stringer("from", was), zap.Stringer("to", v.setting()), zap.Uint64("plan", v.job.ID))
}

// writeFailed has the AP read at once, since an error does not say whether the change was made.
func (c *Controller) writeFailed(now time.Time, v *Visit, err error) {
	v.err, v.ap.unsettled, v.ap.due = err, v, now
	if !v.raise && !definite(err) {
		v.ap.addDoubt(v.setting(), now.Add(c.cfg.SSH.Timeout))
	}
	c.evidence++
}

// definite reports whether the AP answered a write, so that nothing more will come of it.
func definite(err error) bool {
	return slices.Contains([]apcontrol.Fault{apcontrol.Refused, apcontrol.Ignored, apcontrol.Forbidden, apcontrol.IPCF}, apcontrol.FaultOf(err))
}

// refused handles a write that a later read does not show. A lowering can wait
// for another try; a raise cannot, so plans go around the AP until then.
func (c *Controller) refused(now time.Time, v *Visit) {
	ap := v.ap
	ap.writeErr = v.err
	ap.refusals++
	ap.retryAt = now
	if definite(v.err) || ap.refusals > 1 {
		ap.retryAt = now.Add(backoff(c.retryWait(), ap.refusals))
		ap.pinned = ap.pinned || v.raise && !v.job.byHand()
	}
	c.log.Warn("AP did not take a change", zap.String("ap", ap.Name), zap.Stringer("wanted", v.setting()),
		zap.Stringer("has", ap.setting()), zap.Duration("retry_in", ap.retryAt.Sub(now)), zap.Error(v.err))
}

func (c *Controller) retryWait() time.Duration { return max(c.cfg.FailureGrace, c.cfg.PollInterval) }

func (c *Controller) readFailed(now time.Time, v *Visit, err error) {
	ap := v.ap
	if apcontrol.FaultOf(err) == apcontrol.Canceled {
		return
	}
	if ap.err == nil {
		ap.since = v.began
		c.evidence++
	}
	if ap.err == nil || apcontrol.FaultOf(err) != apcontrol.FaultOf(ap.err) {
		c.log.Warn("cannot read AP", zap.String("ap", ap.Name), zap.Error(err))
	}
	ap.err, ap.visited = err, now
	// Grace is for an AP that has been seen to work.
	graceEnds := ap.since.Add(c.cfg.FailureGrace)
	ap.silent = !now.Before(graceEnds) || ap.original == nil || ap.absent && !ap.read()
	if !ap.silent {
		ap.due = earliest(ap.due, graceEnds)
	}
}
