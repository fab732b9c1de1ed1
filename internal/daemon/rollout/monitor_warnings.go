package rollout

import (
	"fmt"
	"slices"

	"tpcd/internal/layout"
)

// warnings says where a floor, which may be nil, and the devices do not fit together.
func (m *monitor) warnings(floor *Floor) []string {
	warnings := []string{}
	if floor == nil {
		return warnings
	}
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	inLayout := make(map[string]bool, len(floor.Layout.APs))
	for _, ap := range floor.Layout.APs {
		inLayout[ap.Name] = true
		if device := m.byName[ap.Name]; device == nil {
			warn("AP %q is in the layout and has no [[device]] in the configuration; it counts as off", ap.Name)
		} else if ap.State == layout.StateOff && !device.AllowOff {
			warn("AP %q is off in the layout, and its device has allow_off = false; it stays on at its lowest power", ap.Name)
		}
	}
	for _, device := range m.cfg.Devices {
		if !inLayout[device.Name] {
			warn("device %q is in the configuration and has no [[ap]] in the layout; it is left as it is", device.Name)
		}
	}
	for _, pair := range m.cfg.CountedTwice(floor.Layout) {
		warn("APs %q and %q count as two towards redundancy, but are one device, which fails and restarts as one", pair[0], pair[1])
	}
	ofReadings := func(text string, applies func(placed layout.AP, ap *accessPoint) bool) {
		var names []string
		for _, placed := range floor.Layout.APs {
			if ap := m.byName[placed.Name]; ap != nil && ap.read() && applies(placed, ap) {
				names = append(names, ap.Name)
			}
		}
		if names != nil {
			warn("%s: %s", text, someOf(names))
		}
	}
	ofReadings("a radio that tpcd does not manage is on, and restarts with each change of the device's other radio",
		func(_ layout.AP, ap *accessPoint) bool {
			return ap.reading.OtherOn && !slices.ContainsFunc(ap.device, func(r *accessPoint) bool { return r != ap && inLayout[r.Name] })
		})
	ofReadings("these APs send above the layout's max_power_dbm, so check that the layout describes the real radios",
		func(placed layout.AP, ap *accessPoint) bool {
			return ap.reading.On && ap.reading.PowerDBm > placed.MaxPowerDBm
		})
	ofReadings("these devices accept less than the layout's max_power_dbm, and plans stay within their limit; lower it in the layout",
		func(placed layout.AP, ap *accessPoint) bool {
			return ap.ceilingDBm != nil && *ap.ceilingDBm < placed.MaxPowerDBm
		})
	ofReadings("these radios report another band than the layout's, so they are not written and count as off; correct band in the layout, or radio in the configuration",
		func(_ layout.AP, ap *accessPoint) bool { return ap.onOtherBand() })
	if moved := m.otherChannels(floor); moved != nil {
		warn("these APs report another channel than the layout's, and the figures use the reported channel: %s", someOf(moved))
	}
	return warnings
}

func (m *monitor) otherChannels(floor *Floor) (differences []string) {
	for _, placed := range floor.Layout.APs {
		ap := m.byName[placed.Name]
		if ap != nil && ap.read() && !ap.onOtherBand() && placed.Channel != 0 && ap.reading.Channel != 0 && ap.reading.Channel != placed.Channel {
			differences = append(differences, fmt.Sprintf("%s (%d, not %d)", ap.Name, ap.reading.Channel, placed.Channel))
		}
	}
	return differences
}
