package rollout

import (
	"errors"
	"time"

	"tpcd/internal/wlan"
)

// Recall takes the floor that was in control when the memory was saved.
func (c *Controller) Recall(floor *Floor) {
	c.planner.recall(floor)
	c.watch()
}

// ExpectFloor holds back all writes that close no hole until a time, because the
// layout file is being read again. The zero time ends the wait.
func (c *Controller) ExpectFloor(until time.Time) { c.expected = until }

// SetFloor takes a good version of the layout file. If it is suspicious, the floor
// before it stays in control until a person approves.
func (c *Controller) SetFloor(now time.Time, floor *Floor, editor string) {
	c.planner.setFloor(now, floor, editor)
	c.watch()
}

// SessionEnded takes the end of a session: the poll's reading, or one for each
// write. They count only without an error.
func (c *Controller) SessionEnded(now time.Time, s *Session, readings []wlan.Reading, err error) {
	c.monitor.sessions--
	if s.Writes != nil {
		for i, w := range s.writes {
			if err != nil || w.achievedBy(readings[i]) {
				c.noteLateResult(w, err)
			} else {
				c.noteLateResult(w, Refusal("the device accepts no more than "+readings[i].Setting().String()))
			}
		}
		if s.job != nil && !errors.Is(err, wlan.ErrUntouched) {
			s.job.Accepted = s.job.Accepted.less(s.dark)
		}
		c.monitor.wrote(now, s, readings, err)
		c.journal.touch()
		return
	}
	if confirmed := c.monitor.polled(now, s, readings, err); confirmed != nil {
		c.noteLateResult(confirmed, nil)
	}
	if ap := s.aps[0]; err == nil && c.monitor.byName[ap.Name] == ap {
		c.undo.keepOriginal(now, ap)
	}
}

// Searched takes the answer to a search. One that is no longer wanted is dropped.
func (c *Controller) Searched(now time.Time, s *Search, found *Found, err error) {
	c.planner.searched(now, s, found, err)
	c.watch()
}

// Ordered takes the answer to an ordering. One that is no longer wanted is dropped.
func (c *Controller) Ordered(o *Ordering, order *Order) { c.sequencer.ordered(o, order) }

// Saved takes the end of a save.
func (c *Controller) Saved(now time.Time, s *Save, err error) { c.journal.saveEnded(now, s, err) }
