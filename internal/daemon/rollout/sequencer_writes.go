package rollout

import (
	"go.uber.org/zap"

	"tpcd/internal/optimizer/steps"
	"tpcd/internal/wlan"
)

// record makes the sessions of a step, one for each device. They wait until the
// journal has saved the step and its bridges, so that a crash forgets neither.
func (s *sequencer) record(step steps.Step) {
	byDevice := map[int]*Session{}
	for _, planned := range step.Writes {
		a := s.expected[planned.AP]
		if byDevice[a.device] == nil {
			byDevice[a.device] = &Session{job: s.job}
			s.sessions = append(s.sessions, byDevice[a.device])
		}
		byDevice[a.device].add(s.newWrite(a, planned))
	}
	for _, outage := range step.Dark {
		session := byDevice[s.expected[outage.AP].device]
		session.dark = darkness{session.dark.Points + len(outage.Cells), session.dark.Critical + outage.Critical}
		session.darkM2Seconds += outage.M2Seconds
	}
	s.journal.intend(nil)
	dark := darknessOf(step)
	s.log.Info("step begins", zap.Int("step", s.step+1), zap.Int("of", len(s.order.steps)), zap.Int("devices", len(s.sessions)),
		zap.Duration("silence", step.Duration), zap.Int("dark_points", dark.Points), zap.Int("critical", dark.Critical))
}

func (s *sequencer) newWrite(a aim, planned steps.Write) *write {
	ap, to := s.monitor.byName[a.name], planned.Setting
	w := &write{Write: wlan.Write{Name: a.name, On: to.On, PowerDBm: to.PowerDBm}, ap: ap, raise: !to.Below(a.now), bridge: planned.Bridge}
	w.OrHighest = to.On && w.raise && !s.job.byHand()
	switch {
	case w.bridge && ap.base == nil:
		ap.base = new(a.now)
		if s.ordering.scope == wholeJob {
			*ap.base = a.now.Max(a.goal())
		}
	case !w.bridge && a.planned && to == a.target && !s.job.finished(a.name):
		w.job = s.job
	}
	if s.job.restores(ap) && to == originalSetting(ap.original) {
		w.Restore, w.PowerDBm = true, ap.original.PowerDBm
	}
	return w
}

// forgetBridges drops those that are down again, or that the job, which may be
// nil, wants as they are. It reports whether there were any.
func (s *sequencer) forgetBridges(j *job) (forgot bool) {
	for _, ap := range s.monitor.aps {
		if ap.base == nil || !ap.answers() || ap.writing() != nil || ap.doubt != nil || ap.restartAt.After(ap.readAt) {
			continue
		}
		if target, _ := j.target(ap); !ap.base.Below(ap.setting()) || target == ap.setting() || ap.leftAlone() {
			ap.base, forgot = nil, true
			s.journal.touch()
		}
	}
	return forgot
}
