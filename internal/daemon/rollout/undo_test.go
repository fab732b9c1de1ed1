package rollout

import (
	"slices"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

func TestOriginalsFollowTheAPsUntilTheFirstWrite(t *testing.T) {
	s := unstarted(t)
	s.cfg.Mode, s.aps["ap-2"].On = config.ModeObserve, false
	s.during(time.Hour, s.start)
	s.during(time.Hour, func() { s.setByHand("ap-2", true, 3) }) // it is commissioned
	s.restart()
	s.pass(10 * time.Second)
	s.setByHand("ap-3", true, 1) // too late for a regular poll
	s.during(time.Hour, func() { s.configure(inMode(config.ModeAuto)) })
	s.want(!s.aps["ap-2"].On && !s.aps["ap-3"].On, "the plan has not changed them")
	s.during(time.Hour, func() { s.setByHand("ap-2", true, -5) })

	s.during(time.Second, s.pause)
	s.setByHand("ap-1", true, 9) // tpcd has never written to it
	s.during(time.Hour, func() { s.want(s.restore() == nil, "refused") })
	for name, powerDBm := range map[string]float64{"ap-1": 9, "ap-2": 3, "ap-3": 1} {
		s.want(s.aps[name].On && s.aps[name].PowerDBm == powerDBm, "%s is %s, want %g dBm", name, s.aps[name], powerDBm)
	}
}

func TestRollbackStepsBackByEditHoweverMuchWasHealed(t *testing.T) {
	s := newScenario(t)
	var states [][]layout.Setting
	for _, edit := range []func(){s.needMore, s.needLess} {
		states = append(states, s.settings())
		s.during(time.Minute, edit)
		for range 4 {
			name := s.needed()
			s.during(5*time.Minute, func() { s.setFault(name, dead) })
			s.during(3*time.Hour, func() { s.setFault(name, healthy) })
		}
	}
	s.want(len(s.disk.entries) > 15, "only %d plans", len(s.disk.entries))
	s.restart()
	s.pass(time.Minute)
	for _, state := range slices.Backward(states) {
		s.want(slices.Equal(s.view().Previous.Settings, state), "the way back shows %v, want %v", s.view().Previous.Settings, state)
		s.during(time.Minute, func() { s.want(s.rollback() == nil, "refused") })
		s.want(slices.Equal(s.settings(), state), "settings are %v, want %v", s.settings(), state)
	}
}

func TestRollbackWithoutAnEditOrToANumberedPlan(t *testing.T) {
	s := newScenario(t)
	first, name := s.settings(), s.needed()
	s.during(5*time.Minute, func() { s.setFault(name, cutOff) })
	healed := s.latest()
	s.during(time.Hour, func() { s.setFault(name, healthy) })
	s.want(s.view().Previous.ID == healed.ID, "the previous plan is %d, want %d", s.view().Previous.ID, healed.ID)

	for range 8 {
		s.during(time.Minute, s.needLess)
		s.during(time.Minute, func() { s.needMore(); s.needMore() })
	}
	s.during(time.Minute, s.needLess)
	s.during(time.Second, s.pause)
	rollbackTo := func(id uint64) error {
		return s.operate("rollback", func(now time.Time, who string) (history.Entry, error) {
			return s.c.Rollback(now, new(s.disk.entries[id]), who)
		})
	}
	s.refused(rollbackTo(s.c.journal.lastID), "is a pause")
	before := s.settings()
	s.during(time.Minute, func() { s.want(rollbackTo(1) == nil, "refused") })
	s.want(slices.Equal(s.settings(), first), "settings are %v, want %v", s.settings(), first)
	s.during(time.Minute, func() { s.want(s.rollback() == nil, "refused") })
	s.want(slices.Equal(s.settings(), before), "a further rollback gives %v, want %v", s.settings(), before)
}
