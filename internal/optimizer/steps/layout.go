package steps

import (
	"slices"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// RadiosOf describes a change as far as a layout alone tells. APs of different
// bands in one place are one device, and every AP may be a bridge. The radar
// check is counted only for an AP whose band is known.
func RadiosOf(l *layout.Layout, from, to []layout.Setting, restart time.Duration) []Radio {
	radios, full := make([]Radio, len(l.APs)), l.FullPower()
	for j, ap := range l.APs {
		radios[j] = Radio{From: from[j], To: to[j], Bridge: full[j], Device: j, Silence: restart}
		if ap.Band == "" {
			continue
		}
		radios[j].Silence = wlan.Reading{Band: string(ap.Band), Channel: ap.Channel}.Silence(restart, ap.ChannelWidthMHz)
		if k := slices.IndexFunc(l.APs[:j], func(other layout.AP) bool { return other.Band != ap.Band && other.Position() == ap.Position() }); k >= 0 {
			radios[j].Device = radios[k].Device
		}
	}
	return radios
}
