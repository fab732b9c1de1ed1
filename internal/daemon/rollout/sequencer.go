package rollout

import (
	"slices"
	"time"

	"tpcd/internal/daemon/history"
)

// sequencer decides the order of writes: all raises first, and then the
// lowerings that the model clears against fresh readings.
type sequencer struct {
	*env
	monitor *monitor
	journal *journal
	round   round
}

// round is one stage of a job: its raises, or its lowerings. A reading from
// before the round is no ground for a write in it.
type round struct {
	job      *job
	lowering bool
	turn     uint64

	check   *Check
	verdict Verdict // nil until the check is answered
	spent   bool    // all that the verdict allows has been done
}

func (r *round) unanswered() *Check {
	if r.verdict != nil {
		return nil
	}
	return r.check
}

func (s *sequencer) enter(j *job, lowering bool) {
	if s.round.job != j || s.round.lowering != lowering {
		s.round = round{job: j, lowering: lowering, turn: s.monitor.turn}
	}
}

// todo is what is left of a job, on the APs that can be written now.
type todo struct {
	raises, lowerings []*accessPoint
	rising            bool // a raise is under way, or will be needed when a write ends
}

func (s *sequencer) todo(now time.Time, j *job) todo {
	var t todo
	for _, ap := range s.monitor.aps {
		switch standing := j.standing(ap); {
		case ap.err != nil:
		case standing == unread:
			ap.due, t.rising = earliest(ap.due, now), true
		case standing == unsure:
			t.rising = t.rising || lower(ap.setting(), ap.writing().setting()).Below(j.APs[ap.Name])
		case j.backsOff(now, ap, standing):
		case standing == toRaise:
			t.raises = append(t.raises, ap)
		case standing == toLower:
			t.lowerings = append(t.lowerings, ap)
		}
	}
	return t
}

// backsOff reports whether a write has to wait because the AP refused the last
// one. A refused lowering is no reason not to try a raise.
func (j *job) backsOff(now time.Time, ap *accessPoint, s standing) bool {
	return now.Before(ap.retryAt) && (s == toLower || ap.pinned || j.byHand())
}

// order puts all raises before any lowering, and says what holds the rest back.
func (s *sequencer) order(now time.Time, j *job, floor *Floor) ([]*Session, Reason) {
	t := s.todo(now, j)
	var reason Reason
	if !j.byHand() && !j.Forced && !s.cfg.Windows.Open(now) && len(t.raises)+len(t.lowerings) > 0 {
		t, reason = s.urgent(j, floor, t), ReasonWindow
	}
	switch {
	case len(t.raises) > 0 || t.rising:
		return s.raise(now, j, t.raises), ""
	case len(t.lowerings) == 0 && reason == "":
		s.round = round{}
		return nil, ""
	case len(t.lowerings) == 0:
		// The verdict on the raises stays. Readings from now are old when the window opens.
		s.round.turn = s.monitor.turn
		return nil, reason
	case s.monitor.blackout && !j.byHand():
		s.round = round{}
		return nil, ReasonBlackout
	}
	return s.lower(now, j, floor, t.lowerings), ""
}

// urgent leaves what may be done outside the maintenance windows: closing holes,
// and bringing APs down to their caps.
func (s *sequencer) urgent(j *job, floor *Floor, t todo) todo {
	t.lowerings = slices.DeleteFunc(t.lowerings, func(ap *accessPoint) bool { return !ap.overCap() })
	if len(t.lowerings) > 0 {
		return t
	}
	s.enter(j, false)
	if len(t.raises) == 0 {
		return t
	}
	if !s.asked(whichCloseAHole, t.raises) {
		s.ask(whichCloseAHole, floor, t.raises, func(ap *accessPoint) bool { return ap.read() && !ap.absent && !ap.silent })
	}
	t.raises = slices.DeleteFunc(t.raises, func(ap *accessPoint) bool { return !s.round.verdict[ap.Name] })
	return t
}

// raise returns the raises of APs that have just been read: on one that was
// turned up by hand since, a raise could be a lowering.
func (s *sequencer) raise(now time.Time, j *job, aps []*accessPoint) []*Session {
	s.enter(j, false)
	// A second try goes alone, so that nothing else has changed if it fails again.
	retrying := slices.ContainsFunc(s.monitor.aps, func(ap *accessPoint) bool {
		return ap.refusals > 0 && ap.err == nil && (ap.writing() != nil || slices.Contains(aps, ap))
	})
	var writes []*Session
	for _, ap := range aps {
		if ap.readAfter(now, s.round.turn) && ap.session == nil && (!retrying || ap.refusals > 0) {
			writes = append(writes, j.writeFor(ap))
		}
	}
	return writes
}

// lower reads every AP again, has the model check the lowerings against what is
// confirmed, and returns those that it clears.
func (s *sequencer) lower(now time.Time, j *job, floor *Floor, aps []*accessPoint) []*Session {
	question := whichKeepTheRequirement
	if j.byHand() {
		question = whichKeepTheTarget
	}
	s.enter(j, true)
	if !s.asked(question, aps) {
		if s.round.spent {
			s.round = round{job: j, lowering: true, turn: s.monitor.turn}
		}
		s.round.check, s.round.verdict = nil, nil
		swept := true
		for _, ap := range s.monitor.aps {
			swept = (!j.countsOn(ap) || ap.readAfter(now, s.round.turn)) && swept
		}
		if swept {
			s.clear(question, j, floor, aps)
		}
	}
	if s.round.verdict == nil {
		return nil
	}
	var writes []*Session
	s.round.spent = true
	for _, ap := range aps {
		if !s.round.verdict[ap.Name] {
			ap.writeErr = nil // whatever it once refused, that is not what keeps it up now
			s.journal.setResult(j, ap.Name, history.Held, Refusal("lowering it could open a hole while other APs are not as planned"))
			continue
		}
		s.round.spent = false
		if ap.session == nil {
			writes = append(writes, j.writeFor(ap))
		}
	}
	return writes
}

// countsOn reports whether an AP's coverage may justify a lowering.
func (j *job) countsOn(ap *accessPoint) bool { return ap.err == nil && (!ap.absent || j.byHand()) }
