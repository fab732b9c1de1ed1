package steps

import (
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// bridgeHops is how many cells away from a change a bridge may be. A cell is taken
// at its widest, so a chain of bridges can be longer.
const bridgeHops = 2

// withNearBridges rules out the bridges that are far from all changes, so that the
// work for a small change does not grow with the floor.
func withNearBridges(t floor, radios []Radio) []Radio {
	near, bounds := devicesWith(radios, Radio.changes), boundsAtPeak(t, radios)
	for range bridgeHops {
		hop := overlapping(radios, bounds, near)
		for j, r := range radios {
			near[r.Device] = near[r.Device] || hop[j] && r.canBridge()
		}
	}
	radios = slices.Clone(radios)
	for j, r := range radios {
		if !near[r.Device] {
			radios[j].Bridge = layout.Setting{}
		}
	}
	return radios
}

// devicesWith flags the devices that have a radio of some kind.
func devicesWith(radios []Radio, kind func(Radio) bool) []bool {
	devices := make([]bool, len(radios))
	for _, r := range radios {
		devices[r.Device] = devices[r.Device] || kind(r)
	}
	return devices
}

// boundsAtPeak returns the most that each radio on the floor reaches during a change.
func boundsAtPeak(t floor, radios []Radio) []geometry.Box {
	bounds := make([]geometry.Box, len(t.Layout().APs))
	for j := range bounds {
		bounds[j] = t.Bounds(j, radios[j].peak(true))
	}
	return bounds
}

// overlapping flags at least the radios that share a point with one of some devices.
func overlapping(radios []Radio, bounds []geometry.Box, devices []bool) []bool {
	flags := make([]bool, len(radios))
	var theirs []geometry.Box
	for j, own := range bounds {
		if devices[radios[j].Device] {
			theirs = append(theirs, own)
		}
	}
	for j, own := range bounds {
		flags[j] = devices[radios[j].Device] || slices.ContainsFunc(theirs, own.Overlaps)
	}
	return flags
}
