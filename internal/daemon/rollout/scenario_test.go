package rollout

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
	"tpcd/internal/wlan"
)

// These tests pin down what the simulation leaves open. Its rules hold in them too.

// corridor is a row of five APs, any of which its neighbours can cover for.
func corridor(t *testing.T) *layout.Layout {
	l := testfloor.Load(t, "hall-empty").Clone()
	l.Area, l.APs = layout.Area{Width: 120, Depth: 12, Grid: 4}, nil
	l.APDefaults.PowerStepDB = 2
	for j := range 5 {
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprint("ap-", j+1), X: 12 + 24*float64(j), Y: 6, Radio: l.APDefaults})
	}
	for k := range 6 {
		l.Obstacles = append(l.Obstacles, layout.Obstacle{
			Name: fmt.Sprint("bench-", k+1), Shape: layout.Shape{X: 1 + 20*float64(k), Y: 1, Width: 1, Depth: 1}, Height: 1, LossDB: 3,
		})
	}
	return l
}

type scenario struct {
	*world
	t *testing.T
}

// newScenario returns the corridor with its first plan made, after prepare if that is given.
func newScenario(t *testing.T, prepare ...func(*config.Config)) scenario {
	s := unstarted(t)
	for _, change := range prepare {
		s.configure(change)
	}
	s.start()
	s.pass(30 * time.Second)
	return s
}

func unstarted(t *testing.T) scenario { return unstartedOn(t, corridor(t)) }

func unstartedOn(t *testing.T, l *layout.Layout) scenario {
	t.Parallel()
	s := scenario{newWorld(1, mustFloor(l)), t}
	t.Cleanup(func() {
		if s.faulted != nil {
			t.Error(s.faulted)
		}
		if t.Failed() {
			t.Log("\n" + strings.Join(s.trace, "\n"))
		}
	})
	return s
}

func inMode(mode config.Mode) func(*config.Config) { return func(c *config.Config) { c.Mode = mode } }

func (s scenario) want(ok bool, format string, args ...any) {
	s.t.Helper()
	if !ok {
		s.t.Fatalf(format, args...)
	}
}

// during lets time pass after an action, and returns the writes of both.
func (s scenario) during(d time.Duration, action func()) []sentWrite {
	n := len(s.writes)
	if action != nil {
		action()
	}
	s.pass(d)
	return s.writes[n:]
}

func (s scenario) quiet(d time.Duration, action func()) {
	s.t.Helper()
	writes := s.during(d, action)
	s.want(len(writes) == 0, "%d writes, want none", len(writes))
}

func (s scenario) change(edit func(*layout.Layout)) {
	l := s.file.Layout.Clone()
	edit(l)
	s.edit(mustFloor(l))
}

// needMore has APs raised, and needLess has them lowered.
func (s scenario) needMore() { s.change(func(l *layout.Layout) { l.Client.ThresholdDBm += 2 }) }
func (s scenario) needLess() { s.change(func(l *layout.Layout) { l.Client.ThresholdDBm -= 4 }) }

func (s scenario) settings() []layout.Setting { return s.truth(s.file) }

func (s scenario) covered() bool { return s.file.Tables.Coverage(s.settings()).Feasible() }

func (s scenario) view() *View { return s.c.View(s.now) }

func (s scenario) waitsFor(reason Reason) *Waiting {
	s.t.Helper()
	waiting := s.view().Waiting
	s.want(waiting != nil && waiting.Reason == reason, "waiting is %+v, want reason %q", waiting, reason)
	return waiting
}

func (s scenario) applied(cause history.Cause) history.Entry {
	s.t.Helper()
	e := s.latest()
	s.want(e.Cause == cause && e.Outcome == history.Applied, "plan %d (%s) is %s, want one for %s applied", e.ID, e.Cause, e.Outcome, cause)
	return e
}

