package rollout

import (
	"cmp"
	"time"

	"tpcd/internal/wlan"
)

// silence is how long the radio sends nothing after a write to its device.
func (ap *accessPoint) silence() time.Duration {
	reading := ap.reading
	reading.Band = cmp.Or(reading.Band, string(ap.band))
	return reading.Silence(ap.RestartTime, ap.widthMHz)
}

// restarting reports whether the radio may be silent although it is on. That
// lasts until its restart time has passed and it has been read back.
func (ap *accessPoint) restarting() bool {
	return ap.RestartTime > 0 && ap.err == nil && (ap.deviceWrites > 0 || !ap.restartAt.IsZero()) && ap.mayBeOn()
}

func (ap *accessPoint) mayBeOn() bool { return ap.reading.On || !ap.read() || ap.writing() != nil }

// backAt returns when the radio's last restart is over.
func (ap *accessPoint) backAt() time.Time {
	if ap.mayBeOn() {
		return ap.restartAt.Add(ap.silence())
	}
	return ap.restartAt.Add(ap.RestartTime)
}

// restart notes that the AP's device may restart until a time, and has each of
// its radios read back afterwards.
func (ap *accessPoint) restart(at time.Time) {
	for _, r := range ap.device {
		if r.RestartTime > 0 && at.After(r.restartAt) {
			r.restartAt = at
			r.due = earliest(r.due, r.backAt())
		}
	}
}

// readBack ends a restart if a session that began at a time came after it.
func (ap *accessPoint) readBack(began time.Time) {
	switch {
	case ap.restartAt.IsZero() || ap.deviceWrites > 0:
	case began.Before(ap.backAt()):
		ap.due = earliest(ap.due, ap.backAt())
	default:
		ap.restartAt = time.Time{}
	}
}

// excuses reports whether a restart explains a poll's failure: tpcd may reach
// the device over one of its radios.
func (ap *accessPoint) excuses(s *Session, err error) bool {
	if ap.err != nil || ap.RestartTime == 0 || wlan.FaultOf(err) != wlan.Unreachable {
		return false
	}
	// The channel of a radio that tpcd does not manage is not known.
	if ap.reading.OtherOn && len(ap.device) == 1 && !ap.restartAt.IsZero() && s.began.Before(ap.restartAt.Add(wlan.Reading{}.Silence(ap.RestartTime, 0))) {
		return true
	}
	for _, r := range ap.device {
		if r.deviceWrites > 0 || !r.restartAt.IsZero() && s.began.Before(r.backAt()) {
			return true
		}
	}
	return false
}
