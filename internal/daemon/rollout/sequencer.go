package rollout

import (
	"slices"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/optimizer/steps"
	"tpcd/internal/report"
)

// sequencer decides the order of writes. It has the steps of a change found, and
// lets a step go only while the APs are exactly as the steps assume. Anything
// else, such as a newer plan or a failure, has them found again from there.
type sequencer struct {
	*env
	monitor *monitor
	journal *journal

	course
	// sweep is the turn after which a reading counts for the next step; nil while
	// no step is due. It outlasts a course, or APs that keep changing could starve it.
	sweep *uint64
	// What the plan that waits would do, for a person to see.
	forecast   inquiry
	forecastOf *job
	foreseen   *report.Rollout // the last answer for that job
}

// inquiry is an Ordering, and its answer once that has come.
type inquiry struct {
	ordering *Ordering
	order    *Order
}

func (q inquiry) unanswered() *Ordering {
	if q.order != nil {
		return nil
	}
	return q.ordering
}

// course is how far the steps of one ordering have come.
type course struct {
	inquiry
	job      *job
	expected []aim // before the step at hand
	step     int
	// sessions are those of the step, from when it is recorded. Until then it is nil.
	sessions []*Session
}

func (s *sequencer) ordered(o *Ordering, order *Order) {
	switch o {
	case s.ordering:
		s.order = order
	case s.forecast.ordering:
		s.forecast.order, s.foreseen = order, order.rollout
	}
}

// halt gives up the steps. Writes that are under way run to their end.
func (s *sequencer) halt() {
	s.discard()
	s.sweep = nil
}

// discard gives up the steps, for others to be found.
func (s *sequencer) discard() {
	if slices.ContainsFunc(s.sessions, func(session *Session) bool { return session.turn != 0 }) {
		s.sweep = nil
	}
	if s.sessions != nil {
		s.journal.touch()
	}
	s.course = course{}
}

func (s *sequencer) stepsLeft() bool { return s.order != nil && s.step < len(s.order.steps) }

// advance returns the sessions that are safe to begin now, once the journal is
// saved, and what holds back the rest of the job. The job may be nil.
func (s *sequencer) advance(now time.Time, j *job, floor *Floor, t terms) ([]*Session, Reason) {
	aims := s.monitor.aims(now, floor, j)
	if s.ordering != nil && (s.job != j || s.ordering.floor != floor || !s.ordering.still(t) || !s.asExpected(aims)) {
		s.discard()
	}
	if s.sessions != nil && s.stepDone() {
		s.finishStep()
	}
	if s.ordering == nil {
		if s.forgetBridges(j) {
			aims = s.monitor.aims(now, floor, j)
		}
		if !slices.ContainsFunc(aims, aim.pending) {
			s.sweep = nil
			return nil, ""
		}
		// Only a raise can be too urgent to wait for the APs.
		if slices.ContainsFunc(aims, aim.raises) || s.settled(now, j) {
			s.course = course{inquiry: inquiry{ordering: &Ordering{floor, aims, t}}, job: j, expected: slices.Clone(aims)}
		}
	}
	if s.unanswered() == nil && !s.stepsLeft() {
		s.sweep = nil
	}
	switch {
	case s.order == nil:
		return nil, t.likelyReason(j, aims)
	case s.stepsLeft():
		return s.dueSessions(now), ""
	case j != nil && s.settled(now, j):
		s.noteHeld(j)
	}
	return nil, s.order.waits
}

// likelyReason keeps a job that waits from seeming to go on while its steps are found again.
func (t terms) likelyReason(j *job, aims []aim) Reason {
	switch {
	case j == nil:
	case t.scope == holesAndCaps:
		return ReasonWindow
	case t.noLowering != "" && !slices.ContainsFunc(aims, aim.raises):
		return t.noLowering
	case j.reason == ReasonInterruption && t.protect != config.InterruptAnywhere:
		return ReasonInterruption
	}
	return ""
}

