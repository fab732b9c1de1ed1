package rollout

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/layout"
)

func TestADevicesHighestPowerIsFoundAndRemembered(t *testing.T) {
	s := newScenario(t)
	for _, unit := range s.aps {
		unit.ceilingDBm = 7
	}
	s.during(time.Minute, func() { s.change(everyAP(func(ap *layout.AP) { ap.MaxPowerDBm = 11 })) })
	for _, name := range []string{"ap-1", "ap-4"} {
		s.setFault(name, dead)
	}
	s.pass(10 * time.Minute)
	capped := slices.IndexFunc(s.view().APs, func(ap AP) bool { return ap.Note == "the device accepts no more than 7 dBm" })
	s.want(capped >= 0 && s.covered() && s.view().APs[capped].State == StateOK, "covered: %v, with %+v", s.covered(), s.view().APs)
	s.want(strings.Contains(fmt.Sprint(s.view().Warnings), "accept less than the layout's max_power_dbm"), "warnings: %q", s.view().Warnings)
	s.quiet(24*time.Hour, s.restart)
}

func TestASpareThatIsNotStableIsRaisedButNotReliedOn(t *testing.T) {
	s := newScenario(t)
	s.want(!s.aps["ap-2"].On && s.aps["ap-1"].On, "ap-2 is no spare of ap-1")
	for range 6 {
		s.during(4*time.Minute, func() { s.setFault("ap-2", cutOff) })
		s.during(s.c.monitor.stableAt(s.c.monitor.byName["ap-2"]).Sub(s.c.monitor.byName["ap-2"].since)+3*time.Minute, func() { s.setFault("ap-2", healthy) })
	}
	s.during(4*time.Minute, func() { s.setFault("ap-2", cutOff) })
	s.setFault("ap-2", healthy)
	s.during(4*time.Minute, func() { s.setFault("ap-1", dead) })
	s.want(s.stateOf("ap-2") == StateRecovering && s.covered(), "ap-2 is %s at %s", s.stateOf("ap-2"), s.aps["ap-2"])
	s.want(!s.view().Planned[1].On, "the plan relies on ap-2")
}

func TestASettingThatIsRevertedSlowlyIsNotFoughtEither(t *testing.T) {
	s := newScenario(t)
	writes := s.during(0, func() {
		for range 240 {
			s.during(6*time.Minute, func() { s.setByHand("ap-2", true, 7) })
		}
	})
	s.want(len(writes) < 25 && s.stateOf("ap-2") == StateRefusing && !s.view().Contested, "%d writes in a day; ap-2 is %s", len(writes), s.stateOf("ap-2"))
}

func TestADailyRebootIsNoFight(t *testing.T) {
	s := newScenario(t)
	for range 8 {
		s.during(24*time.Hour, func() { s.setByHand("ap-2", true, 7); s.setByHand("ap-3", true, 7) })
		s.want(s.asPlanned() && !s.view().Contested, "the settings are not put right")
	}
}

func TestAFightWithAnotherControllerEnds(t *testing.T) {
	s := newScenario(t)
	fight := func() {
		for range 60 {
			s.during(2*time.Minute, func() { s.setByHand("ap-2", true, 7); s.setByHand("ap-3", true, 5) })
		}
	}
	writes := s.during(0, fight)
	s.want(s.view().Contested && len(writes) <= 8, "contested: %v, after %d writes", s.view().Contested, len(writes))
	s.waitsFor(ReasonContested)
	s.during(5*time.Minute, func() { s.setFault("ap-4", dead) })
	s.want(s.covered(), "a hole stays open")
	s.during(time.Minute, func() { s.configure(func(*config.Config) {}) })
	s.want(!s.view().Contested && s.view().Waiting == nil, "a reload does not end it")
}

func TestWarningsOfAPsThatAreNotAsTheLayoutThinks(t *testing.T) {
	s := unstarted(t)
	s.restarts(0, [2]int{1, 2})
	s.cfg.Mode, s.aps["ap-5"].PowerDBm = config.ModeObserve, 20
	s.during(time.Minute, s.start)
	s.change(func(l *layout.Layout) { l.Coverage.Redundancy = 2 })
	got := s.view().Warnings
	s.want(len(got) == 2 && strings.Contains(got[0], `"ap-2" and "ap-3" count as two`) && strings.Contains(got[1], "send above") && strings.HasSuffix(got[1], ": ap-5"), "warnings: %q", got)
}

func TestAReloadDoesNotRestartDevicesAtTheirCeiling(t *testing.T) {
	s := restarting(t)
	s.settle()
	for _, unit := range s.aps {
		unit.ceilingDBm = 7
	}
	s.during(time.Hour, func() { s.change(everyAP(func(ap *layout.AP) { ap.MaxPowerDBm = 11 })) })
	s.during(time.Hour, func() { s.setFault("ap-1", dead); s.setFault("ap-4", dead) })
	s.during(time.Hour, func() { s.setFault("ap-2", dead) })
	s.darkened = 0
	writes := s.during(time.Hour, func() { s.configure(func(*config.Config) {}) })
	s.want(len(writes) == 0, "a reload that changes nothing caused %d writes and %d dark points", len(writes), s.darkened)
}

func TestALoweringGoesAheadThoughSomePollsFail(t *testing.T) {
	l := corridor(t)
	l.Area, l.APs, l.Obstacles = layout.Area{Width: 24 * 60, Depth: 12, Grid: 12}, nil, nil
	l.APDefaults.State, l.APDefaults.MinPowerDBm = layout.StateOn, l.APDefaults.MaxPowerDBm
	for j := range 60 {
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprint("ap-", j+1), X: 12 + 24*float64(j), Y: 6, Radio: l.APDefaults})
	}
	s := unstartedOn(t, l)
	s.cfg.FailureGrace, s.pollTime = time.Hour, time.Second
	s.during(time.Minute, s.start)
	s.pollLoss = 0.15
	s.during(3*time.Minute, func() { s.setByHand("ap-9", true, 9) })
	s.want(s.aps["ap-9"].PowerDBm == 7, "the drift is not put right after %d polls", s.polls)
}
