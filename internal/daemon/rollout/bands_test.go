package rollout

import (
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/report"
	"tpcd/internal/testfloor"
)

func on5GHz(l *layout.Layout) *layout.Layout {
	for j := range l.APs {
		l.APs[j].Band = layout.Band5GHz
	}
	return l
}

func TestARadioOnAnotherBandIsNamedAndNotWritten(t *testing.T) {
	s := unstartedOn(t, on5GHz(corridor(t)))
	s.aps["ap-2"].Band = "2.4"
	writes := s.during(time.Minute, s.start)
	s.applied(history.CauseStart)
	s.want(len(writes) > 0 && !slices.ContainsFunc(writes, func(w sentWrite) bool { return w.Name == "ap-2" }), "the writes were %v", writes)
	view := s.view()
	s.want(view.APs[1].State == StateOtherBand && strings.Contains(view.APs[1].Note, "reports 2.4 GHz, and the layout says 5 GHz") &&
		strings.HasSuffix(strings.Join(view.Warnings, "\n"), "radio in the configuration: ap-2"), "got %+v and %q", view.APs[1], view.Warnings)
	s.want(!view.Observed[1].On && s.file.Tables.Coverage(view.Observed).Feasible(), "the others do not cover for it: %v", view.Observed)

	plans := len(s.disk.entries)
	s.quiet(5*time.Minute, s.restart)
	s.want(len(s.disk.entries) == plans, "a restart brought a new plan")

	s.aps["ap-2"].Band = "5"
	s.pass(5 * time.Minute)
	s.want(s.view().APs[1].State == StateOK && s.asPlanned(), "once it is on its band: %+v", s.view().APs[1])
}

func TestARestartCountsAgainstBothBands(t *testing.T) {
	// The middle device has the only radio at 2.4 GHz, which must stay on.
	l := on5GHz(corridor(t))
	l.APs = append(l.APs, l.APs[2])
	l.APs[5].Name, l.APs[5].Band, l.APs[5].MinPowerDBm = "ap-6", layout.Band2GHz, l.APs[5].MaxPowerDBm
	l.Zones = []layout.Zone{{Name: "route", Shape: layout.Shape{X: 56, Width: 8, Depth: 12}, Critical: true}}
	s := unstartedOn(t, l)
	s.restarts(restartTime, [2]int{2, 5})
	s.aps["ap-3"].PowerDBm = 6.5 // on no step, so every plan changes it
	writes := s.during(10*time.Minute, s.start)
	waiting := s.waitsFor(ReasonInterruption)
	s.want(!slices.ContainsFunc(writes, func(w sentWrite) bool { return w.Name == "ap-3" }), "the device was restarted")
	s.want(slices.ContainsFunc(waiting.Interruptions, func(i report.Interruption) bool { return i.Band == layout.Band2GHz && i.CriticalPoints > 0 }),
		"the interruptions are %+v", waiting.Interruptions)
}

func TestTheRadarCheckGoesByTheLayoutsBandAndWidth(t *testing.T) {
	l := on5GHz(corridor(t))
	l.APs[1].ChannelWidthMHz, l.APs[2].Band = 160, layout.Band2GHz
	s := unstartedOn(t, l)
	s.restarts(restartTime)
	s.aps["ap-3"].Band, s.aps["ap-3"].Channel = "", 0
	s.start()
	s.pass(5 * time.Second)
	for name, want := range map[string]time.Duration{"ap-1": restartTime, "ap-2": restartTime + time.Minute, "ap-3": restartTime} {
		got := s.c.monitor.byName[name].silence()
		s.want(got == want, "%s is silent for %s, want %s", name, got, want)
	}
}

func TestNarrowingKeepsEachBandsTarget(t *testing.T) {
	l := testfloor.Load(t, "highbay").Clone()
	l.Area.Grid = 2
	got := narrowed(testfloor.Tables(t, l), map[string]limit{"dock-1": {Hold: holdAbsent}})
	if changes := layout.Compare(l, got); !slices.Equal(changes.Details, []string{`ap "dock-1" changed (state)`}) {
		t.Errorf("got %q", changes.Details)
	}
}
