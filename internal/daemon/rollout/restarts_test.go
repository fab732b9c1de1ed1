package rollout

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// These tests are about devices that go silent after a write.

const restartTime = 10 * time.Second

// restarting returns the corridor before its start, on devices that restart.
func restarting(t *testing.T, pairs ...[2]int) scenario {
	s := unstarted(t)
	s.restarts(restartTime, pairs...)
	return s
}

// settle starts a site, and lets it carry out its first plan.
func (s scenario) settle() {
	s.t.Helper()
	s.start()
	s.pass(10 * time.Minute)
	s.applied(history.CauseStart)
	s.darkened = 0
}

// until lets time pass until something is so.
func (s scenario) until(what string, is func() bool) {
	s.t.Helper()
	for end := s.now.Add(20 * time.Minute); !is(); s.pass(100 * time.Millisecond) {
		s.want(s.now.Before(end) && s.faulted == nil, "never: %s", what)
	}
}

func (s scenario) bridges() (names []string) {
	for _, ap := range s.view().APs {
		if ap.Bridge {
			names = append(names, ap.Name)
		}
	}
	return names
}

func (s scenario) asPlanned() bool {
	return slices.Equal(s.settings(), s.view().Planned) && s.bridges() == nil
}

// betterAntenna has ap-1 come down by 2 dB, which takes a bridge.
func betterAntenna(l *layout.Layout) {
	l.APs[0].GainDB, l.APs[0].MaxPowerDBm = l.APs[0].GainDB+2, l.APs[0].MaxPowerDBm-2
}

// bridging returns a site in the middle of a change, with the write to a bridge just sent.
func bridging(t *testing.T, prepare ...func(scenario)) scenario {
	s := restarting(t)
	for _, change := range prepare {
		change(s)
	}
	s.start()
	s.pass(time.Minute)
	_ = s.approve()
	s.pass(time.Hour)
	s.darkened = 0
	s.change(betterAntenna)
	s.until("a bridge", func() bool {
		if s.view().Waiting != nil {
			_ = s.approve()
		}
		return s.writes[len(s.writes)-1].bridge
	})
	return s
}

func TestABridgeComesAndGoesWithoutDarkness(t *testing.T) {
	s := bridging(t)
	progress := s.view().Progress
	s.want(progress != nil && progress.InterruptedPoints == 0 && len(progress.Steps) > 2, "progress is %+v", progress)
	entries, restarts := len(s.disk.entries), s.view().Restarts
	s.until("the end", func() bool {
		v := s.view()
		s.want(s.file.Tables.Coverage(v.Observed).Feasible() && s.file.Tables.Coverage(s.onAir(s.file)).Feasible(), "the coverage dips")
		return v.Latest.Outcome != history.Applying
	})
	s.want(s.asPlanned() && s.darkened == 0 && s.view().Restarts > restarts && s.view().DarkM2Seconds == 0, "%d dark points", s.darkened)
	s.pass(time.Hour)
	s.want(len(s.disk.entries) == entries && len(s.applied(history.CauseLayout).Changes) > 0, "a bridge was taken for drift")
}

func TestARadioCountsOnlyAfterItsRadarCheckEvenAcrossACrash(t *testing.T) {
	for _, crash := range []time.Duration{0, time.Millisecond, 30 * time.Second} {
		t.Run(crash.String(), func(t *testing.T) {
			s := bridging(t, func(s scenario) {
				for _, unit := range s.aps {
					unit.Channel = 100
				}
			})
			if crash > 0 {
				s.quiet(crash, nil)
				s.start()
			}
			s.quiet(restartTime+59*time.Second-crash, nil)
			s.pass(time.Hour)
			s.want(s.asPlanned() && s.darkened == 0, "%d dark points; bridges: %v", s.darkened, s.bridges())
		})
	}
}

func TestARadioThatWasChangedByHandIsWaitedFor(t *testing.T) {
	s := restarting(t)
	s.settle()
	name := s.needed()
	s.setByHand(name, true, 9)
	s.until("the drift is seen", func() bool { return s.stateOf(name) == StateOutOfSync })
	s.quiet(restartTime-time.Second, nil)
	s.pass(10 * time.Minute)
	s.want(s.asPlanned(), "the drift stays")
}

