package wlan

import (
	"time"

	"tpcd/internal/layout"
)

// How long a radio listens for radar before it sends (ETSI EN 301 893).
const (
	radarCheck        = time.Minute
	LongestRadarCheck = 10 * time.Minute // among weather radars
)

// Silence returns how long the radio, if it is on, sends nothing after the last
// change to its device: the restart time and the radar check. A width of 0 means
// 20 MHz. With a restart time of 0, a change is instant on any channel.
func (r Reading) Silence(restart time.Duration, widthMHz int) time.Duration {
	if restart == 0 {
		return 0
	}
	return restart + r.listens(widthMHz)
}

// listens returns the time of the radar check. A radio that could be on a DFS
// channel counts as being on one.
func (r Reading) listens(widthMHz int) time.Duration {
	const weatherLowMHz, weatherHighMHz = 5600, 5650
	channel := layout.NewChannel(layout.Band(r.Band), r.Channel, widthMHz)
	switch low, high := channel.SpanMHz(); {
	case r.Channel == 0 && (r.Band == "" || layout.Band(r.Band) == layout.Band5GHz):
		return radarCheck
	case !channel.DFS():
		return 0
	case low < weatherHighMHz && high > weatherLowMHz:
		return LongestRadarCheck
	}
	return radarCheck
}
