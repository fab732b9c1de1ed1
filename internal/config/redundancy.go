package config

import (
	"slices"

	"tpcd/internal/layout"
)

// CountedTwice names the pairs of APs that count as two where a point needs several, and are one device.
func (c *Config) CountedTwice(l *layout.Layout) (pairs [][2]string) {
	hosts := make(map[string]string, len(c.Devices))
	for _, device := range c.Devices {
		hosts[device.Name] = device.Host()
	}
	type place struct {
		host string
		band layout.Band
	}
	first, several := map[place]string{}, map[layout.Band]bool{}
	for _, ap := range l.APs {
		at := place{hosts[ap.Name], ap.Band}
		if at.host == "" || ap.State == layout.StateOff {
			continue
		}
		if first[at] == "" {
			first[at] = ap.Name
			continue
		}
		if _, known := several[ap.Band]; !known {
			several[ap.Band] = needsSeveral(l.OnBand(ap.Band))
		}
		if several[ap.Band] {
			pairs = append(pairs, [2]string{first[at], ap.Name})
		}
	}
	return pairs
}

func needsSeveral(l *layout.Layout) bool {
	return l.Coverage.Redundancy > 1 || slices.ContainsFunc(l.Zones, func(z layout.Zone) bool { return z.Redundancy > 1 && !z.Ignore })
}
