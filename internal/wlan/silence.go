package wlan

import "time"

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

// listens returns the time of the radar check. A radio that could
// be on a DFS channel counts as being on one.
func (r Reading) listens(widthMHz int) time.Duration {
	switch first, last := bonded(r.Channel, widthMHz); {
	case r.Band == "2.4" || r.Band == "6":
		return 0
	case r.Channel == 0:
		return radarCheck
	case first < 132 && last > 116: // 5,600 to 5,650 MHz
		return LongestRadarCheck
	case first <= 144 && last >= 52:
		return radarCheck
	}
	return 0
}

// bonded returns the first and last 20 MHz channel that a 5 GHz radio occupies.
func bonded(channel, widthMHz int) (first, last int) {
	const numbersPer20MHz = 4
	span := max(widthMHz/20, 1) * numbersPer20MHz
	for _, start := range []int{149, 100, 36} {
		if channel >= start && span > numbersPer20MHz {
			first = channel - (channel-start)%span
			return first, first + span - numbersPer20MHz
		}
	}
	return channel, channel
}