// needed returns an AP that the floor is not covered without.
func (s scenario) needed() string {
	for j, ap := range s.file.Layout.APs[1:4] {
		without := s.settings()
		if without[j+1] = (layout.Setting{}); !s.file.Tables.Coverage(without).Feasible() {
			return ap.Name
		}
	}
	s.t.Fatal("no AP is needed")
	return ""
}

func (s scenario) stateOf(name string) State {
	aps := s.view().APs
	return aps[slices.IndexFunc(aps, func(ap AP) bool { return ap.Name == name })].State
}

func (s scenario) refused(err error, words string) {
	s.t.Helper()
	s.want(errors.As(err, new(Refusal)) && strings.Contains(err.Error(), words), "got %v, want a refusal with %q", err, words)
}

func TestRaisesAreReadBackBeforeAnyLowering(t *testing.T) {
	s := newScenario(t)
	writes := s.during(30*time.Second, func() {
		s.change(func(l *layout.Layout) { l.APs[0].AttenuationDB, l.APs[1].AttenuationDB, l.APs[4].GainDB = 5, 5, 9 })
	})
	first := slices.IndexFunc(writes, func(w sentWrite) bool { return !w.raise })
	s.want(first > 0, "want raises and then lowerings, got the first lowering at %d", first)
	s.want(!slices.ContainsFunc(writes[first:], func(w sentWrite) bool { return w.raise }), "a raise came after a lowering")
	e := s.applied(history.CauseLayout)
	s.want(e.Count(history.Done) == len(writes) && strings.Contains(e.Detail, `ap "ap-1" changed`), "entry: %+v", e)
}

func TestACommentIsNoReasonToSearch(t *testing.T) {
	s := newScenario(t)
	floor, err := NewFloor(t.Context(), "layout.toml", append([]byte("# a note\n"), s.file.Data...), s.file)
	s.want(err == nil, "%v", err)
	s.quiet(time.Hour, func() { s.edit(floor) })
	s.want(s.sought == 1 && len(s.disk.entries) == 1 && s.disk.floor == floor, "%d searches, %d entries", s.sought, len(s.disk.entries))
}

func TestNeighboursCoverForASilentAPAndStepDown(t *testing.T) {
	s := newScenario(t)
	before, name := s.settings(), s.needed()
	s.quiet(s.cfg.FailureGrace, func() { s.setFault(name, dead) })
	s.want(s.stateOf(name) == StateUnreachable, "state is %s", s.stateOf(name))
	s.pass(s.cfg.PollInterval)
	s.want(s.covered() && s.stateOf(name) == StateDown, "not healed")
	s.applied(history.CauseAPDown)

	s.quiet(s.cfg.FailureGrace, func() { s.setFault(name, healthy) })
	s.want(s.stateOf(name) == StateRecovering, "state is %s", s.stateOf(name))
	s.pass(2 * s.cfg.PollInterval)
	s.want(slices.Equal(s.settings(), before), "settings are %v, want %v again", s.settings(), before)
	s.applied(history.CauseAPBack)
}

func TestAFlappingAPCausesFewWrites(t *testing.T) {
	s := newScenario(t)
	name := s.needed()
	flap := func(times int, period time.Duration) func() {
		return func() {
			for range times {
				s.setFault(name, cutOff)
				s.pass(period)
				s.setFault(name, healthy)
				s.pass(period)
			}
		}
	}
	s.quiet(0, flap(20, 70*time.Second))
	s.want(len(s.during(0, flap(4, 6*time.Minute))) > 0, "the neighbours never covered")
	s.quiet(0, flap(50, 6*time.Minute))
}

func TestAnOutageOnOurSideChangesNothing(t *testing.T) {
	s := newScenario(t)
	all := func(f fault) func() {
		return func() {
			for _, name := range s.names() {
				s.setFault(name, f)
			}
		}
	}
	s.quiet(time.Hour, all(cutOff))
	s.want(s.view().Blackout && !slices.ContainsFunc(s.view().Observed, func(s layout.Setting) bool { return s.On }), "silent APs still count")
	s.quiet(time.Hour, all(healthy))
	s.want(len(s.disk.entries) == 1, "%d plans, want the first alone", len(s.disk.entries))
}

