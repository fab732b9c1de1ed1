package rollout

import (
	"cmp"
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

	host   string
	device []*accessPoint // the radios that restart with it, itself included

	// What the layout says of it; that in control, if both it and an edit have the AP.
	band     layout.Band
	widthMHz int

	session *Session // under way
	due     time.Time
	polled  time.Time // when the last session ended

	reading  wlan.Reading
	readAt   time.Time // zero without a reading
	readTurn uint64    // the turn of the session that brought it

	err     error     // of the last read; nil while the AP answers
	since   time.Time // when it began to answer, or to fail
	excused bool      // its last poll failed during a restart
	silent  bool      // failing for longer than the grace time

	absent   bool // plans do without it
	absences int  // in quick succession
	admitted time.Time

	write      *write          // under way
	unsettled  *write          // a write that failed, until a read shows what came of it
	doubt      *layout.Setting // a lowering that was cut off, and may yet take effect
	doubtUntil time.Time

	writeErr error // of the last write, if the AP did not take it
	refusals int
	retryAt  time.Time
	pinned   bool // plans take its setting as given

	ceilingDBm *float64 // the highest power that the device has been found to take
	cutOffs    int      // writes in a row that a restart of the device has cut off

	deviceWrites int       // under way, to any radio of its device
	restartAt    time.Time // the latest that its device may have begun a restart; zero once it is read back after that

	base           *layout.Setting // while it is a bridge: what it would send otherwise
	bridgeRefusals int
	bridgeRetryAt  time.Time

	writtenAt  time.Time
	revertedAt time.Time
	reverts    int // writes in a row that did not last
}

func (ap *accessPoint) setting() layout.Setting { return ap.reading.Setting() }

func (ap *accessPoint) read() bool { return !ap.readAt.IsZero() }

func (ap *accessPoint) answers() bool { return ap.read() && ap.err == nil }

// writing returns the write whose outcome is not known yet, or nil.
func (ap *accessPoint) writing() *write { return cmp.Or(ap.write, ap.unsettled) }

// backsOff reports whether a write has to wait because the AP refused the last
// one. A refused lowering is no reason not to try a plan's raise.
func (ap *accessPoint) backsOff(now time.Time, to layout.Setting, byHand bool) bool {
	return now.Before(ap.retryAt) && (to.Below(ap.setting()) || ap.pinned || byHand)
}

// least returns the less of what the AP has and what is being written to it.
func (ap *accessPoint) least() layout.Setting {
	if write := ap.writing(); write != nil {
		return ap.setting().Min(write.Setting())
	}
	return ap.setting()
}

func (ap *accessPoint) addDoubt(s layout.Setting, until time.Time) {
	if ap.doubt != nil {
		s = s.Min(*ap.doubt)
	}
	ap.doubt, ap.doubtUntil = &s, until
}

func (ap *accessPoint) limit() limit {
	m := limit{KeepOn: !ap.AllowOff}
	if ap.MaxPowerDBm != nil {
		m.Capped, m.CapDBm = true, *ap.MaxPowerDBm
	}
	if ceiling := ap.ceilingDBm; ceiling != nil && (!m.Capped || *ceiling < m.CapDBm) {
		m.Capped, m.CapDBm, m.ByDevice = true, *ceiling, true
	}
	switch {
	case ap.absent:
		m.Hold = holdAbsent
	case ap.onOtherBand():
		m.Hold = holdOtherBand
	case ap.leftAlone():
		m.Hold, m.At = holdIPCF, ap.setting()
	case ap.pinned:
		m.Hold, m.At = holdRefusing, ap.setting()
	}
	return m
}

func (ap *accessPoint) bridging() bool { return ap.base != nil && ap.base.Below(ap.setting()) }

func (ap *accessPoint) leftAlone() bool { return ap.reading.IPCF && !ap.AllowIPCF || ap.onOtherBand() }

// onOtherBand reports whether the radio is not the one that the layout describes.
// It then covers nothing there, and whatever it does serve is not tpcd's to change.
func (ap *accessPoint) onOtherBand() bool {
	return ap.band != "" && ap.reading.Band != "" && ap.reading.Band != string(ap.band)
}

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
