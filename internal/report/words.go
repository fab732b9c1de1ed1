package report

import (
	"fmt"
	"math"
	"strings"

	"tpcd/internal/layout"
)

// shownPatches is how many holes or thin areas a person is shown.
const shownPatches = 5

// Warnings says what the layout asks for and no setting can give, and where a plan
// leaves too much to one AP.
func (p *Plan) Warnings() (warnings []string) {
	for name, band := range p.EachBand() {
		warnings = append(warnings, band.shortfalls(AtBand(name))...)
	}
	return append(warnings, p.crowding...)
}

// Covered words the coverage: "98%", or "100% at 2.4 GHz and 96% at 5 GHz".
func (f Figures) Covered() string {
	var parts []string
	for name, band := range f.EachBand() {
		parts = append(parts, Percent(band.CoverageRatio)+AtBand(name))
	}
	return strings.Join(parts, " and ")
}

// AtBand returns words to append to a phrase: " at 5 GHz", or "" without a band.
func AtBand(band layout.Band) string {
	if band == "" {
		return ""
	}
	return " at " + band.Label()
}

func (p *Plan) shortfalls(atBand string) []string {
	var warnings []string
	if !p.TargetMet && p.RequiredPoints == p.ReachablePoints && p.ReachablePoints < p.Points {
		warnings = append(warnings, fmt.Sprintf("the target of %s%s cannot be met: %s out of every AP's reach; tpcd place suggests where to add APs",
			Percent(p.CoverageTarget), atBand, Points(p.Points-p.ReachablePoints)))
	}
	for _, zone := range p.Zones {
		if zone.Critical && zone.ReachablePoints < zone.Points {
			warnings = append(warnings, fmt.Sprintf("critical zone %q has %s out of every AP's reach%s; tpcd place suggests where to add APs",
				zone.Name, Points(zone.Points-zone.ReachablePoints), atBand))
		}
	}
	if p.ThinPoints > 0 {
		warnings = append(warnings, fmt.Sprintf("redundancy is lower than required at %s%s, even at full power:%s",
			Points(p.ThinPoints), atBand, Bullets(p.ThinAreas, p.ThinAreaCount)))
	}
	return warnings
}

// Bullets lists the first few of total items, each on a new line.
func Bullets[T fmt.Stringer](items []T, total int) string {
	var text strings.Builder
	items = items[:min(len(items), shownPatches)]
	for _, item := range items {
		fmt.Fprintf(&text, "\n  - %s", item)
	}
	if total > len(items) {
		fmt.Fprintf(&text, "\n  - and %d more", total-len(items))
	}
	return text.String()
}

// Percent rounds down, so that a floor with a hole never reads 100%.
func Percent(ratio float64) string { return fmt.Sprintf("%g%%", math.Floor(ratio*1e4+1e-6)/100) }

// Interference words a figure that may be null.
func Interference(dBm *float64) string {
	if dBm == nil {
		return "none"
	}
	return fmt.Sprintf("%.2f dBm", *dBm)
}

// Saving compares interference with that at full power, which says more to a
// person than its dBm. It rounds towards less saving.
func Saving(ratio *float64) string {
	switch {
	case ratio == nil:
		return "none"
	case *ratio > 1.001:
		return fmt.Sprintf("%.1f%% more than at full power", math.Ceil((*ratio-1)*1000-1e-6)/10)
	case *ratio > 0.999:
		return "the same as at full power"
	}
	return fmt.Sprintf("%.1f%% less than at full power", math.Floor((1-*ratio)*1000+1e-6)/10)
}

// Points counts grid points.
func Points(n int) string {
	if n == 1 {
		return "1 point"
	}
	return fmt.Sprint(n, " points")
}
