package demo

import (
	"context"
	"fmt"
	"io"
	"maps"
	"reflect"
	"strings"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/report"
	"tpcd/internal/terminal"
)

func (o Options) greet(url string, floor *layout.Layout, configPath string) {
	fmt.Fprintf(o.Out, `
tpcd is controlling %d simulated APs over SSH.

  Web UI   %s
  Layout   %s
  Metrics  %[2]smetrics
  Status   tpcd status --config %[4]s

%s
The APs are changed in steps, because each radio restarts for %s after a write.
Press Ctrl-C to stop.

`, len(floor.APs), url, o.layoutPath(), fleet.ShellWord(configPath), suggestion(floor), restartTime)
}

// suggestion names a move that is known to change APs, if the floor is the untouched hall.
func suggestion(floor *layout.Layout) string {
	if builtIn, err := layout.Parse("hall.toml", hall); err != nil || !reflect.DeepEqual(builtIn.Obstacles, floor.Obstacles) {
		return "Drag an obstacle in the web UI, or change its x or y in the layout file and save."
	}
	return "Move rack-1: in the layout file, change its x = 8.0 to x = 18.0 and save.\n" +
		"Or in the web UI, drag it (the lowest rack at the top left) 10 m to the right and save."
}

// narrate says in plain words what came of each plan, between the lines of the log.
func narrate(ctx context.Context, d *daemon.Daemon, w io.Writer) {
	var told uint64
	var shown *report.Rollout
	var planned *daemon.Snapshot // the last one with a plan
	var err error
	for s := d.Snapshot(); err == nil; s, err = d.Next(ctx, s) {
		if s.Planned == nil {
			continue
		}
		if planned != nil && s.Layout.Checksum != planned.Layout.Checksum && maps.Equal(s.Work.Plans, planned.Work.Plans) {
			fmt.Fprint(w, "\n=> layout saved: no AP had to change; the current plan was made for the same floor.\n\n")
		}
		planned = s
		if p := s.Progress; p != nil && p.Rollout != shown {
			shown = p.Rollout
			fmt.Fprintln(w)
			terminal.WriteRollout(w, shown)
			fmt.Fprintln(w)
		}
		if e := s.Latest; e != nil && e.ID != told && e.Outcome == history.Applied && s.Observed != nil {
			told = e.ID
			fmt.Fprintf(w, "\n=> %s: %s\n   %s covered, interference %s.\n\n", e.Detail, changes(e),
				s.Observed.Covered(), report.Interference(s.Observed.InterferenceDBm))
		}
	}
}

func changes(e *history.Entry) string {
	const most = 12
	if len(e.Changes) == 0 {
		return "no AP had to change; no other setting would be noticeably better."
	}
	var text strings.Builder
	text.WriteString("these APs changed")
	for _, change := range e.Changes[:min(len(e.Changes), most)] {
		from := "unknown"
		if change.From != nil {
			from = change.From.String()
		}
		fmt.Fprintf(&text, "\n   %s  %s -> %s", change.Name, from, change.To)
	}
	if len(e.Changes) > most {
		fmt.Fprintf(&text, "\n   and %d more", len(e.Changes)-most)
	}
	return text.String()
}
