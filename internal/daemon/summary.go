package daemon

import (
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/report"
)

// summary says in one line whether the floor is covered, and what is wrong or waiting.
func (s *Status) summary() string {
	if !s.Ready {
		return "loading the layout"
	}
	var parts []string
	add := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, fmt.Sprintf(format, args...))
		}
	}
	switch o := s.Observed; {
	case s.OutOfTouch():
		add(true, "no AP answers, so no coverage is confirmed; check this host's network, host keys and credentials")
	case o == nil:
		add(true, "coverage not known until every AP has been polled")
	default:
		for band, figures := range o.EachBand() {
			add(true, "%s covered%s%s", report.Percent(figures.CoverageRatio), report.AtBand(band), shortfall(figures))
		}
	}
	add(s.Observed != nil && slices.ContainsFunc(s.Observed.Zones, func(z report.Zone) bool { return z.Critical && z.ThinPoints > 0 }),
		"a critical zone has less redundancy than required")
	states := map[rollout.State]int{}
	for _, ap := range s.APs {
		states[ap.State]++
	}
	silent := states[rollout.StateDown] + states[rollout.StateUnreachable]
	add(silent > 0 && !s.OutOfTouch(), "no answer from %d of %s", silent, countAPs(len(s.APs)))
	add(states[rollout.StateRefusing] > 0, "%s refusing changes", countAPs(states[rollout.StateRefusing]))
	add(states[rollout.StateOtherBand] > 0, "%s on another band than the layout's", countAPs(states[rollout.StateOtherBand]))
	add(states[rollout.StateUnmanaged] > 0, "%s without a device", countAPs(states[rollout.StateUnmanaged]))
	add(s.StorageError != "", "cannot save the state")
	add(s.Contested, "something else changes the APs")
	add(s.Layout.Stale, "layout file stale")
	add(s.Layout.Error != "" && !s.Layout.Stale, "layout rejected")
	add(s.ConfigError != "", "configuration rejected")
	add(s.SearchError != "", "search failed")
	add(s.Paused, "paused")
	add(s.Searching, "searching")
	if w := s.Waiting; w != nil && w.Reason != rollout.ReasonPaused {
		add(true, "%s", waitsFor(w))
	}
	if e := s.Latest; e != nil {
		add(e.Outcome == history.Applying, "applying plan %d%s", e.ID, stepOf(s.Progress))
		add(e.Outcome == history.Incomplete && s.Waiting == nil && states[rollout.StateOutOfSync] > 0, "plan %d applied in part", e.ID)
	}
	return strings.Join(parts, "; ")
}

func shortfall(f report.Figures) string {
	switch {
	case f.CriticalPointsMissed > 0:
		return ", with a hole in a critical zone"
	case f.TargetMet:
		return ""
	case f.Feasible:
		return ", which is all that the APs can reach"
	}
	return ", below the target of " + report.Percent(f.CoverageTarget)
}

// OutOfTouch reports whether every device has failed its last poll. That says
// more about tpcd's side than about the floor.
func (s *Status) OutOfTouch() bool {
	return s.Blackout && !slices.ContainsFunc(s.APs, func(ap rollout.AP) bool {
		return ap.State != rollout.StateUnmanaged && (ap.Up == nil || *ap.Up)
	})
}

func stepOf(p *rollout.Progress) string {
	if p == nil {
		return ""
	}
	return fmt.Sprintf(", step %d of %d", p.Step, len(p.Steps))
}

func waitsFor(w *rollout.Waiting) string {
	switch w.Reason {
	case rollout.ReasonObserve:
		return "observing: the plan would change " + countAPs(len(w.Changes))
	case rollout.ReasonSuspicious:
		return "a suspicious edit waits for approval"
	case rollout.ReasonApproval:
		return fmt.Sprintf("plan %d waits for approval", w.ID)
	case rollout.ReasonInterruption:
		return fmt.Sprintf("plan %d would interrupt the network, and waits for approval", w.ID)
	case rollout.ReasonWindow:
		return fmt.Sprintf("plan %d waits for a maintenance window", w.ID)
	default:
		return fmt.Sprintf("plan %d waits", w.ID)
	}
}

func countAPs(n int) string {
	if n == 1 {
		return "1 AP"
	}
	return fmt.Sprint(n, " APs")
}
