package rollout

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// onFloor returns a site with a real layout and its first plan, which plans and judges edits as the default configuration does.
func onFloor(t *testing.T, l *layout.Layout) scenario {
	s := unstartedOn(t, l)
	s.cfg.MaxCoverageLoss, s.cfg.Parallel, s.cfg.Search.Effort = 0.005, 32, 1
	s.during(time.Minute, s.start)
	s.applied(history.CauseStart)
	return s
}

// demoHall has a coarser grid than the demo, which is quicker.
func demoHall(t *testing.T) *layout.Layout {
	l, err := layout.Load("../../sim/demo/hall.toml")
	if err != nil {
		t.Fatal(err)
	}
	l.Area.Grid = 3
	return l
}

func everyAP(change func(*layout.AP)) func(*layout.Layout) {
	return func(l *layout.Layout) {
		for j := range l.APs {
			change(&l.APs[j])
		}
	}
}

func TestATypoDarkensNothing(t *testing.T) {
	for cause, typo := range map[string]func(*layout.Layout){
		"threshold_dbm":  func(l *layout.Layout) { l.Client.ThresholdDBm = -86 },
		"gain_db":        func(l *layout.Layout) { l.APDefaults.GainDB = 30; everyAP(func(ap *layout.AP) { ap.GainDB = 30 })(l) },
		"exponent":       func(l *layout.Layout) { l.Propagation.Exponent = 1.18 },
		`"ap-01" moved`:  func(l *layout.Layout) { l.APs[0].Name, l.APs[6].Name = l.APs[6].Name, l.APs[0].Name },
		`"ap-01" moved;`: func(l *layout.Layout) { l.APs[0].X *= 10 },
		"obstacle": func(l *layout.Layout) {
			for k := range l.Obstacles {
				l.Obstacles[k].Height = 0.9
			}
		},
	} {
		t.Run(cause, func(t *testing.T) {
			s := onFloor(t, demoHall(t))
			actual, edited := s.file, s.file.Layout.Clone()
			typo(edited)
			preview, err := s.view().Try(t.Context(), mustFloor(edited))
			s.want(err == nil && strings.Contains(preview.Suspicion, cause), "the preview says %q, %v", preview.Suspicion, err)

			writes := s.during(time.Hour, func() { s.edit(mustFloor(edited)) })
			waiting := s.waitsFor(ReasonSuspicious)
			s.want(strings.Contains(waiting.Message, cause) && strings.Contains(waiting.Message, "% of the floor) uncovered"), "message: %s", waiting.Message)
			s.want(actual.Tables.Coverage(s.truth(actual)).Feasible(), "the real floor has a hole")
			s.want(!slices.ContainsFunc(writes, func(w sentWrite) bool { return !w.raise }), "an AP was lowered")
			s.want(s.covered(), "the edit's raises have not been made")
			s.quiet(time.Hour, s.restart)

			s.during(time.Hour, func() { s.edit(actual) })
			s.want(s.view().Waiting == nil && s.asPlanned(), "the raises stay after the edit is corrected")
		})
	}
}

func TestAnEditThatCostsACriticalZoneAnyPointWaits(t *testing.T) {
	l := corridor(t)
	l.Coverage.Target = 0.6
	l.Zones = []layout.Zone{{Name: "route", Shape: layout.Shape{Y: 4, Width: 120, Depth: 1}, Critical: true}}
	s := onFloor(t, l)
	s.configure(func(c *config.Config) { c.MaxCoverageLoss = 1 })
	actual := s.file
	s.during(time.Hour, func() { s.change(func(l *layout.Layout) { l.Zones = nil }) }) // the file is cut off
	message := s.waitsFor(ReasonSuspicious).Message
	s.want(strings.Contains(message, "of critical zone route") && actual.Tables.Coverage(s.truth(actual)).Feasible(), "message: %s", message)
	s.during(time.Hour, func() { s.want(s.approve() == nil, "not approved") })
	s.want(s.asPlanned() && s.disk.floor == s.file, "the approved edit is not in force")
}

func TestEverydayEditsNeedNobody(t *testing.T) {
	s := onFloor(t, demoHall(t))
	rack := s.file.Layout.Obstacles[0]
	for _, edit := range []func(*layout.Layout){
		func(l *layout.Layout) { l.Obstacles[0].X, l.Obstacles[1].Y, l.Obstacles[2].RotationDeg = 18, 20, -90 },
		func(l *layout.Layout) { l.Obstacles = l.Obstacles[3:] },
		func(l *layout.Layout) { l.Obstacles, l.Name = append(l.Obstacles[2:], rack), "and another name" },
	} {
		s.during(time.Minute, func() { s.change(edit) })
		s.want(s.view().Waiting == nil && s.disk.floor == s.file && s.asPlanned(), "waiting: %+v", s.view().Waiting)
	}
}

