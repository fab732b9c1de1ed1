package terminal

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// outcome is an entry's outcome, with how far it has come if that is not all the way.
func outcome(e *history.Entry) string {
	if done := e.Count(history.Done); done < len(e.Changes) && (done > 0 || e.Outcome == history.Incomplete) {
		return fmt.Sprintf("%s (%d of %d)", e.Outcome, done, len(e.Changes))
	}
	// A plan also has no changes if no AP answers, and must not sound as if they followed it.
	if e.Outcome == history.Applied && len(e.Changes) == 0 && e.CoverageRatio != nil {
		return "applied (no AP was written)"
	}
	return string(e.Outcome)
}

// WriteHistory prints a line for each entry.
func WriteHistory(w io.Writer, entries []history.Entry) error {
	if len(entries) == 0 {
		_, err := fmt.Fprintln(w, "No plans yet.")
		return err
	}
	table := newTable(w)
	fmt.Fprintln(table, "PLAN\tTIME\tCHANGES\tOUTCOME\tBY\tCAUSE")
	for _, e := range entries {
		fmt.Fprintf(table, "%d\t%s\t%d\t%s\t%s\t%s: %s\n",
			e.ID, clock(e.Time), len(e.Changes), outcome(&e), cmp.Or(e.Who, e.ApprovedBy, "-"), e.Cause, e.Detail)
	}
	return table.Flush()
}

// WriteEntry prints an entry with the result for each AP.
func WriteEntry(w io.Writer, e history.Entry) error {
	table := newTable(w)
	if len(e.APs) == 0 && (e.Cause == history.CausePause || e.Cause == history.CauseResume) {
		_, err := fmt.Fprintf(w, "%s: %s by %s.\n", clock(e.Time), e.Detail, e.Who)
		return err
	}
	fmt.Fprintf(table, "Plan %d: %s\n\nCause\t%s: %s\nTime\t%s\n", e.ID, outcome(&e), e.Cause, e.Detail, clock(e.Time))
	if e.Who != "" {
		fmt.Fprintf(table, "By\t%s\n", e.Who)
	}
	if e.ApprovedBy != "" {
		fmt.Fprintf(table, "Approved by\t%s\n", e.ApprovedBy)
	}
	predictions := e.Bands
	if len(predictions) == 0 && e.CoverageRatio != nil {
		predictions = map[layout.Band]history.Prediction{"": {CoverageRatio: *e.CoverageRatio, InterferenceDBm: e.InterferenceDBm}}
	}
	for _, band := range slices.Sorted(maps.Keys(predictions)) {
		fmt.Fprintf(table, "Predicted%s\t%s covered; interference, summed over the floor: %s\n",
			report.AtBand(band), report.Percent(predictions[band].CoverageRatio), report.Interference(predictions[band].InterferenceDBm))
	}
	if len(e.Changes) == 0 {
		fmt.Fprintln(table, "\nNo AP had to change.")
	} else {
		fmt.Fprintln(table, "\nAP\tFROM\tTO\tRESULT")
	}
	for _, change := range e.Changes {
		result := string(change.Result)
		if change.Error != "" {
			result += ": " + change.Error
		}
		fmt.Fprintf(table, "%s\t%7s\t%7s\t%s\n", change.Name, setting(change.From), change.To, result)
	}
	return table.Flush()
}
