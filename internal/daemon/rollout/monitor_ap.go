package rollout

import (
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// accessPoint is what the controller knows of one device.
type accessPoint struct {
	config.Device
	original *history.Original // nil until it has been read once, in any run

	session *Session // under way
	due     time.Time
	polled  time.Time // when the last session ended

	reading  wlan.Reading
	readAt   time.Time // zero without a reading
	readTurn uint64    // the turn of the session that brought it

	err    error     // of the last read; nil while the AP answers
	since  time.Time // when it began to answer, or to fail
	silent bool      // failing for longer than the grace time

	absent   bool // plans do without it
	absences int  // in quick succession
	admitted time.Time

	unsettled  *Session        // a write that failed, until a read shows what came of it
	doubt      *layout.Setting // a lowering that was cut off, and may yet take effect
	doubtUntil time.Time

	writeErr error // of the last write, if the AP did not take it
	refusals int
	retryAt  time.Time
	pinned   bool // plans take its setting as given

	writtenAt time.Time
	reverts   int // writes in a row that did not last
}

func (ap *accessPoint) setting() layout.Setting { return ap.reading.Setting() }

func (ap *accessPoint) read() bool { return !ap.readAt.IsZero() }

func (ap *accessPoint) answers() bool { return ap.read() && ap.err == nil }

// writing returns the write whose outcome is not known yet, or nil.
func (ap *accessPoint) writing() *Session {
	if ap.session != nil && ap.session.Write != nil {
		return ap.session
	}
	return ap.unsettled
}

// least returns the least that the AP may be sending, as far as tpcd's own writes go.
func (ap *accessPoint) least() layout.Setting {
	least := ap.setting()
	if write := ap.writing(); write != nil {
		least = lower(least, write.setting())
	}
	if ap.doubt != nil {
		least = lower(least, *ap.doubt)
	}
	return least
}

func lower(a, b layout.Setting) layout.Setting {
	if b.Below(a) {
		return b
	}
	return a
}

func (ap *accessPoint) addDoubt(s layout.Setting, until time.Time) {
	if ap.doubt != nil {
		s = lower(s, *ap.doubt)
	}
	ap.doubt, ap.doubtUntil = &s, until
}

func (ap *accessPoint) limit() limit {
	m := limit{KeepOn: !ap.AllowOff}
	if ap.MaxPowerDBm != nil {
		m.Capped, m.CapDBm = true, *ap.MaxPowerDBm
	}
	switch {
	case ap.absent:
		m.Hold = holdAbsent
	case ap.leftAlone():
		m.Hold, m.At = holdIPCF, ap.setting()
	case ap.pinned:
		m.Hold, m.At = holdRefusing, ap.setting()
	}
	return m
}

func (ap *accessPoint) leftAlone() bool { return ap.reading.IPCF && !ap.AllowIPCF }

func (ap *accessPoint) overCap() bool {
	return ap.MaxPowerDBm != nil && ap.reading.On && ap.reading.PowerDBm > *ap.MaxPowerDBm
}

// maxDoublings bounds the waits for an AP that keeps failing.
const maxDoublings = 6

// backoff doubles a wait for each failure after the first.
func backoff(first time.Duration, failures int) time.Duration {
	if failures == 0 {
		return 0
	}
	return first << min(failures-1, maxDoublings)
}

// readAfter reports whether the AP was read after a turn, and has it polled if not.
func (ap *accessPoint) readAfter(now time.Time, turn uint64) bool {
	if ap.readTurn > turn && ap.read() {
		return true
	}
	ap.due = earliest(ap.due, now)
	return false
}
