package rollout

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// Controller holds all that the daemon knows and intends. It is for one goroutine.
type Controller struct {
	log     *zap.Logger
	cfg     *config.Config
	options string // of the search

	byName  map[string]*accessPoint // every device
	aps     []*accessPoint          // those in a layout or in the manual job, by name
	turn    uint64                  // counts visits, to tell which began after what
	visits  int                     // under way
	contact time.Time               // since when any AP answers; zero while none does
	// evidence changes whenever a Check could come out differently.
	evidence uint64
	blackout bool

	current track  // the layout in control
	held    *track // a suspicious edit that waits for approval
	manual  *job   // a rollback or restore under way
	latest  *job
	pause   *Pause
	round   round
	search  *Search

	lastID    uint64
	fallbacks []*plan // from before the APs that are now at fault were
	inForce   []pastPlan
	sizes     pastSizes
	originals []*history.Original
	begun     map[history.Cause]uint64
	journal   journal
	opens     time.Time // the next maintenance window
	expected  time.Time // see ExpectFloor
}

// Work is what a Step asks its owner to do. Each part is answered through the
// method of the Controller that is named beside it.
type Work struct {
	Visits []*Visit // to begin now: Visited
	Save   *Save    // to begin now: Saved
	// Search and Check are those that should be running. Step returns the same
	// one until it is answered or no longer wanted.
	Search *Search // Searched
	Check  *Check  // Checked
	// Wake is when to call Step again if nothing happens before.
	Wake time.Time
}

// New returns a controller that carries on from memory. It does nothing until
// it has a floor: see Recall and SetFloor.
func New(now time.Time, cfg *config.Config, memory Memory, originals []history.Original, log *zap.Logger) *Controller {
	c := &Controller{log: log, begun: map[history.Cause]uint64{}, journal: journal{jobs: map[uint64]*job{}}}
	for _, original := range originals {
		c.originals = append(c.originals, &original)
	}
	// Saved again at once, which also shows early whether saving works.
	c.journal.intendOriginals()
	c.Configure(now, cfg)
	c.remember(now, memory)
	return c
}

// Configure switches to a configuration. Every AP is read again, and one that
// refused a change is tried again: a person may have mended it.
func (c *Controller) Configure(now time.Time, cfg *config.Config) {
	known := c.byName
	c.cfg, c.options, c.opens = cfg, optionsKey(cfg.Search), time.Time{}
	c.byName = make(map[string]*accessPoint, len(cfg.Devices))
	for _, device := range cfg.Devices {
		ap := known[device.Name]
		if ap == nil || ap.Address != device.Address || ap.Radio != device.Radio {
			ap = &accessPoint{}
		}
		ap.Device, ap.due, ap.retryAt = device, now, now
		c.byName[device.Name] = ap
	}
	c.matchOriginals()
	c.watch()
}

// watch settles which devices are polled. The others are left as they are, and
// what was read from them is no longer known.
func (c *Controller) watch() {
	wanted := map[string]bool{}
	for _, t := range c.tracks() {
		for _, ap := range t.floor.Layout.APs {
			wanted[ap.Name] = true
		}
	}
	if c.manual != nil {
		for name := range c.manual.APs {
			wanted[name] = true
		}
	}
	for _, ap := range c.aps {
		if !wanted[ap.Name] {
			ap.readAt, ap.visited, ap.due, ap.err, ap.silent = time.Time{}, time.Time{}, time.Time{}, nil, false
		}
	}
	c.aps = nil
	for name := range wanted {
		if ap := c.byName[name]; ap != nil {
			c.aps = append(c.aps, ap)
		}
	}
	slices.SortFunc(c.aps, func(a, b *accessPoint) int { return cmp.Compare(a.Name, b.Name) })
	c.evidence++
}

// Step compares what should be with what is, and returns the work that follows.
func (c *Controller) Step(now time.Time) Work {
	if c.manual != nil && c.cfg.Mode == config.ModeObserve {
		c.endManual(now)
	}
	c.judgePresence(now)
	c.liftPins(now)
	c.replan(now)
	c.listChanges(now)
	work := Work{Visits: c.schedule(now, c.dueWrites(now)), Search: c.search}
	c.noteResults(now)
	work.Check = c.round.unanswered()
	work.Save = c.dueSave(now)
	work.Wake = c.wake(now)
	return work
}

// wake returns the next moment at which time alone changes something.
func (c *Controller) wake(now time.Time) time.Time {
	next := now.Add(time.Hour)
	consider := func(t time.Time) {
		if t.After(now) && t.Before(next) {
			next = t
		}
	}
	for _, ap := range c.aps {
		consider(ap.due)
		consider(ap.retryAt)
	}
	consider(c.expected)
	if c.journal.behind() {
		consider(c.journal.nextSave)
	}
	if j := c.current.job; j != nil && j.reason == ReasonWindow {
		if !c.opens.After(now) {
			c.opens = c.cfg.Windows.NextOpen(now)
		}
		consider(c.opens)
	}
	return next
}
