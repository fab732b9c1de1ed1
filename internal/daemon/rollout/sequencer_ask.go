package rollout

import (
	"slices"

	"tpcd/internal/layout"
)

// clear asks which lowerings are safe.
func (s *sequencer) clear(q question, j *job, floor *Floor, aps []*accessPoint) {
	var short []string // APs that the job needs, and that are not confirmed at their target
	for _, ap := range s.monitor.aps {
		if target := j.APs[ap.Name]; j.standing(ap) != outside && target.On && (!j.countsOn(ap) || ap.least().Below(target)) {
			short = append(short, ap.Name)
		}
	}
	check := s.ask(q, floor, aps, j.countsOn)
	switch {
	case j.byHand() && len(short) == 0 && !s.monitor.blackout:
		s.round.verdict = verdictOf(check.candidates, true)
	case j.byHand() && (s.monitor.blackout || !check.floor.has(short)):
		s.round.verdict = verdictOf(check.candidates, false)
	case len(short) == 0:
		// A cap is the law. Once the neighbours have done what they can, coverage
		// that needs more than the cap is no reason to stay above it.
		for k, ap := range check.floor.Layout.APs {
			if device := s.monitor.byName[ap.Name]; check.concerns(ap.Name) && device.overCap() {
				most := device.limit().configured(ap.Radio)
				check.now[k] = lower(check.now[k], most.Setting(most.TopLevel()))
			}
		}
	}
}

func verdictOf(names []string, allowed bool) Verdict {
	verdict := make(Verdict, len(names))
	for _, name := range names {
		verdict[name] = allowed
	}
	return verdict
}

// asked reports whether the round's check is still the right question.
func (s *sequencer) asked(q question, aps []*accessPoint) bool {
	check := s.round.check
	if check == nil || check.question != q || check.evidence != s.monitor.evidence {
		return false
	}
	return !slices.ContainsFunc(aps, func(ap *accessPoint) bool { return !check.concerns(ap.Name) })
}

// ask makes a question about some APs' writes the round's check.
func (s *sequencer) ask(q question, floor *Floor, aps []*accessPoint, countsOn func(*accessPoint) bool) *Check {
	check := &Check{question: q, floor: floor, evidence: s.monitor.evidence}
	for _, ap := range aps {
		check.candidates = append(check.candidates, ap.Name)
	}
	s.round.check, s.round.verdict = check, nil
	if check.floor == nil {
		return check
	}
	for _, placed := range check.floor.Layout.APs {
		var now, after layout.Setting
		ap, target := s.monitor.byName[placed.Name], s.round.job.APs[placed.Name]
		switch {
		case check.concerns(placed.Name) && q == whichCloseAHole && !countsOn(ap):
			after = target
		case check.concerns(placed.Name):
			// A lowering that is in doubt may not have happened: doing it again can still lose coverage.
			now, after = ap.setting(), target
			if ap.doubt != nil && q != whichCloseAHole {
				after = lower(after, *ap.doubt)
			}
		case ap != nil && countsOn(ap):
			now, after = ap.least(), ap.least()
		}
		check.now, check.after = append(check.now, now), append(check.after, after)
	}
	check.target = s.round.job.APs.InOrder(check.floor.Layout)
	return check
}
