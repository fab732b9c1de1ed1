package terminal

import (
	"fmt"
	"io"
	"strings"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/report"
)

// WriteRollout prints the steps of a change, and what they darken.
func WriteRollout(w io.Writer, r *report.Rollout) { writeRollout(w, r, 0) }

// writeRollout prints the steps of a change, which may be nil, and what they
// darken. at is the step at hand, or 0.
func writeRollout(w io.Writer, r *report.Rollout, at int) {
	const shownWrites, shownAreas = 6, 5
	if r == nil || len(r.Steps) == 0 {
		return
	}
	if r.DurationSeconds > 0 {
		fmt.Fprintf(w, "Steps, with %s of restarts in all:\n", report.Seconds(r.DurationSeconds))
	} else {
		fmt.Fprintln(w, "Steps:")
	}
	for i, step := range r.Steps {
		var writes []string
		for _, write := range step[:min(len(step), shownWrites)] {
			text := write.Name + " " + write.Setting().String()
			if write.Bridge {
				text += " as a bridge"
			}
			writes = append(writes, text)
		}
		if len(step) > shownWrites {
			writes = append(writes, fmt.Sprintf("and %d more", len(step)-shownWrites))
		}
		mark := " "
		if i+1 == at {
			mark = ">"
		}
		fmt.Fprintf(w, "%s %d. %s\n", mark, i+1, strings.Join(writes, ", "))
	}
	if r.InterruptedPoints == 0 {
		fmt.Fprintln(w, "No area loses the network. Clients of a restarting AP have to roam.")
		return
	}
	fmt.Fprintln(w, "These areas lose the network:")
	shown := r.Interruptions[:min(len(r.Interruptions), shownAreas)]
	for _, area := range shown {
		fmt.Fprintf(w, "  - %s\n", area)
	}
	if more := r.InterruptionCount - len(shown); more > 0 {
		fmt.Fprintf(w, "  - and %d more; %s in all\n", more, report.Points(r.InterruptedPoints))
	}
}

func writeProgress(w io.Writer, p *rollout.Progress) {
	switch {
	case p == nil:
		return
	case p.ID == 0:
		fmt.Fprintln(w, "\nThe bridges of an earlier change are being removed.")
	default:
		fmt.Fprintf(w, "\nPlan %d is being written.\n", p.ID)
	}
	writeRollout(w, p.Rollout, p.Step)
}

// WriteWayBack prints what a rollback would lead to, and if asked, each change.
func WriteWayBack(w io.Writer, way *daemon.WayBack, withChanges bool) error {
	table, name := newTable(w), fmt.Sprint("Plan ", way.ID)
	if way.ID == 0 {
		name = "The settings before the first plan"
	}
	writeFigures(table, name+" with the current layout", ": %s.\n", way.Coverage)
	if withChanges {
		writeDifference(table, way.Changes)
	}
	if way.Warning != "" {
		fmt.Fprintln(table, "warning:", way.Warning)
	}
	return table.Flush()
}