func TestBridgesDoNotStayBehind(t *testing.T) {
	inApproveMode := func(s scenario) { s.cfg.Mode = config.ModeApprove }
	for name, c := range map[string]struct {
		prepare []func(scenario)
		happen  func(scenario)
	}{
		"a newer plan": {nil, func(s scenario) { s.edit(mustFloor(corridor(s.t))) }},
		"a newer plan that waits for approval": {[]func(scenario){inApproveMode}, func(s scenario) {
			s.change(func(l *layout.Layout) { l.APs[3].GainDB, l.APs[3].MaxPowerDBm = l.APs[3].GainDB+2, 5 })
		}},
		"a refusal":  {nil, func(s scenario) { s.setFault("ap-1", refusing) }},
		"a crash":    {nil, scenario.start},
		"a rollback": {nil, func(s scenario) { _ = s.rollback() }},
		"the window closes": {nil, func(s scenario) {
			s.configure(func(c *config.Config) {
				c.Windows = config.Windows{{Start: time.Hour, End: 2 * time.Hour, Location: time.UTC}}
			})
		}},
	} {
		t.Run(name, func(t *testing.T) {
			s := bridging(t, c.prepare...)
			s.pass(restartTime / 2)
			name := s.bridges()[0]
			base := *s.c.monitor.byName[name].base
			c.happen(s)
			s.pass(time.Second)
			s.until("no bridge", func() bool { return s.bridges() == nil && s.view().Progress == nil })
			has, planned := s.aps[name].Setting(), s.view().Latest.APs[name]
			s.want((has == base || has == planned) && s.covered(), "%s has %s, from %s", name, has, base)
		})
	}
}

func TestAPauseLeavesBridgesUntilTheResume(t *testing.T) {
	s := bridging(t)
	s.pass(time.Second)
	s.quiet(time.Hour, s.pause)
	s.restart()
	s.quiet(time.Hour, nil)
	s.want(s.bridges() != nil && s.covered(), "the bridge is forgotten")
	s.during(time.Hour, s.resume)
	s.want(s.asPlanned() && s.darkened == 0, "%d dark points; bridges: %v", s.darkened, s.bridges())
}

func TestABridgeThatIsRefusedIsDoneWithout(t *testing.T) {
	s := bridging(t)
	name := s.writes[len(s.writes)-1].Name
	s.pass(time.Hour)
	s.setFault(name, refusing)
	writes := s.during(100*time.Second, func() { s.change(betterAntenna) })
	s.want(writes[0].Name == name && s.asPlanned() && s.stateOf(name) == StateOK, "%s is %s", name, s.stateOf(name))
	s.applied(history.CauseLayout)
}

func TestASessionThatARestartCutsOffIsNoFault(t *testing.T) {
	s := restarting(t, [2]int{0, 4}, [2]int{1, 3})
	s.cfg.Devices = slices.Delete(s.cfg.Devices, 3, 4) // tpcd reaches ap-2 over a radio that it does not manage
	for _, unit := range s.aps {
		unit.overRadio, unit.Channel = true, 100
	}
	s.start()
	s.until("the plan is applied", func() bool {
		v := s.view()
		for _, ap := range v.APs {
			s.want(ap.Error == "" && !ap.Refusing && (ap.Up == nil || *ap.Up), "%s is %s: %s", ap.Name, ap.State, ap.Error)
		}
		return v.Latest != nil && v.Latest.Outcome == history.Applied
	})
	s.want(s.covered() && s.view().Latest.Cause == history.CauseStart && s.view().Restarts > 1, "plan %d ends the change", s.view().Latest.ID)
}

func TestBothRadiosOfADeviceChangeInOneSession(t *testing.T) {
	s := restarting(t, [2]int{1, 4})
	s.settle()
	own := slices.DeleteFunc(s.writes, func(w sentWrite) bool { return w.Name != "ap-2" && w.Name != "ap-5" })
	s.want(len(own) == 2 && !own[0].alone && own[0].at.Equal(own[1].at), "%d writes", len(own))
}

// lonely makes the corridor longer, so that its end hears only ap-5.
func lonely(s scenario, critical bool) {
	l := s.file.Layout.Clone()
	l.APs[4].X, l.Area.Width = 130, 140
	l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 132, Width: 8, Depth: 12}, Critical: critical}}
	s.file, s.aps["ap-5"].PowerDBm = mustFloor(l), 9
}

