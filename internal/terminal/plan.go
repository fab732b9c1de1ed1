package terminal

import (
	"fmt"
	"io"
	"math"
	"strings"

	"tpcd/internal/report"
)

// WritePlan prints a plan for a person.
func WritePlan(w io.Writer, p *report.Plan) error {
	table := newTable(w)
	if p.Name != "" {
		fmt.Fprintf(table, "%s\n\n", p.Name)
	}
	writePlanAPs(table, p)
	writePlanZones(table, p)
	if p.HoleCount > 0 {
		fmt.Fprintf(table, "Holes:%s\n\n", report.Bullets(p.Holes, p.HoleCount))
	}
	writePlanTotals(table, p)
	return table.Flush()
}

func writePlanAPs(w io.Writer, p *report.Plan) {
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

func writePlanZones(w io.Writer, p *report.Plan) {
	if len(p.Zones) == 0 {
		return
	}
	fmt.Fprintln(w, "ZONE\tCOVERED\tPOINTS")
	for _, zone := range p.Zones {
		if zone.Critical {
			zone.Name += " (critical)"
		}
		fmt.Fprintf(w, "%s\t%s\t%d of %d\n", zone.Name, report.Percent(zone.CoverageRatio), zone.CoveredPoints, zone.Points)
	}
	fmt.Fprintln(w)
}

func writePlanTotals(w io.Writer, p *report.Plan) {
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
		report.Percent(p.CoverageRatio), p.CoveredPoints, p.Points, report.Percent(p.CoverageTarget))
	fmt.Fprintf(w, "Feasible\t%s\n", feasibility(p))
	fmt.Fprintf(w, "Interference\t%s", report.Interference(p.InterferenceDBm))
	if p.InterferenceRatio != nil {
		fmt.Fprintf(w, ", %.1f%% of the %s at full power", 100**p.InterferenceRatio, report.Interference(p.FullPowerInterferenceDBm))
	}
	fmt.Fprintln(w)
	if p.LowerBound != nil {
		fmt.Fprintf(w, "Lower bound\t%s\n", boundInWords(p))
	}
}

func feasibility(p *report.Plan) string {
	var faults []string
	if missing := p.RequiredPoints - p.CoveredPoints; missing > 0 {
		faults = append(faults, fmt.Sprintf("%s short of the %d required", report.Points(missing), p.RequiredPoints))
	}
	if p.CriticalPointsMissed > 0 {
		faults = append(faults, report.Points(p.CriticalPointsMissed)+" of critical zones not covered")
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

func boundInWords(p *report.Plan) string {
	bound := report.DBm(p.LowerBound.MW)
	switch {
	case p.InterferenceDBm == nil:
		return "none needed: no plan is better than no interference"
	case bound == nil:
		return "none found above zero, so a much better plan cannot be ruled out"
	case *p.InterferenceDBm-*bound < 0.001:
		return report.Interference(bound) + ": this plan is the best possible"
	default:
		return fmt.Sprintf("%s: no feasible plan is more than %.2f dB better than this one",
			report.Interference(bound), math.Ceil((*p.InterferenceDBm-*bound)*100)/100)
	}
}
