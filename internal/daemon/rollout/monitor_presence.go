package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"
)

// judgePresence settles which APs a plan has to do without.
func (m *monitor) judgePresence(now time.Time) {
	switch {
	case !slices.ContainsFunc(m.aps, (*accessPoint).answers):
		m.contact = time.Time{}
	case m.contact.IsZero():
		m.contact = now
	}
	failing := 0
	for _, ap := range m.aps {
		// After a restart, one that was absent is silent until it is heard from.
		if ap.err != nil || ap.absent && !ap.read() {
			failing++
		}
		if !ap.absent && m.givenUp(ap) {
			m.exclude(now, ap)
		}
	}
	m.readmit(now)
	if blackout := 2*failing > len(m.aps); blackout != m.blackout {
		m.blackout = blackout
		if blackout {
			m.log.Error("most APs do not answer, so no power is lowered; check this host's network and credentials")
		} else {
			m.log.Info("most APs answer again")
		}
	}
}

// givenUp reports whether an AP's neighbours should cover for it. Time in which
// no AP at all answered does not count: that says nothing about this one.
func (m *monitor) givenUp(ap *accessPoint) bool {
	if ap.original == nil { // never seen to work, so no plan waits for it
		return ap.err != nil
	}
	return ap.silent && !m.contact.IsZero() && ap.polled.Sub(m.contact) >= m.cfg.FailureGrace
}

func (m *monitor) exclude(now time.Time, ap *accessPoint) {
	if now.Sub(ap.admitted) > backoff(m.cfg.FailureGrace, maxDoublings) {
		ap.absences = 0
	}
	if ap.original != nil {
		ap.absences++
	}
	ap.absent, ap.pinned = true, false
	m.log.Warn("AP is down; planning without it", zap.String("ap", ap.Name))
}

// stableAt returns until when an absent AP has to keep answering. The wait
// doubles at each absence, so one that flaps soon stays out.
func (m *monitor) stableAt(ap *accessPoint) time.Time {
	at := ap.since.Add(backoff(m.cfg.FailureGrace, ap.absences))
	if ap.restarting() && at.Before(ap.backAt()) {
		return ap.backAt()
	}
	return at
}

// readmit takes back the APs that are stable. Those that came back together
// return together, or the first would be raised to cover for the others.
func (m *monitor) readmit(now time.Time) {
	var stable []*accessPoint
	othersSoon, overdue := false, false
	for _, ap := range m.aps {
		if !ap.absent || !ap.answers() {
			continue
		}
		if at := m.stableAt(ap); ap.readAt.Before(at) || ap.restarting() {
			othersSoon = othersSoon || at.Before(now.Add(m.cfg.PollInterval))
		} else {
			stable = append(stable, ap)
			overdue = overdue || now.Sub(at) > 3*m.cfg.PollInterval
		}
	}
	if othersSoon && !overdue {
		return
	}
	for _, ap := range stable {
		ap.absent, ap.admitted = false, now
		m.log.Info("AP is stable; planning with it again", zap.String("ap", ap.Name))
	}
}

// liftPins gives APs that refused a raise another try, which brings a new plan.
func (m *monitor) liftPins(now time.Time) {
	for _, ap := range m.aps {
		if ap.pinned && ap.answers() && !now.Before(ap.retryAt) {
			ap.pinned = false
		}
	}
}
