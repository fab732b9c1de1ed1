package terminal

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"tpcd/internal/report"
)

// WritePlan prints a plan for a person.
func WritePlan(w io.Writer, p *report.Plan) error {
	table := newTable(w)
	if p.Name != "" {
		fmt.Fprintf(table, "%s\n\n", p.Name)
	}
	for name, band := range p.EachBand() {
		if name != "" {
			fmt.Fprintf(table, "== %s ==\n\n", name.Label())
		}
		writePlanAPs(table, band, p.Changes)
		writePlanZones(table, band)
		if band.HoleCount > 0 {
			fmt.Fprintf(table, "Holes:%s\n\n", report.Bullets(band.Holes, band.HoleCount))
		}
		if len(p.ByBand) > 1 {
			writePlanTotals(table, band)
			fmt.Fprintln(table)
		}
	}
	if len(p.ByBand) > 1 {
		fmt.Fprint(table, "== All bands ==\n\n")
	}
	if p.Rollout != nil && len(p.Steps) > 0 {
		writeRollout(table, p.Rollout, 0)
		fmt.Fprintln(table)
	}
	writePlanTotals(table, p)
	return table.Flush()
}

func writePlanAPs(w io.Writer, p *report.Plan, changes []report.Change) {
	before := make(map[string]string, len(changes))
	for _, change := range changes {
		before[change.Name] = "\twas " + change.From.String()
	}
	for _, change := range p.ChannelChanges {
		if change.From != nil {
			before[change.Name] += fmt.Sprintf("  was on %d", *change.From)
		}
	}
	if p.ChannelChanges == nil {
		fmt.Fprintln(w, "AP\tPOWER")
	} else {
		fmt.Fprintln(w, "AP\tPOWER\tCHANNEL")
	}
	for _, ap := range p.APs {
		row := fmt.Sprintf("%s\t%7s%s%s", ap.Name, ap.Setting(), channelCell(ap), before[ap.Name])
		fmt.Fprintln(w, strings.TrimRight(row, " "))
	}
	fmt.Fprintln(w)
}

func channelCell(ap report.AP) string {
	switch {
	case ap.Channel == 0:
		return ""
	case *ap.DFS:
		return fmt.Sprintf("\t%3d DFS", ap.Channel)
	}
	return fmt.Sprintf("\t%3d    ", ap.Channel)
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
	if p.ChannelChanges != nil {
		fmt.Fprintf(w, "Channels changed\t%d\n", len(p.ChannelChanges))
	}
	for _, band := range p.EachBand() {
		if len(p.ByBand) <= 1 {
			fmt.Fprintf(w, "Coverage\t%s (%d of %d points); the target is %s\n",
				report.Percent(band.CoverageRatio), band.CoveredPoints, band.Points, report.Percent(band.CoverageTarget))
		}
	}
	fmt.Fprintf(w, "Verdict\t%s\n", verdict(p))
	if p.InterferenceDBm == nil || p.InterferenceRatio == nil {
		fmt.Fprintf(w, "Interference\t%s\n", report.Interference(p.InterferenceDBm))
	} else {
		fmt.Fprintf(w, "Interference\t%s (summed over the floor: %s against %s)\n",
			report.Saving(p.InterferenceRatio), report.Interference(p.InterferenceDBm), report.Interference(p.FullPowerInterferenceDBm))
	}
	if p.CoChannel != nil {
		fmt.Fprintf(w, "Co-channel\t%s%s\n", p.CoChannel, channelGain(p))
	}
	if p.LowerBound != nil {
		fmt.Fprintf(w, "Lower bound\t%s\n", boundInWords(p))
	}
}

// channelGain compares chosen channels with those before or, without any, with one for all.
func channelGain(p *report.Plan) string {
	if p.ChannelChanges == nil || p.CoChannel.MW == 0 {
		return ""
	}
	dBm := *report.DBm(p.CoChannel.MW)
	if p.CoChannelBefore == nil {
		return fmt.Sprintf(", %.2f dB less than with all APs on one channel", *p.InterferenceDBm-dBm)
	}
	switch gainDB := *report.DBm(p.CoChannelBefore.MW) - dBm; {
	case gainDB >= 0.005:
		return fmt.Sprintf(", %.2f dB less than the %s before", gainDB, p.CoChannelBefore)
	case gainDB <= -0.005:
		return fmt.Sprintf(", %.2f dB more than the %s before, when other channels were in use", -gainDB, p.CoChannelBefore)
	}
	return ", as before"
}

// verdict never says "feasible", which would read as "good" beside a missed target.
func verdict(p *report.Plan) string {
	var faults []string
	for name, band := range p.EachBand() {
		if missing := band.RequiredPoints - band.CoveredPoints; missing > 0 {
			faults = append(faults, fmt.Sprintf("%s short of the %d required%s", report.Points(missing), band.RequiredPoints, report.AtBand(name)))
		}
	}
	if p.CriticalPointsMissed > 0 {
		faults = append(faults, report.Points(p.CriticalPointsMissed)+" of critical zones not covered")
	}
	switch {
	case len(faults) > 0:
		return "not enough, and other settings do better: " + strings.Join(faults, "; ")
	case !p.TargetMet:
		return "the target is missed, though these settings cover all that the APs can reach"
	case slices.ContainsFunc(p.Zones, func(z report.Zone) bool { return z.Critical && z.CoveredPoints < z.Points }):
		return "the target is met, but part of a critical zone is out of every AP's reach"
	default:
		return "the target is met"
	}
}

func boundInWords(p *report.Plan) string {
	bound := report.DBm(p.LowerBound.MW)
	switch {
	case p.InterferenceDBm == nil:
		return "none needed: this plan has no interference"
	case bound == nil:
		return "none found above zero, so a much better plan cannot be ruled out"
	case *p.InterferenceDBm-*bound < 0.001:
		return report.Interference(bound) + ": this plan is the best possible"
	default:
		return fmt.Sprintf("%s: no plan that covers as required is more than %.2f dB better than this one",
			report.Interference(bound), math.Ceil((*p.InterferenceDBm-*bound)*100)/100)
	}
}
