package wlan

import (
	"fmt"

	"tpcd/internal/layout"
)

// MaxRadios is how many radios a device can have. They are numbered from 1.
const MaxRadios = 2

// Reading is a radio's state as its device reports it.
type Reading struct {
	On       bool    `json:"on"`
	PowerDBm float64 `json:"power_dbm"`         // stored, so known even while the radio is off
	Band     string  `json:"band,omitempty"`    // "2.4", "5" or "6"; empty if unknown
	Channel  int     `json:"channel,omitempty"` // 0 if unknown

	// The rest is about the device, since a change restarts all its radios.
	IPCF       bool   `json:"ipcf"`                  // one of them carries real-time traffic
	OtherOn    bool   `json:"other_radio_on"`        // the device's other radio is on
	SystemName string `json:"system_name,omitempty"` // as the prompt shows it; empty if it has none
}

// Setting returns what the radio does.
func (r Reading) Setting() layout.Setting {
	if !r.On {
		return layout.Setting{}
	}
	return layout.Setting{On: true, PowerDBm: r.PowerDBm}
}

func (r Reading) String() string {
	if r.On {
		return fmt.Sprintf("on at %g dBm", r.PowerDBm)
	}
	return fmt.Sprintf("off (%g dBm stored)", r.PowerDBm)
}
