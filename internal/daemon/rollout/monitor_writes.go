package rollout

import (
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// maxCutOffs is how many sessions one change may take on a device that drops
// the connection at each command: two commands for each of its radios.
const maxCutOffs = 2 * wlan.MaxRadios

// After patientRefusals of a lowering, it is tried once a day: each try may take bridges.
const patientRefusals = 3

// wrote takes the end of a session with writes.
func (m *monitor) wrote(now time.Time, s *Session, readings []wlan.Reading, err error) {
	s.Interrupted = errors.Is(err, wlan.ErrInterrupted)
	for _, ap := range s.device {
		ap.deviceWrites--
	}
	for i, w := range s.writes {
		switch was := w.ap.setting(); {
		case !m.release(now, w.ap):
		case err == nil:
			m.take(now, s, w.ap, readings[i])
			m.written(now, w, was)
		default:
			m.writeFailed(now, w, err)
		}
	}
	ap := s.aps[0]
	if !errors.Is(err, wlan.ErrUntouched) {
		m.restarts++
		m.darkM2Seconds += s.darkM2Seconds
		if ap.restart(now); inDoubt(err) {
			ap.restart(now.Add(m.cfg.SSH.Timeout))
		}
	}
	for _, r := range s.device {
		r.readBack(time.Time{})
	}
}

// settleRestart shortens the wait after a write in doubt that a poll shows as done.
func (m *monitor) settleRestart(now time.Time, w *write) {
	if !w.alone {
		return
	}
	for _, ap := range w.ap.device {
		if ap.restartAt.After(now) {
			ap.restartAt = now
			ap.readBack(time.Time{})
		}
	}
}

func (m *monitor) written(now time.Time, w *write, was layout.Setting) {
	ap := w.ap
	ap.writeErr, ap.refusals, ap.cutOffs, ap.retryAt, ap.writtenAt = nil, 0, 0, time.Time{}, now
	log := m.log.With(zap.String("ap", w.Name))
	if w.job != nil {
		log = log.With(zap.Uint64("plan", w.job.ID))
	}
	if w.cappedBy(ap.reading) {
		ap.ceilingDBm = new(ap.reading.PowerDBm)
		log.Warn("the device accepts less power than the layout allows; plans stay within its limit", zap.Float64("wanted_dbm", w.PowerDBm), zap.Float64("highest_dbm", *ap.ceilingDBm))
	}
	message := "AP changed"
	switch {
	case w.Restore && !w.On && !was.On:
		log.Info("AP stays off, with its original power stored")
		return
	case w.bridge:
		ap.bridgeRefusals, message = 0, "AP is a bridge: it covers for others while they restart"
	case w.job == nil:
		message = "AP is no longer a bridge"
	}
	log.Info(message, zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
}

// writeFailed has the AP polled at once, since an error does not say whether the change was made.
func (m *monitor) writeFailed(now time.Time, w *write, err error) {
	w.err, w.ap.unsettled, w.ap.due = err, w, now
	if !w.raise && inDoubt(err) {
		w.ap.addDoubt(w.Setting(), now.Add(m.cfg.SSH.Timeout))
	}
}

// definite reports whether the AP answered a write, so that nothing more will come of it.
func definite(err error) bool {
	return slices.Contains([]wlan.Fault{wlan.Refused, wlan.Ignored, wlan.Forbidden, wlan.IPCF}, wlan.FaultOf(err))
}

// inDoubt reports whether a write that ended with err may yet take effect.
func inDoubt(err error) bool {
	return err != nil && !definite(err) && !errors.Is(err, wlan.ErrUntouched)
}

// refused handles a write that a later poll does not show. A lowering can wait
// for another try; a raise cannot, so plans go around the AP until then.
func (m *monitor) refused(now time.Time, w *write) {
	ap := w.ap
	if errors.Is(w.err, wlan.ErrInterrupted) {
		if ap.cutOffs++; ap.cutOffs < maxCutOffs {
			return
		}
	}
	if w.bridge {
		ap.bridgeRefusals++
		ap.bridgeRetryAt = now.Add(backoff(m.retryWait(), ap.bridgeRefusals))
		m.log.Warn("AP did not become a bridge; the change goes on without it", zap.String("ap", ap.Name), zap.Error(w.err))
		return
	}
	ap.writeErr = w.err
	ap.refusals++
	ap.retryAt = now
	if definite(w.err) && w.alone || ap.refusals > 1 {
		ap.retryAt = now.Add(backoff(m.retryWait(), ap.refusals))
		if !w.raise && ap.RestartTime > 0 && ap.refusals >= patientRefusals {
			ap.retryAt = now.Add(24 * time.Hour)
		}
		ap.pinned = ap.pinned || w.raise && !w.job.byHand()
	}
	m.log.Warn("AP did not accept a change", zap.String("ap", ap.Name), zap.Stringer("wanted", w.Setting()),
		zap.Stringer("has", ap.setting()), zap.Duration("retry_in", ap.retryAt.Sub(now)), zap.Error(w.err))
}