func TestNothingIsLoweredWhileMostAPsAreSilent(t *testing.T) {
	s := newScenario(t)
	for _, name := range s.names()[2:] {
		s.setFault(name, cutOff)
	}
	s.pass(5 * time.Minute)
	s.quiet(time.Hour, func() { s.change(func(l *layout.Layout) { l.Client.ThresholdDBm = -90 }) })
	s.waitsFor(ReasonBlackout)
	s.quiet(time.Hour, func() {
		for range 10 {
			s.start()
			s.want(s.view().Blackout, "a restart forgot who is silent")
			s.pass(10 * time.Second)
		}
	})
}

func TestPlansGoAroundAnAPThatDoesNotTakeARaise(t *testing.T) {
	for _, f := range []fault{refusing, ignoring, missing} {
		t.Run(string(f), func(t *testing.T) {
			s := newScenario(t)
			before := s.file
			name := s.during(30*time.Second, s.needMore)[0].Name // a raise, since these go first
			s.edit(before)
			s.pass(30 * time.Second)

			s.setFault(name, f)
			s.needMore()
			s.pass(time.Minute)
			s.want(s.covered() && s.stateOf(name) == StateRefusing, "covered: %v, %s is %s", s.covered(), name, s.stateOf(name))
			s.applied(history.CauseRefused)

			tries := s.during(24*time.Hour, nil)
			s.want(len(tries) > 0 && len(tries) < 20, "%d tries in a day", len(tries))
			s.want(!slices.ContainsFunc(tries, func(w sentWrite) bool { return w.Name != name }), "another try changed a neighbour")

			s.setFault(name, healthy)
			s.configure(func(*config.Config) {})
			s.pass(time.Minute)
			s.want(s.stateOf(name) == StateOK, "%s is %s after a reload", name, s.stateOf(name))
		})
	}
}

func TestAWriteWithoutAnAnswerIsNotRepeatedIfItTookEffect(t *testing.T) {
	s := newScenario(t)
	for _, name := range s.names() {
		s.setFault(name, dropping)
	}
	writes := s.during(time.Minute, s.needMore)
	e := s.applied(history.CauseLayout)
	s.want(len(writes) > 0 && len(writes) == len(e.Changes), "%d writes for %d changes", len(writes), len(e.Changes))
}

func TestDriftIsPutRightInAuto(t *testing.T) {
	s := newScenario(t)
	before, name := s.settings(), s.needed()
	writes := s.during(70*time.Second, func() { s.setByHand(name, false, 7) })
	s.want(len(writes) == 1 && slices.Equal(s.settings(), before) && s.sought == 1, "%d writes, %d searches", len(writes), s.sought)
	s.want(strings.Contains(s.applied(history.CauseDrift).Detail, name), "the entry does not name %s", name)
}

func TestAnAPThatKeepsChangingBackIsNotFought(t *testing.T) {
	for _, on := range []bool{true, false} {
		t.Run(fmt.Sprint("on=", on), func(t *testing.T) {
			s := newScenario(t)
			name, writes := s.needed(), len(s.writes)
			for range 24 * 60 {
				if s.aps[name].Setting() != (wlan.Reading{On: on, PowerDBm: 20}).Setting() {
					s.setByHand(name, on, 20)
				}
				s.pass(time.Minute)
			}
			own := slices.DeleteFunc(s.writes[writes:], func(w sentWrite) bool { return w.Name != name })
			s.want(len(own) > maxReverts && len(own) < 30, "%d writes in a day", len(own))
			s.want(s.covered() && s.stateOf(name) == StateRefusing, "covered: %v, %s is %s", s.covered(), name, s.stateOf(name))
		})
	}
}

