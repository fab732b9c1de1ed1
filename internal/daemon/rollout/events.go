package rollout

import (
	"time"

	"tpcd/internal/wlan"
)

// Recall takes the floor that was in control when the memory was saved.
func (c *Controller) Recall(floor *Floor) {
	c.planner.recall(floor)
	c.watch()
}

// ExpectFloor holds a plan's writes back until a time, because the layout file
// is being read again. The zero time ends the wait.
func (c *Controller) ExpectFloor(until time.Time) { c.expected = until }

// SetFloor takes a good version of the layout file. A suspicious one is planned,
// and the floor before it stays in control until a person approves.
func (c *Controller) SetFloor(now time.Time, floor *Floor, editor string) {
	c.planner.setFloor(now, floor, editor)
	c.watch()
}

// SessionEnded takes the end of a session. The reading counts only without an error.
func (c *Controller) SessionEnded(now time.Time, s *Session, reading wlan.Reading, err error) {
	if s.Write != nil {
		c.noteLateResult(s, err)
	}
	if confirmed := c.monitor.ended(now, s, reading, err); confirmed != nil {
		c.noteLateResult(confirmed, nil)
	}
	if err == nil && c.monitor.byName[s.Name] == s.ap {
		c.undo.keepOriginal(now, s.ap)
	}
}

// Searched takes the answer to a search. One that is no longer wanted is dropped.
func (c *Controller) Searched(now time.Time, s *Search, found *Found, err error) {
	c.planner.searched(now, s, found, err)
}

// Checked takes the answer to a check. One that is no longer wanted is dropped.
func (c *Controller) Checked(check *Check, verdict Verdict) {
	if check == c.sequencer.round.check {
		c.sequencer.round.verdict = verdict
	}
}

// Saved takes the end of a save.
func (c *Controller) Saved(now time.Time, s *Save, err error) { c.journal.saveEnded(now, s, err) }
