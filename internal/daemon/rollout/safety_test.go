package rollout

import (
	"slices"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// Each test here holds one safety rule, and fails if that rule alone is taken out.

// swap returns a site whose plan has just changed from ap-1 and ap-4 to ap-2 and
// ap-4: ap-1 may go off only once ap-2 is up. Control is paused, to set the scene.
func swap(t *testing.T, edits ...func(*layout.Layout)) scenario {
	l := corridor(t)
	l.APs[2].State, l.APs[4].State = layout.StateOff, layout.StateOff
	l.APs[1].X = 20
	for _, edit := range edits {
		edit(l)
	}
	l.APs[1].State = layout.StateOff
	s := unstartedOn(t, l)
	s.during(time.Minute, s.start)
	s.during(time.Second, s.pause)
	s.during(time.Minute, func() {
		s.change(func(l *layout.Layout) { l.APs[0].State, l.APs[1].State = layout.StateOff, layout.StateOn })
	})
	if s.c.planner.heldJob() != nil {
		s.c.planner.promote(s.now)
	}
	s.want(s.aps["ap-1"].On && !s.aps["ap-2"].On && !s.view().Planned[0].On && s.view().Planned[1].On, "the scene is not set: %v, %v", s.settings(), s.view().Planned)
	return s
}

func (s scenario) stays(name string, d time.Duration, action func()) {
	s.t.Helper()
	before := s.aps[name].Setting()
	writes := s.during(d, action)
	s.want(!slices.ContainsFunc(writes, func(w sentWrite) bool { return w.Name == name }), "%s was changed from %s", name, before)
}

func (s scenario) goesOff(name string, action func()) {
	s.t.Helper()
	s.during(3*time.Hour, action)
	s.want(!s.aps[name].On, "%s stays on for good", name)
}

func TestALoweringWaitsForARaiseInFlight(t *testing.T) {
	s := swap(t)
	s.aps["ap-2"].slowness = 30 * time.Second
	s.during(5*time.Second, s.resume)
	// A newer plan begins anew, with the raise still under way.
	s.stays("ap-1", 20*time.Second, func() { s.change(func(l *layout.Layout) { l.Name = "renamed" }) })
	s.want(s.c.planner.current.job.Count(history.Held) == 0, "the lowering was given up, though its raise is on its way")
	s.goesOff("ap-1", nil)
}

func TestNothingIsLoweredWhileAnyRaiseIsInFlight(t *testing.T) {
	s := swap(t)
	s.aps["ap-2"].slowness = 30 * time.Second
	s.during(5*time.Second, s.resume)
	s.aps["ap-5"].On = true
	s.stays("ap-5", 20*time.Second, func() { s.configure(func(*config.Config) {}) })
	s.goesOff("ap-5", nil)
}

func TestAnUnstableAPJustifiesNoLowering(t *testing.T) {
	s := swap(t)
	s.during(4*time.Minute, func() { s.setFault("ap-2", cutOff) })
	s.aps["ap-2"].On = true
	s.setFault("ap-2", healthy)
	s.stays("ap-1", s.cfg.FailureGrace, s.resume)
	s.want(s.stateOf("ap-2") == StateRecovering, "ap-2 is %s", s.stateOf("ap-2"))
	s.goesOff("ap-1", nil)
}

func TestAnAPThatMissedItsLastPollJustifiesNoLowering(t *testing.T) {
	s := swap(t)
	s.during(70*time.Second, func() { s.setByHand("ap-2", true, 7) })
	s.setFault("ap-2", cutOff) // too late for a regular poll
	s.stays("ap-1", time.Minute, s.resume)
	s.goesOff("ap-1", func() { s.setFault("ap-2", healthy) })
}

func TestALoweringInDoubtSurvivesARestart(t *testing.T) {
	for _, restart := range []func(scenario){func(scenario) {}, scenario.start, scenario.restart} {
		t.Run("", func(t *testing.T) {
			s := swap(t)
			s.cfg.SSH.Timeout = 5 * time.Minute
			s.setFault("ap-1", missing)
			s.during(10*time.Second, s.resume)
			s.want(s.aps["ap-1"].On && s.writes[len(s.writes)-1].Name == "ap-1", "no lowering of ap-1 was cut off")
			s.setFault("ap-1", healthy)
			s.during(2*time.Second, s.pause)
			restart(s)
			// ap-1 may yet go off, so ap-2 must not.
			s.during(10*time.Second, func() {
				s.change(func(l *layout.Layout) { l.APs[0].State, l.APs[1].State = layout.StateOn, layout.StateOff })
			})
			s.stays("ap-2", 3*time.Minute, s.resume)
			s.goesOff("ap-2", nil)
		})
	}
}

func TestACriticalZoneKeepsItsAPThoughTheTargetIsMet(t *testing.T) {
	s := swap(t, func(l *layout.Layout) {
		l.Coverage.Target = 0.3
		l.APs[3].State, l.APs[3].MinPowerDBm = layout.StateOn, 7
		l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 4, Width: 8, Depth: 12}, Critical: true}}
	})
	s.setFault("ap-2", cutOff)
	s.stays("ap-1", time.Minute, s.resume)
	s.goesOff("ap-1", func() { s.setFault("ap-2", healthy) })
}

