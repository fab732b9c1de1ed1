package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

// shownPatches is how many holes or thin areas a person is shown.
const shownPatches = 5

// WriteText prints the plan for a person.
func (p *Plan) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if p.Name != "" {
		fmt.Fprintf(table, "%s\n\n", p.Name)
	}
	p.writeAPs(table)
	p.writeZones(table)
	if p.HoleCount > 0 {
		fmt.Fprintf(table, "Holes:%s\n\n", bullets(p.Holes, p.HoleCount))
	}
	p.writeTotals(table)
	return table.Flush()
}

func (p *Plan) writeAPs(w io.Writer) {
	before := make(map[string]string, len(p.Changes))
	for _, change := range p.Changes {
		before[change.Name] = "\twas " + change.From.String()
	}
	fmt.Fprintln(w, "AP\tPOWER")
	for _, ap := range p.APs {
		fmt.Fprintf(w, "%s\t%7s%s\n", ap.Name, ap.Setting(), before[ap.Name])
	}
	fmt.Fprintln(w)
}

func (p *Plan) writeZones(w io.Writer) {
	if len(p.Zones) == 0 {
		return
	}
	fmt.Fprintln(w, "ZONE\tCOVERED\tPOINTS")
	for _, zone := range p.Zones {
		if zone.Critical {
			zone.Name += " (critical)"
		}
		fmt.Fprintf(w, "%s\t%s\t%d of %d\n", zone.Name, Percent(zone.CoverageRatio), zone.CoveredPoints, zone.Points)
	}
	fmt.Fprintln(w)
}

func (p *Plan) writeTotals(w io.Writer) {
	on := 0
	for _, ap := range p.APs {
		if ap.On {
			on++
		}
	}
	fmt.Fprintf(w, "APs on\t%d of %d\n", on, len(p.APs))
	if p.Changes != nil {
		fmt.Fprintf(w, "APs changed\t%d\n", len(p.Changes))
	}
	fmt.Fprintf(w, "Coverage\t%s (%d of %d points); the target is %s\n",
		Percent(p.CoverageRatio), p.CoveredPoints, p.Points, Percent(p.CoverageTarget))
	fmt.Fprintf(w, "Feasible\t%s\n", p.verdict())
	fmt.Fprintf(w, "Interference\t%s", Interference(p.InterferenceDBm))
	if p.InterferenceRatio != nil {
		fmt.Fprintf(w, ", %.1f%% of the %s at full power", 100**p.InterferenceRatio, Interference(p.FullPowerInterferenceDBm))
	}
	fmt.Fprintln(w)
	if p.LowerBound != nil {
		fmt.Fprintf(w, "Lower bound\t%s\n", p.boundInWords())
	}
}

func (p *Plan) verdict() string {
	var faults []string
	if missing := p.RequiredPoints - p.CoveredPoints; missing > 0 {
		faults = append(faults, fmt.Sprintf("%s short of the %d required", points(missing), p.RequiredPoints))
	}
	if p.CriticalPointsMissed > 0 {
		faults = append(faults, points(p.CriticalPointsMissed)+" of critical zones not covered")
	}
	switch {
	case len(faults) > 0:
		return "no: " + strings.Join(faults, "; ")
	case !p.TargetMet:
		return "yes: it covers all that any setting can"
	default:
		return "yes"
	}
}

func (p *Plan) boundInWords() string {
	bound := DBm(p.LowerBound.MW)
	switch {
	case p.InterferenceDBm == nil:
		return "none needed: no plan is better than no interference"
	case bound == nil:
		return "none found above zero, so a much better plan cannot be ruled out"
	case *p.InterferenceDBm-*bound < 0.001:
		return Interference(bound) + ": this plan is the best possible"
	default:
		return fmt.Sprintf("%s: no feasible plan is more than %.2f dB better than this one",
			Interference(bound), math.Ceil((*p.InterferenceDBm-*bound)*100)/100)
	}
}

// Warnings says what the layout asks for and no setting can give.
func (p *Plan) Warnings() []string {
	var warnings []string
	unreachable := slices.DeleteFunc(slices.Clone(p.Holes), func(h Hole) bool { return h.UnreachablePoints == 0 })
	const advice = "\n  No power closes these holes; tpcd place suggests where to add APs."
	if !p.TargetMet && p.RequiredPoints == p.ReachablePoints && p.ReachablePoints < p.Points {
		warnings = append(warnings, fmt.Sprintf("the target of %s cannot be met: %s out of every AP's reach:%s%s",
			Percent(p.CoverageTarget), points(p.Points-p.ReachablePoints), bullets(unreachable, len(unreachable)), advice))
	}
	for _, zone := range p.Zones {
		if zone.Critical && zone.ReachablePoints < zone.Points {
			warnings = append(warnings, fmt.Sprintf("critical zone %q has %s out of every AP's reach; tpcd place suggests where to add APs",
				zone.Name, points(zone.Points-zone.ReachablePoints)))
		}
	}
	if p.ThinPoints > 0 {
		warnings = append(warnings, fmt.Sprintf("redundancy is thinner than asked at %s, even at full power:%s",
			points(p.ThinPoints), bullets(p.ThinAreas, p.ThinAreaCount)))
	}
	return warnings
}

// bullets lists the first few of total items, each on a new line.
func bullets[T fmt.Stringer](items []T, total int) string {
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

func points(n int) string {
	if n == 1 {
		return "1 point"
	}
	return fmt.Sprint(n, " points")
}
