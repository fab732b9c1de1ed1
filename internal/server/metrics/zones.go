package metrics

import (
	"strconv"

	"tpcd/internal/radio"
	"tpcd/internal/report"
)

func zoneFamilies() []family {
	labels := []string{"zone", "critical"}
	return []family{{
		name: "tpcd_zone_coverage_ratio", labels: labels,
		help: "Share of the zone's points that the settings read back from the APs cover.",
		read: figures(observed, eachZone(radio.Tally.Ratio)),
	}, {
		name: "tpcd_zone_uncovered_points", labels: labels,
		help: "Points of the zone that the settings read back from the APs do not cover, reachable or not.",
		read: figures(observed, eachZone(func(t radio.Tally) float64 { return float64(t.Points - t.Covered) })),
	}, {
		name: "tpcd_zone_thin_points", labels: labels,
		help: "Points of the zone that can hear fewer APs than its redundancy requires, even at full power.",
		read: figures(either, eachZone(func(t radio.Tally) float64 { return float64(t.Thin) })),
	}, {
		name: "tpcd_zone_unreachable_points", labels: labels,
		help: "Points of the zone that no allowed setting covers.",
		read: figures(either, eachZone(func(t radio.Tally) float64 { return float64(t.Points - t.Reachable) })),
	}}
}

// eachZone adds up the zones that would have the same labels, since a layout may
// draw one route as several shapes of one name. A zone without points has no sample.
func eachZone(value func(radio.Tally) float64) func(report.Figures, samples) {
	type labels struct {
		name     string
		critical bool
	}
	return func(f report.Figures, out samples) {
		sums := map[labels]radio.Tally{}
		var zones []report.Zone // by band, since one may be critical in a single band
		for _, band := range f.EachBand() {
			zones = append(zones, band.Zones...)
		}
		for _, zone := range zones {
			key := labels{zone.Name, zone.Critical}
			sum := sums[key]
			sum.Points += zone.Points
			sum.Reachable += zone.ReachablePoints
			sum.Thin += zone.ThinPoints
			sum.Covered += zone.CoveredPoints
			sums[key] = sum
		}
		for zone, sum := range sums {
			if sum.Points > 0 {
				out.gauge(value(sum), zone.name, strconv.FormatBool(zone.critical))
			}
		}
	}
}
