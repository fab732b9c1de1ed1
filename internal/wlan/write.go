package wlan

import (
	"errors"

	"tpcd/internal/layout"
)

// Write is the state that one radio is to have.
type Write struct {
	Name     string
	On       bool
	PowerDBm float64 // ignored for a radio that is to be off, unless Restore is set

	// Restore puts back a state that was read earlier, with the stored power of a
	// radio that was off. That state was the site's own choice, so max_power_dbm
	// and allow_off do not apply; allow_ipcf does.
	Restore bool

	// OrHighest settles for the highest power that the device takes, if it does not
	// take PowerDBm. The write then succeeds, and the reading shows that power.
	OrHighest bool
}

// Setting returns what the radio is to do.
func (w Write) Setting() layout.Setting { return Reading{On: w.On, PowerDBm: w.PowerDBm}.Setting() }

// What a failed write tells beyond its Fault. With neither mark, the device may
// have changed and restarted.
var (
	// ErrInterrupted marks an Unreachable error after a change was sent. A device
	// that restarts its radios may well do that. It may have taken some of the
	// changes, all or none.
	ErrInterrupted = errors.New("the session ended during a change")

	// ErrUntouched marks an error before any change was sent.
	ErrUntouched = errors.New("nothing was changed")
)

// Mark returns an error with err's text and fault that also is mark.
func Mark(err, mark error) error {
	if err == nil {
		return nil
	}
	return &marked{err, mark}
}

type marked struct {
	error
	mark error
}

func (m *marked) Unwrap() []error { return []error{m.error, m.mark} }