func TestDarknessThatOnlySavesInterferenceFollowsTheSitesRule(t *testing.T) {
	for _, c := range []struct {
		rule            config.Interruptions
		critical, waits bool
	}{
		{config.InterruptOutsideCriticalZones, false, false},
		{config.InterruptOutsideCriticalZones, true, true},
		{config.InterruptNowhere, false, true},
		{config.InterruptAnywhere, true, false},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			s := restarting(t)
			s.cfg.Interruptions = c.rule
			lonely(s, c.critical)
			s.during(time.Hour, s.start)
			if c.waits {
				waiting := s.waitsFor(ReasonInterruption)
				s.want(len(s.writes) > 0 && s.aps["ap-5"].PowerDBm == 9, "%d writes around it; ap-5 has %s", len(s.writes), s.aps["ap-5"])
				s.want(c.critical || s.darkened == 0, "%d points went dark", s.darkened)
				dock := waiting.Interruptions[0]
				s.want(waiting.Approvable && dock.AP == "ap-5" && dock.Seconds == 10 && dock.Zones[0] == "dock", "waiting is %+v", waiting.Rollout)
				s.darkened = 0
				s.during(time.Hour, func() { s.want(s.approve() == nil, "not approved") })
				s.want(s.darkened == waiting.InterruptedPoints, "%d points went dark, and %d were approved", s.darkened, waiting.InterruptedPoints)
			}
			s.applied(history.CauseStart)
			s.want(s.darkened > 0 && s.view().DarkM2Seconds >= float64(s.darkened*16*10), "%d dark points, %g m²·s", s.darkened, s.view().DarkM2Seconds)
		})
	}
}

func TestAMaintenanceWindowAllowsDarkness(t *testing.T) {
	s := restarting(t)
	s.cfg.Interruptions, s.cfg.Windows = config.InterruptNowhere, config.Windows{{Start: 22 * time.Hour, End: 23 * time.Hour, Location: time.UTC}}
	lonely(s, true)
	s.quiet(time.Hour, s.start)
	s.want(s.waitsFor(ReasonWindow).InterruptedCriticalPoints > 0, "the darkness is not shown")
	s.pass(15 * time.Hour)
	s.applied(history.CauseStart)
}

func TestAnApprovalCoversOnlyTheDarknessThatWasShown(t *testing.T) {
	s := restarting(t)
	s.cfg.Mode, s.cfg.Interruptions = config.ModeApprove, config.InterruptNowhere
	s.during(time.Minute, s.start)
	s.during(time.Minute, func() { _ = s.approve() })
	s.during(time.Minute, func() { s.change(betterAntenna) })
	s.want(s.waitsFor(ReasonApproval).InterruptedPoints == 0, "the change needs darkness")
	s.setFault("ap-2", refusing) // the bridge
	s.during(100*time.Second, func() { s.want(s.approve() == nil, "not approved") })
	s.want(s.darkened == 0 && s.waitsFor(ReasonInterruption).InterruptedPoints > 0, "%d points went dark", s.darkened)
}

func TestAHoleIsClosedWhateverTheRuleForInterruptions(t *testing.T) {
	s := restarting(t)
	for i := range s.cfg.Devices {
		s.cfg.Devices[i].AllowOff = false
	}
	s.settle()
	s.configure(func(c *config.Config) { c.Interruptions = config.InterruptNowhere })
	writes := s.during(s.cfg.FailureGrace+s.cfg.PollInterval+8*time.Second, func() { s.setFault("ap-3", dead) })
	s.want(s.covered() && s.darkened > 0, "covered: %v, with %d dark points", s.covered(), s.darkened)
	s.want(!slices.ContainsFunc(writes, func(w sentWrite) bool { return w.bridge }), "the hole waited for a bridge")
}

func TestASpareIsPreferredToARaiseThatDarkens(t *testing.T) {
	s := restarting(t)
	l := s.file.Layout.Clone()
	l.APs = slices.Clone(l.APs[:3])
	l.Area.Width, l.Obstacles = 60, nil
	// ap-3 is a poor spare beside ap-2, which the best plan does without.
	l.APs[0].X, l.APs[1].X, l.APs[2].X, l.APs[2].MinPowerDBm = 24, 52, 60, 1
	l.APs[2].MaxPowerDBm = 1
	s.file = mustFloor(l)
	s.cfg.Search.MarginDB = 0
	for name, setting := range map[string]layout.Setting{"ap-1": {On: true, PowerDBm: 5}, "ap-2": {On: true, PowerDBm: -5}, "ap-3": {}} {
		s.aps[name].On, s.aps[name].PowerDBm = setting.On, setting.PowerDBm
	}
	s.start()
	s.c.planner.current.earlier = earlier{layout: l, settings: layout.Settings{"ap-1": {On: true, PowerDBm: 5}, "ap-2": {On: true, PowerDBm: -5}, "ap-3": {}}}
	s.c.planner.current.earlier.best = s.c.planner.current.earlier.settings
	s.setFault("ap-2", dead)
	s.pass(10 * time.Minute)
	s.want(s.covered() && s.aps["ap-3"].On && s.aps["ap-1"].PowerDBm == 5 && s.darkened == 0, "%v, with %d dark points", s.settings(), s.darkened)
}

