package wlan

import (
	"fmt"

	"tpcd/internal/layout"
)

// Reading is a radio's state as its device reports it.
type Reading struct {
	On       bool    `json:"on"`
	PowerDBm float64 `json:"power_dbm"` // stored, so known even while the radio is off
	IPCF     bool    `json:"ipcf"`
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
