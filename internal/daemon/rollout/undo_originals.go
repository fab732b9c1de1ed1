package rollout

import (
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// original returns the settings from before tpcd, of the radios that it has written to.
func (u *undo) original() layout.Settings {
	settings := layout.Settings{}
	for name, ap := range u.monitor.byName {
		if ap.original != nil && !ap.original.Tentative && !ap.leftAlone() {
			settings[name] = originalSetting(ap.original)
		}
	}
	return settings
}

// matchOriginals finds each device's original. It goes with the radio if names
// change, and with the name if the device has moved to another address.
func (u *undo) matchOriginals() {
	type radio struct {
		device string
		number int
	}
	byAddress, byName := map[radio]*history.Original{}, map[radio]*history.Original{}
	for _, o := range u.originals {
		byAddress[radio{o.Address, o.Radio}] = o
	}
	taken := map[*history.Original]bool{}
	for _, ap := range u.monitor.byName {
		ap.original = byAddress[radio{ap.Address, ap.Radio}]
		taken[ap.original] = true
	}
	for _, o := range u.originals {
		if !taken[o] {
			byName[radio{o.Name, o.Radio}] = o
		}
	}
	for _, ap := range u.monitor.byName {
		if ap.original == nil {
			ap.original = byName[radio{ap.Name, ap.Radio}]
		}
		if o := ap.original; o != nil && (o.Name != ap.Name || o.Address != ap.Address) {
			o.Name, o.Address = ap.Name, ap.Address
			u.journal.intendOriginals()
		}
	}
}

// keepOriginal stores a reading as the original, until tpcd first writes to the radio.
func (u *undo) keepOriginal(now time.Time, ap *accessPoint) {
	o := ap.original
	switch {
	case o == nil:
		o = &history.Original{Name: ap.Name, Address: ap.Address, Radio: ap.Radio, Tentative: true}
		ap.original, u.originals = o, append(u.originals, o)
	case !o.Tentative || o.On == ap.reading.On && o.PowerDBm == ap.reading.PowerDBm:
		return
	}
	o.On, o.PowerDBm, o.Time = ap.reading.On, ap.reading.PowerDBm, now
	u.journal.intendOriginals()
}

// freezeOriginals makes those of the radios that are about to be written final.
// No write goes out before that is saved.
func (u *undo) freezeOriginals(sessions []*Session) {
	for _, s := range sessions {
		for _, ap := range s.aps {
			if ap.original.Tentative {
				ap.original.Tentative = false
				u.journal.intendOriginals()
				u.journal.hurry()
			}
		}
	}
}

func originalSetting(o *history.Original) layout.Setting {
	return wlan.Reading{On: o.On, PowerDBm: o.PowerDBm}.Setting()
}