func TestARefusalIsTriedAgainInApproveMode(t *testing.T) {
	s := newScenario(t, inMode(config.ModeApprove))
	approve := func() []sentWrite { return s.during(time.Minute, func() { _ = s.approve() }) }
	approve()
	for _, name := range s.names() {
		s.setFault(name, refusing)
	}
	s.during(time.Minute, s.needMore)
	for len(approve()) > 0 && s.view().Waiting != nil {
		s.want(len(s.writes) < 20, "the plans do not end")
	}
	s.quiet(time.Hour, nil)
	s.want(s.waitsFor(ReasonApproval).Cause == history.CauseRetry, "no other try is offered")
}

func TestObserveModeOnlyReports(t *testing.T) {
	s := newScenario(t, inMode(config.ModeObserve))
	s.want(len(s.waitsFor(ReasonObserve).Changes) > 0 && len(s.disk.originals) == 5, "nothing is reported")
	s.refused(s.approve(), "observe mode")
	s.refused(s.restore(), "observe mode")
	s.change(func(l *layout.Layout) { l.Obstacles = nil })
	s.pass(time.Hour)
	s.want(len(s.writes) == 0 && s.c.planner.edit == nil, "%d writes; held: %v", len(s.writes), s.c.planner.edit)
	s.configure(inMode(config.ModeAuto))
	s.pass(time.Minute)
	s.applied(history.CauseLayout)
}

func TestApproveModeWritesOnlyWhatWasApproved(t *testing.T) {
	s := newScenario(t, inMode(config.ModeApprove))
	first := s.waitsFor(ReasonApproval).ID
	s.needMore()
	s.refused(s.approve(), "not ready")
	s.pass(time.Minute)
	_, err := s.c.Approve(s.now, first, "tester")
	s.refused(err, "not the one waiting")
	s.restart()
	s.pass(time.Hour)
	s.want(len(s.writes) == 0 && s.disk.entries[first].Outcome == history.Superseded, "%d writes before approval", len(s.writes))

	waiting := s.waitsFor(ReasonApproval)
	writes := s.during(time.Minute, func() { s.want(s.approve() == nil, "not approved") })
	s.want(len(writes) == len(waiting.Changes) && s.applied(history.CauseLayout).ApprovedBy == "tester", "%d writes", len(writes))
	s.refused(s.approve(), "no plan is waiting")

	s.quiet(time.Hour, func() { s.setByHand(s.needed(), false, 7) })
	s.want(s.waitsFor(ReasonApproval).Cause == history.CauseDrift, "drift does not wait")
}

func TestWindowsHoldBackAllButClosingAHole(t *testing.T) {
	s := newScenario(t, func(c *config.Config) {
		c.Windows = config.Windows{{Start: 22 * time.Hour, End: 23 * time.Hour, Location: time.UTC}}
	})
	opens := time.Date(2026, 3, 2, 22, 0, 0, 0, time.UTC)
	s.want(s.waitsFor(ReasonWindow).Until.Equal(opens), "until %s", s.view().Waiting.Until)
	s.pass(opens.Sub(s.now) - time.Second)
	s.want(len(s.writes) == 0, "a write before the window")
	s.pass(2 * time.Hour)
	s.applied(history.CauseStart)

	s.during(time.Minute, s.needMore)
	s.want(s.covered(), "a hole waits for the window")
	s.quiet(time.Hour, s.needLess)
	s.waitsFor(ReasonWindow)
	s.want(len(s.during(time.Minute, func() { _ = s.approve() })) > 0, "approval does not override the window")

	s.configure(func(c *config.Config) { c.Devices[slices.Index(s.names(), s.needed())].MaxPowerDBm = new(-6.0) })
	s.pass(time.Minute)
	s.want(s.covered() && !slices.ContainsFunc(s.c.monitor.aps, (*accessPoint).overCap), "a cap waits for the window")
}

