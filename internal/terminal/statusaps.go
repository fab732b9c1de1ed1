package terminal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
)

func writeStatusAPs(w io.Writer, s *daemon.Status, limit int) {
	aps, summed := s.APs, len(s.APs) > limit
	if summed {
		fmt.Fprintf(w, "APs\t%s\n", countStates(s))
		aps = slices.DeleteFunc(slices.Clone(aps), func(ap rollout.AP) bool { return !needsAttention(s, ap) })
	}
	if len(aps) > 0 {
		fmt.Fprintln(w, "\nAP\tNOW\tPLANNED\tSTATE")
	}
	for _, ap := range aps[:min(len(aps), limit)] {
		state := stateOf(s, ap)
		if ap.Note != "" {
			state += ": " + ap.Note
		}
		fmt.Fprintf(w, "%s\t%7s\t%7s\t%s\n", ap.Name, setting(ap.Observed), setting(ap.Planned), state)
	}
	if len(aps) > limit {
		fmt.Fprintf(w, "and %d more that need attention\n", len(aps)-limit)
	}
}

// awaitsPlan is true of an AP that differs from the plan only because that is not being applied.
func awaitsPlan(s *daemon.Status, ap rollout.AP) bool {
	return ap.State == rollout.StateOutOfSync && (s.Mode == config.ModeObserve || s.Waiting != nil)
}

func needsAttention(s *daemon.Status, ap rollout.AP) bool {
	return ap.Error != "" || ap.State != rollout.StateOK && ap.State != rollout.StateUnknown && !awaitsPlan(s, ap)
}

func stateOf(s *daemon.Status, ap rollout.AP) string {
	if awaitsPlan(s, ap) {
		return string(rollout.StateOK)
	}
	return strings.ReplaceAll(string(ap.State), "_", " ")
}

func countStates(s *daemon.Status) string {
	counts := map[string]int{}
	for _, ap := range s.APs {
		counts[stateOf(s, ap)]++
	}
	var parts []string
	for _, state := range slices.Backward(rollout.States()) {
		if name := strings.ReplaceAll(string(state), "_", " "); counts[name] > 0 {
			parts = append(parts, fmt.Sprint(counts[name], " ", name))
		}
	}
	return strings.Join(parts, ", ") + " (--all lists each)"
}

// sumUp words some changes: "raise 2 APs, lower 30 APs".
func sumUp(changes []history.Change) string {
	verbs := []string{"switch on", "raise", "lower", "switch off", "set"}
	counts := make([]int, len(verbs))
	for _, change := range changes {
		switch from, to := change.From, change.To; {
		case !to.On:
			counts[3]++
		case from == nil:
			counts[4]++
		case !from.On:
			counts[0]++
		case to.PowerDBm > from.PowerDBm:
			counts[1]++
		default:
			counts[2]++
		}
	}
	var parts []string
	for i, verb := range verbs {
		if counts[i] > 0 {
			parts = append(parts, verb+" "+tomlfile.Count(counts[i], "AP"))
		}
	}
	return strings.Join(parts, ", ")
}
