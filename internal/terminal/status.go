package terminal

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

func clock(t time.Time) string { return t.Local().Format(time.DateTime) }

// shownAPs is how many APs a list names before it sums up.
const shownAPs = 10

// WriteStatus prints the status for a person. Unless all is set, it sums up the
// APs of a large site, and names those that need attention.
func WriteStatus(w io.Writer, s *daemon.Status, all bool) error {
	edited, s := s, s.InForce()
	limit := shownAPs
	if all {
		limit = math.MaxInt
	}
	table := newTable(w)
	fmt.Fprintf(table, "%s: %s\n\n", cmp.Or(s.Layout.Name, "tpcd"), s.Summary)
	fmt.Fprintf(table, "Mode\t%s\n", s.Mode)
	if p := s.Pause; p != nil {
		fmt.Fprintf(table, "Paused\t%s\n", strings.TrimSpace(fmt.Sprintf("since %s by %s %s", clock(p.Since), p.Who, p.Detail)))
	}
	if s.Ready {
		fmt.Fprintf(table, "Layout\t%s, loaded %s\n", s.Layout.Path, clock(s.Layout.Loaded))
	}
	if s.Ready && !s.OutOfTouch() {
		writeFigures(table, "Now", "\t%s\n", s.Observed)
		writeFigures(table, "Planned", "\t%s\n", s.Planned)
	}
	if e := s.Latest; e != nil {
		fmt.Fprintf(table, "Last change\tplan %d, %s: %s\n", e.ID, outcome(e), e.Detail)
	}
	writeStatusAPs(table, s, limit)
	writeStatusZones(table, s)
	writeProgress(table, s.Progress)
	if s.Waiting != nil {
		fmt.Fprintln(table)
		writeWaiting(table, edited, limit)
		if s.Waiting.Approvable {
			fmt.Fprintf(table, "To apply it: tpcd approve %d\n", s.Waiting.ID)
		} else if s.Waiting.Reason == rollout.ReasonPaused {
			fmt.Fprintln(table, "To end the pause: tpcd resume")
		}
	}
	writeTroubles(table, s, limit)
	return table.Flush()
}

// writeFigures prints a line for each band: the title, and the figures in a format.
func writeFigures(w io.Writer, title, format string, score *daemon.Score) {
	if score == nil {
		fmt.Fprint(w, title, fmt.Sprintf(format, "not known yet"))
		return
	}
	for name, f := range score.EachBand() {
		text := fmt.Sprintf("%s covered, interference %s", report.Percent(f.CoverageRatio), interference(f))
		if f.CoChannel != nil {
			text += ", co-channel " + f.CoChannel.String()
		}
		fmt.Fprint(w, title, report.AtBand(name), fmt.Sprintf(format, text))
	}
}

func interference(score report.Figures) string {
	if score.InterferenceDBm == nil || score.InterferenceRatio == nil {
		return report.Interference(score.InterferenceDBm)
	}
	return report.Saving(score.InterferenceRatio)
}

func setting(s *layout.Setting) string {
	if s == nil {
		return "-"
	}
	return s.String()
}

func writeStatusZones(w io.Writer, s *daemon.Status) {
	known := cmp.Or(s.Observed, s.Planned)
	if known == nil || len(known.Zones) == 0 {
		return
	}
	covered := func(score *daemon.Score, band layout.Band, z int) string {
		if score == nil {
			return "-"
		}
		return report.Percent(score.On(band).Zones[z].CoverageRatio)
	}
	fmt.Fprintln(w, "\nZONE\tNOW\tPLANNED")
	for band, figures := range known.EachBand() {
		for z, zone := range figures.Zones {
			if zone.Name += report.AtBand(band); zone.Critical {
				zone.Name += " (critical)"
			}
			fmt.Fprintf(w, "%s\t%s\t%s\n", zone.Name, covered(s.Observed, band, z), covered(s.Planned, band, z))
		}
	}
}

// WriteWaiting prints the waiting plan of a status, which must have one, as a difference.
func WriteWaiting(w io.Writer, s *daemon.Status) error {
	table := newTable(w)
	writeWaiting(table, s, math.MaxInt)
	return table.Flush()
}

func writeWaiting(w io.Writer, s *daemon.Status, limit int) {
	waiting, name := s.Waiting, "The plan"
	if waiting.ID != 0 {
		name = fmt.Sprint("Plan ", waiting.ID)
	}
	if !strings.Contains(waiting.Message, waiting.Detail) {
		name += " (" + waiting.Detail + ")"
	}
	fmt.Fprintf(w, "%s waits: %s.\n", name, waiting.Message)
	if len(waiting.Changes) > limit {
		fmt.Fprintf(w, "  It would %s.\n", sumUp(waiting.Changes))
	} else {
		writeDifference(w, waiting.Changes)
	}
	if waiting.Reason == rollout.ReasonSuspicious {
		fmt.Fprintln(w, "The figures below are true only if the edit is correct.")
	}
	if now, planned := s.Observed, s.Planned; now != nil && planned != nil {
		for band, before := range now.EachBand() {
			after, at := planned.On(band), report.AtBand(band)
			fmt.Fprintf(w, "  Coverage%s\t%s -> %s\n", at, report.Percent(before.CoverageRatio), report.Percent(after.CoverageRatio))
			fmt.Fprintf(w, "  Interference%s\t%s -> %s\n", at, interference(before), interference(after))
		}
	}
	if len(waiting.Changes) <= limit || s.Mode != config.ModeObserve {
		writeRollout(w, waiting.Rollout, 0)
	}
}

func writeDifference(w io.Writer, changes []history.Change) {
	if len(changes) == 0 {
		fmt.Fprintln(w, "  No AP changes.")
	}
	for _, change := range changes {
		fmt.Fprintf(w, "  %s\t%10s -> %s\n", change.Name, setting(change.From), change.To)
	}
}

func writeTroubles(w io.Writer, s *daemon.Status, limit int) {
	const shownHoles = 5
	var holes, problems []string
	if o := s.Observed; o != nil && !s.OutOfTouch() && (!o.TargetMet || o.CriticalPointsMissed > 0) {
		for _, hole := range o.Holes[:min(len(o.Holes), shownHoles)] {
			holes = append(holes, hole.String())
		}
		if o.HoleCount > len(holes) {
			holes = append(holes, fmt.Sprintf("and %d more", o.HoleCount-len(holes)))
		}
	}
	for _, trouble := range [][2]string{
		{"no AP is changed", s.StorageError},
		{"the last good layout is in use", s.Layout.Error},
		{"the last good configuration is in use", s.ConfigError},
		{"the search failed", s.SearchError},
	} {
		if trouble[1] != "" {
			problems = append(problems, trouble[0]+": "+trouble[1])
		}
	}
	failing := slices.DeleteFunc(slices.Clone(s.APs), func(ap rollout.AP) bool { return ap.Error == "" })
	for _, ap := range failing[:min(len(failing), limit)] {
		problems = append(problems, ap.Error)
	}
	if len(failing) > limit {
		problems = append(problems, fmt.Sprintf("and %d more APs", len(failing)-limit))
	}
	warnings := slices.Clone(s.Warnings)
	for _, warning := range s.Layout.Warnings {
		warning.File = s.Layout.Path
		warnings = append(warnings, warning.String())
	}
	writeList(w, "Holes", holes)
	writeList(w, "Problems", problems)
	writeList(w, "Warnings", warnings)
}

func writeList(w io.Writer, title string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(w, "\n%s:\n", title)
	}
	for _, item := range items {
		fmt.Fprintf(w, "  - %s\n", strings.ReplaceAll(item, "\n", "\n    "))
	}
}