func TestASuspiciousEditWaits(t *testing.T) {
	for sign, edit := range map[string]func(*layout.Layout){
		"3 of 5 APs are gone":       func(l *layout.Layout) { l.APs = l.APs[:2] },
		"4 of 6 obstacles are gone": func(l *layout.Layout) { l.Obstacles = l.Obstacles[:2] },
		"the floor to cover fell":   func(l *layout.Layout) { l.Coverage.Target = 0.5 },
	} {
		t.Run(sign, func(t *testing.T) {
			s := newScenario(t)
			s.quiet(48*time.Hour, func() { s.change(edit) })
			waiting := s.waitsFor(ReasonSuspicious)
			s.want(strings.Contains(waiting.Message, sign), "message: %s", waiting.Message)
			s.quiet(time.Hour, s.restart)
			s.want(s.waitsFor(ReasonSuspicious).ID == waiting.ID, "a restart made another plan")
			s.want(s.approve() == nil, "not approved")
			s.pass(time.Minute)
			s.applied(history.CauseLayout)
			s.want(s.disk.floor == s.file, "the edit is not in control")
		})
	}
}

func TestSuspicionSeesSmallStepsAndEditsWhileStopped(t *testing.T) {
	s := newScenario(t)
	whole := s.file
	removeOne := func() { s.change(func(l *layout.Layout) { l.Obstacles = l.Obstacles[1:] }) }
	for range 4 {
		s.want(s.view().Waiting == nil, "a small edit waits")
		s.during(time.Hour, removeOne)
	}
	s.waitsFor(ReasonSuspicious)

	s.during(time.Minute, func() { s.edit(whole) })
	s.want(s.view().Waiting == nil, "the corrected layout waits")
	for range 6 {
		s.during(25*time.Hour, removeOne)
		s.want(s.view().Waiting == nil, "one edit a day waits")
	}

	gutted := whole.Layout.Clone()
	gutted.APs, gutted.Obstacles = gutted.APs[:1], nil
	s.file = mustFloor(gutted)
	s.quiet(time.Hour, s.start)
	s.waitsFor(ReasonSuspicious)
}

func TestHealingGoesOnWhileASuspiciousEditWaits(t *testing.T) {
	s := newScenario(t)
	whole, name := s.file, s.needed()
	s.change(func(l *layout.Layout) { l.APs = l.APs[:1] })
	s.setFault(name, dead)
	s.pass(5 * time.Minute)
	s.want(whole.Tables.Coverage(s.truth(whole)).Feasible(), "not healed")
	s.waitsFor(ReasonSuspicious)
}

func TestAPauseSurvivesARestartAndStopsHealing(t *testing.T) {
	s := newScenario(t)
	s.during(time.Second, s.pause)
	s.start()
	s.quiet(time.Hour, func() { s.setFault(s.needed(), dead) })
	s.waitsFor(ReasonPaused)
	s.refused(s.approve(), "paused")
	s.during(time.Minute, s.resume)
	s.want(s.covered(), "not healed after the resume")
}

func TestRollbackGoesBackPlanByPlan(t *testing.T) {
	s := newScenario(t)
	states := [][]layout.Setting{s.file.Layout.FullPower(), s.settings()}
	s.during(time.Minute, s.needLess)
	newest := s.settings()
	s.during(70*time.Second, func() { s.setByHand("ap-1", true, 7) }) // putting that right is no new plan
	for _, state := range slices.Backward(states) {
		s.want(s.rollback() == nil, "refused")
		s.pass(time.Hour)
		s.want(slices.Equal(s.settings(), state), "settings are %v, want %v", s.settings(), state)
		s.applied(history.CauseRollback)
		s.waitsFor(ReasonPaused)
	}
	s.refused(s.rollback(), "no earlier plan")
	s.during(time.Minute, s.resume)
	s.want(slices.Equal(s.settings(), newest), "settings are %v after the resume, want %v", s.settings(), newest)
}