// asExpected reports whether the steps still hold. An AP of the step at hand may
// be on its way, or at its new setting.
func (s *sequencer) asExpected(aims []aim) bool {
	if len(aims) != len(s.expected) {
		return false
	}
	sent, restarted := map[string]*write{}, map[*accessPoint]bool{}
	for _, session := range s.sessions {
		if session.turn == 0 {
			continue
		}
		for _, w := range session.writes {
			sent[w.Name] = w
		}
		for _, ap := range session.device {
			restarted[ap] = true
		}
	}
	for k, a := range aims {
		expected := s.expected[k]
		if w := sent[a.name]; w != nil {
			if w.ap.err != nil || w.ap.writing() != w && !w.achievedBy(w.ap.reading) {
				return false
			}
			expected.doubt, expected.inDoubt = a.doubt, a.inDoubt
			expected.now, expected.writable, expected.asBridge = a.now, a.writable, a.asBridge
		}
		if a.situation != expected.situation || a.restarting && !expected.restarting && !restarted[s.monitor.byName[a.name]] {
			return false
		}
	}
	return true
}

// stepDone reports whether all of the step's devices have been written, and are back.
func (s *sequencer) stepDone() bool {
	return !slices.ContainsFunc(s.sessions, func(session *Session) bool {
		return session.turn == 0 || slices.ContainsFunc(session.device, func(ap *accessPoint) bool {
			return ap.writing() != nil && ap.err == nil || ap.restarting() && ap.read()
		})
	})
}

func (s *sequencer) finishStep() {
	for _, w := range s.order.steps[s.step].Writes {
		s.expected[w.AP].now = w.Setting
	}
	s.step, s.sweep, s.sessions = s.step+1, nil, nil
	s.journal.touch()
	if !s.stepsLeft() {
		s.course = course{}
	}
}

// settled reports whether every AP that answers is known, and sending if it is on.
func (s *sequencer) settled(now time.Time, j *job) bool {
	settled := true
	for _, ap := range s.monitor.aps {
		if ap.err != nil || ap.absent && !ap.read() {
			continue
		}
		if j != nil && !ap.excused {
			ap.readAfter(now, j.turn)
		}
		settled = settled && !ap.unsure(j) && !ap.restarting()
	}
	return settled
}

// dueSessions records the step at hand once its APs have just been polled, and
// returns those of its sessions that have not begun.
func (s *sequencer) dueSessions(now time.Time) []*Session {
	if s.sessions == nil {
		step := s.order.steps[s.step]
		if !step.Urgent && !s.harmless(step) && !s.settled(now, s.job) {
			s.sweep = nil
			return nil
		}
		if s.sweep == nil {
			s.sweep = new(s.monitor.turn)
		}
		polled := true
		for _, k := range s.order.polls[s.step] {
			if ap := s.monitor.byName[s.expected[k].name]; ap != nil && ap.err == nil && !ap.excused && (ap.read() || !ap.absent) {
				polled = ap.readAfter(now, *s.sweep) && polled
			}
		}
		if !polled {
			return nil
		}
		s.record(step)
	}
	return slices.DeleteFunc(slices.Clone(s.sessions), func(session *Session) bool { return session.turn != 0 || !session.free() })
}

// harmless reports whether a step only raises, on devices that do not go silent.
func (s *sequencer) harmless(step steps.Step) bool {
	return !slices.ContainsFunc(step.Writes, func(w steps.Write) bool {
		return s.expected[w.AP].silence > 0 || w.Setting.Below(s.expected[w.AP].now)
	})
}

func (s *sequencer) noteHeld(j *job) {
	for _, k := range s.order.held {
		ap := s.monitor.byName[s.expected[k].name]
		ap.writeErr = nil // whatever it once refused, that is not what keeps it up now
		s.journal.setResult(j, ap.Name, history.Held, Refusal("lowering it could open a hole while other APs are not as planned"))
	}
}

// working reports whether steps are being sought or made, or a radio or a bridge is still to answer.
func (s *sequencer) working() bool {
	return s.unanswered() != nil || s.stepsLeft() || slices.ContainsFunc(s.monitor.aps, func(ap *accessPoint) bool {
		return ap.restarting() && !ap.absent || ap.bridging() && ap.err != nil && !ap.silent
	})
}

// foresee has the steps found that a waiting job, which may be nil, would take if nothing held it back.
func (s *sequencer) foresee(now time.Time, j *job, floor *Floor) {
	if j == nil || s.forecastOf == nil || j.ID != s.forecastOf.ID {
		s.forecast, s.foreseen = inquiry{}, nil
	}
	if s.forecastOf = j; j == nil {
		return
	}
	aims := s.monitor.aims(now, floor, j)
	if o := s.forecast.ordering; o == nil || o.floor != floor || !slices.Equal(o.aims, aims) {
		s.forecast = inquiry{ordering: &Ordering{floor, aims, terms{protect: config.InterruptAnywhere, seed: s.cfg.Search.Seed}}}
	}
}
