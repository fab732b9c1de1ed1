package rollout

import (
	"slices"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"

	"go.uber.org/zap"
)

// Visited takes the end of a visit. The reading counts only without an error.
func (c *Controller) Visited(now time.Time, v *Visit, reading wlan.Reading, err error) {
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

func (c *Controller) answered(now time.Time, v *Visit, reading wlan.Reading) {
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
		c.written(now, v, was)
	case failed != nil && failed.achievedBy(reading):
		c.noteLateResult(failed, nil)
		c.written(now, failed, was)
	case failed != nil:
		c.refused(now, failed)
	case hadReading && was != ap.setting():
		c.drifted(now, ap, was)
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

func (c *Controller) written(now time.Time, v *Visit, was layout.Setting) {
	v.ap.writeErr, v.ap.refusals, v.ap.retryAt, v.ap.writtenAt = nil, 0, time.Time{}, now
	if v.Restore && !v.Write.On && !was.On {
		c.log.Info("AP stays off, with its original power stored", zap.String("ap", v.Name), zap.Uint64("plan", v.job.ID))
		return
	}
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
	return slices.Contains([]wlan.Fault{wlan.Refused, wlan.Ignored, wlan.Forbidden, wlan.IPCF}, wlan.FaultOf(err))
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

// maxReverts is how often in a row a setting is put right at once.
const maxReverts = 5

// drifted handles a change from outside. An AP that undoes each write soon after,
// as in a boot loop or under a second controller, counts as refusing it.
func (c *Controller) drifted(now time.Time, ap *accessPoint, was layout.Setting) {
	c.log.Warn("AP was changed outside tpcd", zap.String("ap", ap.Name), zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
	if ap.reverts++; now.Sub(ap.writtenAt) > 2*c.cfg.PollInterval+c.cfg.FailureGrace {
		ap.reverts = 0
	}
	ap.writtenAt = time.Time{}
	if ap.reverts < maxReverts {
		return
	}
	ap.writeErr = wlan.Ignored.Errorf("%s: its setting has changed back %d times in a row; see whether it reboots, or something else controls it", ap.Name, ap.reverts)
	ap.retryAt, ap.pinned = now.Add(backoff(c.retryWait(), ap.reverts-maxReverts+1)), ap.setting().Below(was)
	c.log.Warn("AP does not keep its setting", zap.String("ap", ap.Name), zap.Duration("retry_in", ap.retryAt.Sub(now)))
}

func (c *Controller) retryWait() time.Duration { return max(c.cfg.FailureGrace, c.cfg.PollInterval) }

func (c *Controller) readFailed(now time.Time, v *Visit, err error) {
	ap := v.ap
	if wlan.FaultOf(err) == wlan.Canceled {
		return
	}
	if ap.err == nil {
		ap.since = v.began
		c.evidence++
	}
	if ap.err == nil || wlan.FaultOf(err) != wlan.FaultOf(ap.err) {
		c.log.Warn("cannot read AP", zap.String("ap", ap.Name), zap.Error(err))
	}
	ap.err, ap.visited = err, now
	graceEnds := ap.since.Add(c.cfg.FailureGrace)
	// One that was absent before a restart has had its grace.
	ap.silent = !now.Before(graceEnds) || ap.original != nil && ap.absent && !ap.read()
	if !ap.silent {
		ap.due = earliest(ap.due, graceEnds)
	}
}
