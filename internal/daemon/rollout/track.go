package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
)

// track is a layout with its newest plan.
type track struct {
	floor *Floor
	plan  *plan
	job   *job // carries the plan out; nil from a rollback or restore until the resume
	fresh bool // planned, as of the last step

	editor    string // who saved the floor, if known
	suspicion string
	earlier   earlier

	failed    *Search // not run again until the inputs change
	searchErr error
}

// tracks returns those with a floor, the one in control first.
func (c *Controller) tracks() []*track {
	var tracks []*track
	for _, t := range []*track{&c.current, c.held} {
		if t != nil && t.floor != nil {
			tracks = append(tracks, t)
		}
	}
	return tracks
}

// newest returns the track of the newest good layout.
func (c *Controller) newest() *track {
	if c.held != nil && c.held.floor != nil {
		return c.held
	}
	return &c.current
}

// Recall takes the floor that was in control when the memory was saved.
func (c *Controller) Recall(floor *Floor) {
	c.current.floor = floor
	if p := c.current.plan; p != nil && p.Floor == floor.meaning {
		c.current.earlier.layout = floor.Layout
	}
	c.watch()
}

// ExpectFloor holds a plan's writes back until a time, because the layout file
// is being read again. The zero time ends the wait.
func (c *Controller) ExpectFloor(until time.Time) { c.expected = until }

// SetFloor takes a good version of the layout file. A suspicious one is planned,
// and the floor before it stays in control until a person approves.
func (c *Controller) SetFloor(now time.Time, floor *Floor, editor string) {
	defer c.watch()
	if held := c.held; held != nil && held.isFor(floor) {
		held.floor = floor
		return
	}
	c.dropHeld(now)
	if suspicion := c.yardstick(now).judge(floor); suspicion != "" {
		c.held = &track{floor: floor, editor: editor, suspicion: suspicion, earlier: c.current.earlier}
		c.log.Warn("suspicious layout waits for approval; the one before stays in control", zap.String("why", suspicion))
		return
	}
	if old := c.current.floor; old == nil || old.meaning != floor.meaning {
		c.current.editor = editor
		if old != nil && c.cfg.Mode != config.ModeObserve {
			c.sizes = c.sizes.with(old.size, now)
		}
	}
	if old := c.current.floor; old == nil || old.Checksum != floor.Checksum {
		c.journal.touch()
	}
	c.current.floor = floor
}

func (t *track) isFor(floor *Floor) bool {
	if t.floor != nil {
		return t.floor.meaning == floor.meaning
	}
	return t.plan != nil && t.plan.Floor == floor.meaning
}

// yardstick is what an edit is measured against.
type yardstick struct {
	meaning string
	size    size
}

// yardstick is empty while tpcd only observes: no edit can do harm then.
func (c *Controller) yardstick(now time.Time) yardstick {
	floor := c.current.floor
	if floor == nil || c.cfg.Mode == config.ModeObserve {
		return yardstick{}
	}
	return yardstick{floor.meaning, c.sizes.greatest(now).atLeast(floor.size)}
}

func (y yardstick) judge(floor *Floor) string {
	if floor.meaning == y.meaning {
		return ""
	}
	return floor.size.suspicion(y.size)
}

func (c *Controller) dropHeld(now time.Time) {
	if c.held != nil {
		c.supersede(now, c.held.job)
		c.held = nil
		c.journal.touch()
	}
}