func TestWhichObstacleEditsAreEveryday(t *testing.T) {
	for name, c := range map[string]struct {
		edit func([]layout.Obstacle) []layout.Obstacle
		want bool
	}{
		"three moved":       {func(o []layout.Obstacle) []layout.Obstacle { o[0].X, o[1].X, o[2].Y = 5, 6, 7; return o }, true},
		"reordered":         {func(o []layout.Obstacle) []layout.Obstacle { slices.Reverse(o); return o }, true},
		"three copies":      {func(o []layout.Obstacle) []layout.Obstacle { return append(o, o[0], o[0], o[0]) }, true},
		"four removed":      {func(o []layout.Obstacle) []layout.Obstacle { return o[4:] }, false},
		"two gone, two new": {func(o []layout.Obstacle) []layout.Obstacle { o[0].Name, o[1].Name = "a", "b"; return o }, false},
		"one much lower":    {func(o []layout.Obstacle) []layout.Obstacle { o[0].Height /= 10; return o }, false},
	} {
		if got := everyday(corridor(t).Obstacles, c.edit(corridor(t).Obstacles)); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestAnAPThatAWaitingEditDropsIsStillWatched(t *testing.T) {
	s := newScenario(t)
	s.during(time.Minute, func() { s.change(func(l *layout.Layout) { l.APs = l.APs[:2] }) })
	s.during(5*time.Minute, func() { s.setFault("ap-4", dead) })
	in := s.view().InControl
	s.want(len(s.view().APs) == 2 && in != nil && in.APs[3].State == StateDown && in.Floor.Tables.Coverage(in.Observed).Feasible(), "in control: %+v", in)
}

func TestSavesWithoutARestDoNotKeepAHoleOpen(t *testing.T) {
	s := newScenario(t)
	actual, name := s.file, s.needed()
	s.searchTime = 10 * time.Second
	s.setFault(name, dead)
	for range 120 {
		s.during(2*time.Second, func() { s.change(func(l *layout.Layout) { l.Obstacles[0].X += 0.01 }) })
	}
	s.want(actual.Tables.Coverage(s.truth(actual)).Feasible(), "not healed")
}

func TestATypoInAnAPThatIsDownIsHeld(t *testing.T) {
	for _, down := range []bool{false, true} {
		t.Run(fmt.Sprint("down=", down), func(t *testing.T) {
			s := onFloor(t, corridor(t))
			actual, name := s.file, s.needed()
			k := slices.IndexFunc(actual.Layout.APs, func(ap layout.AP) bool { return ap.Name == name })
			if down {
				s.during(10*time.Minute, func() { s.setFault(name, dead) })
			}
			s.during(10*time.Minute, func() { s.change(func(l *layout.Layout) { l.APs[k].GainDB = 30 }) })
			s.during(time.Hour, func() { s.setFault(name, healthy) })
			v := s.view()
			truth := actual.Tables.Coverage(s.truth(actual))
			s.want(truth.Feasible(), "real coverage %.2f, shown %.2f, waiting %v", truth.Ratio(), v.Floor.Tables.Coverage(v.Observed).Ratio(), v.Waiting)
		})
	}
}

func TestATypoInAnAPWithoutADeviceIsHeld(t *testing.T) {
	l := corridor(t)
	fifth := l.APs[4]
	l.APs = l.APs[:4]
	s := unstarted(t)
	actual, device := s.file, s.cfg.Devices[4]
	s.file, s.cfg.Devices, s.cfg.MaxCoverageLoss = mustFloor(l), s.cfg.Devices[:4], 0.005
	s.during(time.Minute, s.start)
	fifth.GainDB = 30
	s.during(time.Minute, func() { s.change(func(l *layout.Layout) { l.APs = append(l.APs, fifth) }) })
	s.during(time.Hour, func() { s.configure(func(c *config.Config) { c.Devices = append(c.Devices, device) }) })
	v, truth := s.view(), actual.Tables.Coverage(s.truth(actual))
	s.want(truth.Feasible(), "real coverage %.2f, shown %.2f, waiting %v", truth.Ratio(), v.Floor.Tables.Coverage(v.Observed).Ratio(), v.Waiting)
}

func TestSavesWithoutARestAndSlowPollsDoNotKeepAHoleOpen(t *testing.T) {
	for _, poll := range []time.Duration{time.Second, 2 * time.Second} {
		t.Run(poll.String(), func(t *testing.T) {
			s := newScenario(t)
			actual, name := s.file, s.needed()
			s.quickSearch, s.pollTime, s.cfg.Parallel = true, poll, 32
			s.setFault(name, dead)
			writes := s.during(0, func() {
				for range 120 {
					s.during(2*time.Second, func() { s.change(func(l *layout.Layout) { l.Obstacles[0].X += 0.001 }) })
				}
			})
			s.want(actual.Tables.Coverage(s.truth(actual)).Feasible(), "not healed after 4 minutes: %d writes, %d polls", len(writes), s.polls)
		})
	}
}
