package rollout

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/layout"
)

// monitor knows the APs: what each last reported, whether it can be relied on,
// and when it is polled next.
type monitor struct {
	*env
	byName    map[string]*accessPoint // every device
	aps       []*accessPoint          // those that are polled, by name
	turn      uint64                  // counts sessions, to tell which began after what
	sessions  int                     // under way
	contact   time.Time               // since when any AP answers; zero while none does
	contested bool                    // something else keeps changing the APs
	blackout  bool                    // most APs are silent

	restarts      uint64  // that tpcd has caused, in this run
	darkM2Seconds float64 // likewise
}

// configure takes the configuration's devices. Every AP is polled again, and one
// that refused a change is tried again: a person may have mended it.
func (m *monitor) configure(now time.Time) {
	m.contested = false
	known, devices := m.byName, map[string][]*accessPoint{}
	m.byName = make(map[string]*accessPoint, len(m.cfg.Devices))
	for _, device := range m.cfg.Devices {
		ap := known[device.Name]
		if ap == nil || ap.Address != device.Address || ap.Radio != device.Radio {
			ap = successor(known, device, now.Add(m.cfg.SSH.Timeout))
		} else if !reflect.DeepEqual(ap.Device, device) {
			ap.ceilingDBm = nil
		}
		ap.Device, ap.due, ap.retryAt = device, now, now
		ap.host, ap.bridgeRetryAt, ap.reverts = device.Host(), now, 0
		m.byName[device.Name], devices[ap.host] = ap, append(devices[ap.host], ap)
	}
	for _, ap := range m.byName {
		ap.device = devices[ap.host]
	}
}

// successor returns the AP for a device with a new name or address. It may be a
// known radio, so what tpcd has done to that still holds, until lastEffect at most.
func successor(known map[string]*accessPoint, device config.Device, lastEffect time.Time) *accessPoint {
	old := known[device.Name]
	for _, ap := range known {
		if ap.Address == device.Address && ap.Radio == device.Radio {
			old = ap
		}
	}
	if old == nil || old.Radio != device.Radio {
		return &accessPoint{}
	}
	ap := &accessPoint{restartAt: old.restartAt, base: old.base, doubt: old.doubt, doubtUntil: old.doubtUntil}
	if w := old.writing(); w != nil {
		ap.addDoubt(w.Setting(), lastEffect)
	}
	if old.deviceWrites > 0 && device.RestartTime > 0 {
		ap.restartAt = lastEffect
	}
	return ap
}

// watch settles which devices are polled. The others are left as they are, and
// what was read from them is no longer known. A bridge is polled until it is removed.
func (m *monitor) watch(wanted map[string]bool) {
	for name, ap := range m.byName {
		wanted[name] = wanted[name] || ap.base != nil
	}
	for _, ap := range m.aps {
		if !wanted[ap.Name] {
			ap.readAt, ap.polled, ap.due, ap.err, ap.silent = time.Time{}, time.Time{}, time.Time{}, nil, false
		}
	}
	m.aps = nil
	for name, polled := range wanted {
		if ap := m.byName[name]; ap != nil && polled {
			m.aps = append(m.aps, ap)
		}
	}
	slices.SortFunc(m.aps, func(a, b *accessPoint) int { return cmp.Compare(a.Name, b.Name) })
}

// limitOf returns the limit of an AP of a layout.
func (m *monitor) limitOf(name string) limit {
	if ap := m.byName[name]; ap != nil {
		return ap.limit()
	}
	return limit{Hold: holdUnmanaged}
}

func (m *monitor) allPolled(floor *Floor) bool {
	for _, ap := range floor.Layout.APs {
		if device := m.byName[ap.Name]; device != nil && device.polled.IsZero() && !device.excused {
			return false
		}
	}
	return true
}

// observed returns the settings as read or as they are being written, without the bridges.
func (m *monitor) observed() layout.Settings {
	settings := make(layout.Settings, len(m.aps))
	for _, ap := range m.aps {
		if ap.base != nil {
			settings[ap.Name] = *ap.base
		} else if write := ap.writing(); write != nil {
			settings[ap.Name] = write.Setting()
		} else if ap.read() {
			settings[ap.Name] = ap.setting()
		}
	}
	return settings
}

// tryAgain ends the wait of the APs that refused a change.
func (m *monitor) tryAgain(now time.Time) {
	for _, ap := range m.byName {
		if !ap.pinned {
			ap.retryAt = now
		}
	}
}