func TestAPointKeepsItsRedundancy(t *testing.T) {
	s := swap(t, func(l *layout.Layout) {
		l.APs[2].X, l.APs[2].State, l.APs[2].MinPowerDBm = 30, layout.StateOn, 7
		l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{X: 12, Width: 8, Depth: 12}, Redundancy: 2}}
	})
	s.setFault("ap-2", cutOff)
	s.stays("ap-1", time.Minute, s.resume)
	s.goesOff("ap-1", func() { s.setFault("ap-2", healthy) })
}

func TestARaiseIsNotWrittenOverAHigherSettingByHand(t *testing.T) {
	s := swap(t)
	s.setByHand("ap-2", true, 20)
	writes := s.during(time.Minute, s.resume)
	s.want(!slices.ContainsFunc(writes, func(w sentWrite) bool { return w.raise }), "a lowering went out as a raise, unchecked")
}

func TestNothingIsLoweredWhileANewerLayoutIsOnItsWay(t *testing.T) {
	for name, announce := range map[string]func(scenario){
		"an edit is planned": func(s scenario) { s.searchTime = time.Minute; s.needMore() },
		"the file is read":   func(s scenario) { s.c.ExpectFloor(s.now.Add(time.Minute)) },
	} {
		t.Run(name, func(t *testing.T) {
			s := swap(t)
			announce(s)
			s.stays("ap-1", 50*time.Second, s.resume)
		})
	}
}

func TestARollbackKeepsWhatItsStartAndItsEndCover(t *testing.T) {
	s := swap(t)
	s.goesOff("ap-1", s.resume)
	s.setFault("ap-1", refusing)
	s.stays("ap-2", time.Hour, func() { s.want(s.rollback() == nil, "refused") })
	entry := s.latest()
	s.want(entry.Outcome == history.Incomplete && entry.Count(history.Held) == 1, "entry: %+v", entry)
}

func TestARestoreLowersNothingWhileAnAPOffTheFloorIsShort(t *testing.T) {
	s := swap(t)
	s.goesOff("ap-1", s.resume)
	s.during(time.Minute, func() { s.change(func(l *layout.Layout) { l.APs = l.APs[:4] }) })
	s.during(time.Second, s.pause)
	s.during(70*time.Second, func() { s.setByHand("ap-3", true, 20) })
	s.setFault("ap-5", dead)
	s.stays("ap-3", time.Hour, func() { s.want(s.restore() == nil, "refused") })
}

func TestNoWriteGoesOutBeforeItIsSaved(t *testing.T) {
	s := swap(t)
	s.saveTime = 20 * time.Second
	s.quiet(19*time.Second, s.resume)
	s.goesOff("ap-1", nil)
}

func TestARadioWithRealTimeTrafficIsNeverWritten(t *testing.T) {
	s := swap(t)
	s.aps["ap-1"].IPCF = true
	s.stays("ap-1", time.Hour, s.resume)
	s.stays("ap-1", time.Hour, func() { _ = s.rollback() })
}

func TestABridgeStaysWhileItCoversForAnAPThatIsMissing(t *testing.T) {
	s := restarting(t)
	s.cfg.FailureGrace = time.Hour
	s.settle()
	s.setFault("ap-4", dead)
	s.during(10*time.Minute, func() { s.setByHand("ap-1", true, 3) })
	s.want(s.aps["ap-1"].PowerDBm == 7 && slices.Equal(s.bridges(), []string{"ap-2"}), "%v, with bridges %v", s.settings(), s.bridges())
	s.goesOff("ap-2", func() { s.setFault("ap-4", healthy) })
}

func TestACapIsKeptEvenIfThatOpensAHole(t *testing.T) {
	s := swap(t)
	s.goesOff("ap-1", s.resume)
	s.during(time.Minute, func() { s.configure(func(c *config.Config) { c.Devices[1].MaxPowerDBm = new(-5.0) }) })
	s.want(!s.covered() && !(layout.Setting{On: true, PowerDBm: -5}).Below(s.aps["ap-2"].Setting()), "ap-2 is %s", s.aps["ap-2"])
}
