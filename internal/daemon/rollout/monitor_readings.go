package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// ended takes the end of a session. It returns an earlier write that had failed,
// if the reading shows that it took effect after all.
func (m *monitor) ended(now time.Time, s *Session, reading wlan.Reading, err error) (confirmed *Session) {
	m.sessions--
	ap := s.ap
	ap.session = nil
	if m.byName[ap.Name] != ap {
		return nil
	}
	ap.due = now.Add(m.cfg.PollInterval)
	switch {
	case err == nil:
		confirmed = m.answered(now, s, reading)
	case s.Write != nil:
		m.writeFailed(now, s, err)
	default:
		m.readFailed(now, s, err)
	}
	if ap.doubt != nil && ap.doubtUntil.After(s.began) {
		ap.due = earliest(ap.due, ap.doubtUntil)
	}
	return confirmed
}

func earliest(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func (m *monitor) answered(now time.Time, s *Session, reading wlan.Reading) (confirmed *Session) {
	ap := s.ap
	was, expected := ap.setting(), ap.answers() && (s.Write != nil || reading == ap.reading)
	if ap.err != nil {
		m.log.Info("AP answers again", zap.String("ap", ap.Name))
	}
	if !ap.answers() {
		ap.since = now
	}
	hadReading := ap.read()
	ap.reading, ap.readAt, ap.readTurn, ap.polled, ap.err, ap.silent = reading, now, s.turn, now, nil, false

	switch failed := ap.unsettled; {
	case s.Write != nil:
		m.written(now, s, was)
	case failed != nil && failed.achievedBy(reading):
		confirmed = failed
		m.written(now, failed, was)
	case failed != nil:
		m.refused(now, failed)
	case hadReading && was != ap.setting():
		m.drifted(now, ap, was)
	}
	settled := ap.doubt != nil && !s.began.Before(ap.doubtUntil)
	if settled {
		ap.doubt = nil
	}
	if !expected || settled || ap.unsettled != nil {
		m.evidence++
	}
	ap.unsettled = nil
	return confirmed
}

func (m *monitor) written(now time.Time, s *Session, was layout.Setting) {
	s.ap.writeErr, s.ap.refusals, s.ap.retryAt, s.ap.writtenAt = nil, 0, time.Time{}, now
	if s.Restore && !s.Write.On && !was.On {
		m.log.Info("AP stays off, with its original power stored", zap.String("ap", s.Name), zap.Uint64("plan", s.job.ID))
		return
	}
	m.log.Info("AP changed", zap.String("ap", s.Name), zap.Stringer("from", was), zap.Stringer("to", s.setting()), zap.Uint64("plan", s.job.ID))
}

// writeFailed has the AP read at once, since an error does not say whether the change was made.
func (m *monitor) writeFailed(now time.Time, s *Session, err error) {
	s.err, s.ap.unsettled, s.ap.due = err, s, now
	if !s.raise && !definite(err) {
		s.ap.addDoubt(s.setting(), now.Add(m.cfg.SSH.Timeout))
	}
	m.evidence++
}

// definite reports whether the AP answered a write, so that nothing more will come of it.
func definite(err error) bool {
	return slices.Contains([]wlan.Fault{wlan.Refused, wlan.Ignored, wlan.Forbidden, wlan.IPCF}, wlan.FaultOf(err))
}

// refused handles a write that a later read does not show. A lowering can wait
// for another try; a raise cannot, so plans go around the AP until then.
func (m *monitor) refused(now time.Time, s *Session) {
	ap := s.ap
	ap.writeErr = s.err
	ap.refusals++
	ap.retryAt = now
	if definite(s.err) || ap.refusals > 1 {
		ap.retryAt = now.Add(backoff(m.retryWait(), ap.refusals))
		ap.pinned = ap.pinned || s.raise && !s.job.byHand()
	}
	m.log.Warn("AP did not take a change", zap.String("ap", ap.Name), zap.Stringer("wanted", s.setting()),
		zap.Stringer("has", ap.setting()), zap.Duration("retry_in", ap.retryAt.Sub(now)), zap.Error(s.err))
}

// maxReverts is how often in a row a setting is put right at once.
const maxReverts = 5

// drifted handles a change from outside. An AP that undoes each write soon after,
// as in a boot loop or under a second controller, counts as refusing it.
func (m *monitor) drifted(now time.Time, ap *accessPoint, was layout.Setting) {
	m.log.Warn("AP was changed outside tpcd", zap.String("ap", ap.Name), zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
	if ap.reverts++; now.Sub(ap.writtenAt) > 2*m.cfg.PollInterval+m.cfg.FailureGrace {
		ap.reverts = 0
	}
	ap.writtenAt = time.Time{}
	if ap.reverts < maxReverts {
		return
	}
	ap.writeErr = wlan.Ignored.Errorf("%s: its setting has changed back %d times in a row; see whether it reboots, or something else controls it", ap.Name, ap.reverts)
	ap.retryAt, ap.pinned = now.Add(backoff(m.retryWait(), ap.reverts-maxReverts+1)), ap.setting().Below(was)
	m.log.Warn("AP does not keep its setting", zap.String("ap", ap.Name), zap.Duration("retry_in", ap.retryAt.Sub(now)))
}

func (m *monitor) retryWait() time.Duration { return max(m.cfg.FailureGrace, m.cfg.PollInterval) }

func (m *monitor) readFailed(now time.Time, s *Session, err error) {
	ap := s.ap
	if wlan.FaultOf(err) == wlan.Canceled {
		return
	}
	if ap.err == nil {
		ap.since = s.began
		m.evidence++
	}
	if ap.err == nil || wlan.FaultOf(err) != wlan.FaultOf(ap.err) {
		m.log.Warn("cannot read AP", zap.String("ap", ap.Name), zap.Error(err))
	}
	ap.err, ap.polled = err, now
	graceEnds := ap.since.Add(m.cfg.FailureGrace)
	// One that was absent before a restart has had its grace.
	ap.silent = !now.Before(graceEnds) || ap.original != nil && ap.absent && !ap.read()
	if !ap.silent {
		ap.due = earliest(ap.due, graceEnds)
	}
}
