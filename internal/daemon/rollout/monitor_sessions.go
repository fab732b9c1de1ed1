package rollout

import (
	"slices"
	"time"

	"tpcd/internal/wlan"
)

// Session is one SSH session: a poll of an AP, or the writes to a device with their read-back.
type Session struct {
	Name   string       // of the AP to poll
	Writes []wlan.Write // none for a poll
	// Interrupted says afterwards that a restart of the device explains the session's error.
	Interrupted bool

	aps           []*accessPoint // the one to poll, or one for each write
	device        []*accessPoint // those that the writes restart
	job           *job           // whose steps the writes are of; may be nil
	dark          darkness
	darkM2Seconds float64
	writes        []*write
	turn          uint64
	began         time.Time
}

// write is a change of one radio, from when it is chosen until its outcome is known.
type write struct {
	wlan.Write
	ap     *accessPoint
	job    *job // whose change it is; nil if it makes or removes a bridge
	raise  bool
	bridge bool
	alone  bool // in its session, so an error is its own
	err    error
}

// achievedBy reports whether a reading shows the write as done.
func (w *write) achievedBy(r wlan.Reading) bool {
	return r.Setting() == w.Setting() && (!w.Restore || r.PowerDBm == w.PowerDBm)
}

// cappedBy reports whether the read-back of a raise has stopped at the device's
// maximum. A later poll cannot tell that from a change by hand.
func (w *write) cappedBy(r wlan.Reading) bool { return w.OrHighest && r.On && r.PowerDBm < w.PowerDBm }

func (s *Session) add(w *write) {
	s.Writes, s.writes, s.aps, s.device = append(s.Writes, w.Write), append(s.writes, w), append(s.aps, w.ap), w.ap.device
	for _, each := range s.writes {
		each.alone = len(s.writes) == 1
	}
}

func (s *Session) free() bool {
	return !slices.ContainsFunc(s.aps, func(ap *accessPoint) bool { return ap.session != nil })
}

// schedule shares the free sessions between the writes and the reads that are
// due. Neither starves the other, and APs that do not answer take half at most.
func (m *monitor) schedule(now time.Time, writes []*Session) []*Session {
	free := m.cfg.Parallel - m.sessions
	if free <= 0 {
		return nil
	}
	var reads []*accessPoint
	reading, failing := 0, 0
	for _, ap := range m.aps {
		switch {
		case ap.session == nil && !ap.due.After(now):
			reads = append(reads, ap)
		case ap.session != nil && ap.err != nil:
			failing++
		case ap.session != nil && ap.session.Writes == nil:
			reading++
		}
	}
	kept := min(len(reads), max(m.cfg.Parallel/4-reading-failing, 0))
	sessions := slices.Clone(writes[:min(len(writes), max(free-kept, 0))])
	for _, write := range sessions {
		m.begin(now, write)
	}
	slices.SortStableFunc(reads, func(a, b *accessPoint) int { return a.due.Compare(b.due) })
	for _, ap := range reads {
		if len(sessions) == free || ap.session != nil || ap.err != nil && failing >= max(m.cfg.Parallel/2, 1) {
			continue
		}
		if ap.err != nil {
			failing++
		}
		sessions = append(sessions, m.begin(now, &Session{Name: ap.Name, aps: []*accessPoint{ap}}))
	}
	return sessions
}

func (m *monitor) begin(now time.Time, s *Session) *Session {
	m.turn++
	m.sessions++
	s.turn, s.began = m.turn, now
	for _, ap := range s.aps {
		ap.session = s
	}
	for _, w := range s.writes {
		w.ap.write = w
	}
	for _, ap := range s.device {
		ap.deviceWrites++
	}
	return s
}

// changes reports whether the session does more than remove bridges.
func (s *Session) changes() bool {
	return slices.ContainsFunc(s.writes, func(w *write) bool { return w.job != nil || w.bridge })
}