func TestBridgesKeepToTheLimits(t *testing.T) {
	for name, c := range map[string]struct {
		limit func(scenario)
		most  layout.Setting
	}{
		"none":  {func(scenario) {}, layout.Setting{On: true, PowerDBm: 7}},
		"a cap": {func(s scenario) { s.configure(func(c *config.Config) { c.Devices[1].MaxPowerDBm = new(5.5) }) }, layout.Setting{On: true, PowerDBm: 5}},
		"iPCF":  {limit: func(s scenario) { s.aps["ap-2"].IPCF = true }},
		"state": {limit: func(s scenario) { s.change(func(l *layout.Layout) { l.APs[1].State = layout.StateOff }) }},
	} {
		t.Run(name, func(t *testing.T) {
			s := restarting(t)
			s.settle()
			s.during(5*time.Minute, func() { c.limit(s) })
			var most layout.Setting
			for _, w := range s.during(5*time.Minute, func() { s.change(betterAntenna) }) {
				if w.Name == "ap-2" {
					most = most.Max(w.Setting())
				}
			}
			s.want(most == c.most && s.asPlanned(), "ap-2 went up to %s, want %s", most, c.most)
		})
	}
}

func TestARadioThatIsNotManagedIsWarnedOf(t *testing.T) {
	s := restarting(t, [2]int{0, 1})
	s.aps["ap-1"].OtherOn, s.aps["ap-4"].OtherOn = true, true
	s.settle()
	warnings := s.view().Warnings
	s.want(len(warnings) == 1 && strings.HasSuffix(warnings[0], "other radio: ap-4"), "warnings: %q", warnings)
}

func TestAPreviewShowsTheStepsThatFollow(t *testing.T) {
	s := restarting(t)
	s.settle()
	l := s.file.Layout.Clone()
	betterAntenna(l)
	preview, err := s.view().Try(t.Context(), mustFloor(l))
	s.want(err == nil && len(preview.Rollout.Steps) > 1 && !preview.Interrupts, "%v, %+v", err, preview)
	s.edit(mustFloor(l))
	s.until("the steps", func() bool { return s.view().Progress != nil })
	s.want(reflect.DeepEqual(s.view().Progress.Rollout, preview.Rollout), "got %+v, and the preview had %+v", s.view().Progress.Rollout, preview.Rollout)
}

func TestAnAPThatHasBootedIsNotReliedOnDuringItsRadarCheck(t *testing.T) {
	s := restarting(t)
	s.settle()
	name := s.needed()
	s.aps[name].Channel = 124
	s.during(20*time.Minute, func() { s.setFault(name, dead) })
	s.want(s.covered(), "not healed")
	s.setFault(name, healthy)
	s.restartDevice(name) // it has booted
	back := s.now
	for range 600 {
		s.pass(time.Second)
		c := s.file.Tables.Coverage(s.onAir(s.file))
		s.want(c.Feasible(), "%s after the boot, coverage on the air is %.2f", s.now.Sub(back), c.Ratio())
	}
}

func TestAnApprovalBeforeTheForecastAcceptsNoDarkness(t *testing.T) {
	s := restarting(t)
	s.cfg.Mode = config.ModeApprove
	lonely(s, true)
	s.start()
	for s.view().Waiting == nil {
		s.pass(time.Millisecond)
	}
	s.want(s.view().Waiting.Rollout == nil, "the scene is not set")
	s.during(time.Hour, func() { _ = s.approve() })
	s.want(s.aps["ap-5"].PowerDBm == 9, "the critical dock went dark (%d points), and the status had shown no darkness", s.darkened)
}

func TestAnApprovalOfDarknessIsNotKeptForDays(t *testing.T) {
	s := restarting(t)
	lonely(s, true)
	s.during(time.Hour, s.start)
	s.waitsFor(ReasonInterruption)
	s.setFault("ap-5", ignoring) // takes the command, which restarts it
	writes := s.during(72*time.Hour, func() { _ = s.approve() })
	n := 0
	for _, w := range writes {
		if w.Name == "ap-5" && len(w.announced) > 0 {
			n++
		}
	}
	s.want(n <= 2, "one approval allowed %d writes that darken the critical dock, the last at %s", n, writes[len(writes)-1].at)
}

