package rollout

import (
	"slices"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Session is one session on an AP: a read, or a write with its read-back.
type Session struct {
	Name  string
	Write *wlan.Reading // nil for a read
	// Restore says that Write is an original, with the stored power of a radio that is off.
	Restore bool

	ap    *accessPoint
	turn  uint64
	began time.Time
	job   *job
	raise bool
	err   error
}

func (s *Session) setting() layout.Setting { return s.Write.Setting() }

// achievedBy reports whether a reading shows the write as done.
func (s *Session) achievedBy(r wlan.Reading) bool {
	return r.Setting() == s.Write.Setting() && (!s.Restore || r.PowerDBm == s.Write.PowerDBm)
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
		case ap.session != nil && ap.session.Write == nil:
			reading++
		}
	}
	kept := min(len(reads), max(m.cfg.Parallel/4-reading-failing, 0))
	sessions := writes[:min(len(writes), max(free-kept, 0))]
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
		sessions = append(sessions, m.begin(now, &Session{Name: ap.Name, ap: ap}))
	}
	return sessions
}

func (m *monitor) begin(now time.Time, s *Session) *Session {
	m.turn++
	m.sessions++
	s.turn, s.began, s.ap.session = m.turn, now, s
	return s
}