func TestRestoreReachesAPsThatLeftTheLayoutOrWereRenamed(t *testing.T) {
	s := newScenario(t)
	s.want(s.aps["ap-5"].Setting().Below(layout.Setting{On: true, PowerDBm: 7}), "ap-5 was never changed")
	s.change(func(l *layout.Layout) { l.APs = l.APs[:4] })
	s.aps["hall-5"] = s.aps["ap-5"]
	s.configure(func(c *config.Config) { c.Devices[4].Name, c.Devices[0].Address = "hall-5", "elsewhere" })
	s.pass(time.Minute)
	s.want(strings.Contains(s.view().Warnings[0], `"hall-5"`), "warnings: %q", s.view().Warnings)
	s.want(s.restore() == nil, "refused")
	s.pass(400 * time.Millisecond)
	s.start()
	s.pass(time.Minute)
	s.applied(history.CauseRestore)
	for name, unit := range s.aps {
		s.want(unit.On && unit.PowerDBm == 7, "%s is %s", name, unit.Setting())
	}
}

func TestAFullDiskStopsAllWrites(t *testing.T) {
	s := newScenario(t)
	s.disk.full = true
	s.quiet(10*time.Minute, s.needMore)
	s.waitsFor(ReasonStorage)
	s.refused(s.rollback(), "cannot be saved")
	s.disk.full = false
	s.pass(time.Minute)
	s.applied(history.CauseLayout)
}

func TestOnlyASmallChangeGetsABriefSearch(t *testing.T) {
	absent := limit{Hold: holdAbsent}
	for name, c := range map[string]struct {
		edit   func(*layout.Layout)
		limits map[string]limit
		brief  bool
	}{
		"a rack moved":      {edit: func(l *layout.Layout) { l.Obstacles[0].X++ }, brief: true},
		"an AP is back":     {limits: map[string]limit{"ap-1": absent}, brief: true},
		"most APs are back": {limits: map[string]limit{"ap-1": absent, "ap-2": absent, "ap-3": absent}},
		"another target":    {edit: func(l *layout.Layout) { l.Coverage.Target = 0.9 }},
		"all racks gone":    {edit: func(l *layout.Layout) { l.Obstacles = nil }},
	} {
		was, is := corridor(t), corridor(t)
		if c.edit != nil {
			c.edit(is)
		}
		search := Search{floor: mustFloor(is), earlier: earlier{layout: was, limits: c.limits}}
		if got := search.nearEarlier(layout.Compare(was, is)); got != c.brief {
			t.Errorf("%s: brief is %v", name, got)
		}
	}
}

func TestLimitsNarrowARadio(t *testing.T) {
	radio := func(state layout.State, least, most float64) layout.Radio {
		return layout.Radio{State: state, MinPowerDBm: least, MaxPowerDBm: most, PowerStepDB: 2}
	}
	auto, off := radio(layout.StateAuto, 1, 7), radio(layout.StateOff, 1, 7)
	for name, c := range map[string]struct {
		limit    limit
		from, to layout.Radio
	}{
		"a cap above full power":      {limit{Capped: true, CapDBm: 9}, auto, auto},
		"a cap between steps":         {limit{Capped: true, CapDBm: 4.5}, auto, radio(layout.StateAuto, 1, 3)},
		"a cap below the least power": {limit{Capped: true, CapDBm: 0}, auto, off},
		"the same, and never off":     {limit{Capped: true, CapDBm: 0, KeepOn: true}, auto, radio(layout.StateOn, 0, 0)},
		"never off, against a layout": {limit{KeepOn: true}, off, radio(layout.StateOn, 1, 1)},
		"iPCF beyond range and cap":   {limit{Hold: holdIPCF, At: layout.Setting{On: true, PowerDBm: 20}, Capped: true}, auto, radio(layout.StateOn, 20, 20)},
		"absent":                      {limit{Hold: holdAbsent, KeepOn: true}, auto, off},
	} {
		if got := c.limit.narrow(c.from); got != c.to {
			t.Errorf("%s: got %+v, want %+v", name, got, c.to)
		}
	}
}
