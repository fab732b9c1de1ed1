package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/wlan"
)

// polled takes the end of a poll. It returns an earlier write that had failed,
// if the reading shows that it took effect after all.
func (m *monitor) polled(now time.Time, s *Session, readings []wlan.Reading, err error) (confirmed *write) {
	ap := s.aps[0]
	if !m.release(now, ap) {
		return nil
	}
	switch {
	case err == nil:
		confirmed = m.answered(now, s, ap, readings[0])
		ap.readBack(s.began)
	case ap.excuses(s, err):
		s.Interrupted, ap.excused, ap.due = true, true, now.Add(min(ap.RestartTime, m.cfg.PollInterval))
	default:
		m.readFailed(now, s, err)
	}
	if ap.doubt != nil && ap.doubtUntil.After(s.began) {
		ap.due = earliest(ap.due, ap.doubtUntil)
	}
	return confirmed
}

// release ends an AP's session, and reports whether the AP is still in the configuration.
func (m *monitor) release(now time.Time, ap *accessPoint) bool {
	ap.session, ap.write, ap.due = nil, nil, now.Add(m.cfg.PollInterval)
	return m.byName[ap.Name] == ap
}

func earliest(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

// answered takes the reading of a poll.
func (m *monitor) answered(now time.Time, s *Session, ap *accessPoint, reading wlan.Reading) (confirmed *write) {
	was, hadReading, failed, wasDown := ap.setting(), ap.read(), ap.unsettled, ap.silent
	if m.take(now, s, ap, reading); wasDown {
		ap.restart(now) // it may just have booted
	}
	switch {
	case failed != nil && failed.achievedBy(reading):
		confirmed = failed
		m.written(now, failed, was)
		m.settleRestart(now, failed)
	case failed != nil:
		m.refused(now, failed)
	case hadReading && was != ap.setting():
		m.drifted(now, ap, was)
	}
	return confirmed
}

func (m *monitor) take(now time.Time, s *Session, ap *accessPoint, reading wlan.Reading) {
	if ap.err != nil {
		m.log.Info("AP answers again", zap.String("ap", ap.Name))
	}
	if !ap.answers() {
		ap.since = now
	}
	ap.reading, ap.readAt, ap.readTurn, ap.polled = reading, now, s.turn, now
	ap.err, ap.silent, ap.excused, ap.unsettled = nil, false, false, nil
	if ap.ceilingDBm != nil && reading.PowerDBm > *ap.ceilingDBm {
		ap.ceilingDBm = nil
	}
	if !s.began.Before(ap.doubtUntil) {
		ap.doubt = nil
	}
}

func (m *monitor) retryWait() time.Duration { return max(m.cfg.FailureGrace, m.cfg.PollInterval) }

func (m *monitor) readFailed(now time.Time, s *Session, err error) {
	ap := s.aps[0]
	if wlan.FaultOf(err) == wlan.Canceled {
		return
	}
	if ap.err == nil {
		ap.since = s.began
	}
	if ap.err == nil || wlan.FaultOf(err) != wlan.FaultOf(ap.err) {
		m.log.Warn("cannot read AP", zap.String("ap", ap.Name), zap.Error(err))
	}
	ap.err, ap.polled, ap.excused = err, now, false
	graceEnds := ap.since.Add(m.cfg.FailureGrace)
	// One that was absent before a restart has had its grace.
	ap.silent = !now.Before(graceEnds) || ap.original != nil && ap.absent && !ap.read()
	if !ap.silent {
		ap.due = earliest(ap.due, graceEnds)
	}
}