func TestANewAddressKeepsRestartAndBridge(t *testing.T) {
	s := bridging(t, func(s scenario) {
		for _, unit := range s.aps {
			unit.Channel = 100
		}
	})
	s.pass(2 * time.Second)
	name := s.bridges()[0]
	s.during(time.Hour, func() {
		s.configure(func(c *config.Config) {
			c.Devices[slices.IndexFunc(c.Devices, func(d config.Device) bool { return d.Name == name })].Address = name + ".example"
		})
	})
	s.want(s.asPlanned() && s.darkened == 0, "%d dark points", s.darkened)
}

func TestARefusedLoweringDoesNotKeepRestartingItsNeighbours(t *testing.T) {
	s := restarting(t)
	s.settle()
	s.setFault("ap-1", refusing)
	writes := s.during(24*time.Hour, func() { s.change(betterAntenna) })
	others := 0
	for _, w := range writes {
		if w.Name != "ap-1" {
			others++
		}
	}
	s.want(others <= 2*patientRefusals, "%d writes to healthy APs in a day, for %d refused", others, len(writes)-others)
}

func TestABridgeComesDownWhileContested(t *testing.T) {
	s := bridging(t)
	s.pass(time.Second)
	s.c.monitor.contested = true
	s.pass(24 * time.Hour)
	s.want(s.bridges() == nil, "bridges after a day: %v", s.bridges())
}

func TestACapElsewhereDarkensNoCriticalZone(t *testing.T) {
	l := corridor(t)
	l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 112, Width: 8, Depth: 12}, Critical: true}}
	floor := mustFloor(l)
	on := func(p float64) layout.Setting { return layout.Setting{On: true, PowerDBm: p} }
	for _, overCap := range []bool{false, true} {
		o := &Ordering{floor: floor, terms: terms{protect: config.InterruptNowhere}}
		for k, pair := range [][2]layout.Setting{{on(9), on(7)}, {on(7), on(7)}, {on(7), on(7)}, {}, {on(5), on(7)}} {
			o.aims = append(o.aims, aim{overCap: k == 0 && overCap, situation: situation{
				name: l.APs[k].Name, now: pair[0], target: pair[1], planned: true, needed: pair[1].On, writable: true, relied: true, most: on(7), device: k, silence: restartTime,
			}})
		}
		order, _ := o.Run(t.Context())
		if d := darknessOf(order.steps...); d.Critical > 0 {
			t.Errorf("ap-1 over its cap: %v; the raise of ap-5, 96 m away, darkens %d critical points", overCap, d.Critical)
		}
	}
}

func TestAHoleIsClosedWhileAFarRadioRestarts(t *testing.T) {
	l := corridor(t)
	l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 0, Width: 30, Depth: 12}, Critical: true, Redundancy: 2}}
	s := unstartedOn(t, l)
	s.restarts(restartTime)
	s.cfg.Interruptions = config.InterruptAnywhere
	s.settle()
	s.aps["ap-5"].Channel = 124
	s.setFault("ap-1", dead)
	began := s.now
	s.pass(time.Minute)
	s.setByHand("ap-5", true, 9)
	writes := s.during(30*time.Minute, nil)
	s.want(len(writes) > 0 && writes[0].at.Sub(began) < 5*time.Minute, "the first healing write came after %s", writes[0].at.Sub(began))
}

func TestARestoreIsNotAppliedWhileItsBridgeIsUp(t *testing.T) {
	s := restarting(t)
	s.aps["ap-2"].On, s.aps["ap-3"].On, s.aps["ap-5"].On = false, false, false
	s.aps["ap-1"].PowerDBm = 9
	s.cfg.Devices[1].AllowOff = true
	s.settle()
	s.c.monitor.byName["ap-2"].original.Tentative = true // as if it had never been a bridge
	n := len(s.writes)
	_ = s.restore()
	s.until("a bridge", func() bool { return len(s.writes) > n && s.writes[len(s.writes)-1].bridge })
	name := s.writes[len(s.writes)-1].Name
	s.until("the next write", func() bool { return !s.writes[len(s.writes)-1].bridge })
	s.during(90*time.Second, func() { s.setFault(name, cutOff) })
	s.during(24*time.Hour, func() { s.setFault(name, healthy) })
	e := s.latest()
	s.want(e.Outcome != history.Applied || s.bridges() == nil, "the %s is %s, and bridges are up: %v", e.Cause, e.Outcome, s.bridges())
}
