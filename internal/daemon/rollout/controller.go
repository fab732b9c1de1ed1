package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
)

// Controller joins the parts that decide, and holds what people have ordered.
// It is for one goroutine.
type Controller struct {
	*env
	monitor   *monitor
	journal   *journal
	planner   *planner
	sequencer *sequencer
	undo      *undo

	manual   *job // a rollback or restore under way
	pause    *Pause
	opens    time.Time // the next maintenance window
	expected time.Time // see ExpectFloor
}

// env is what all parts share. A reload replaces the configuration for all at once.
type env struct {
	log *zap.Logger
	cfg *config.Config
}

// Work is what a Step asks its owner to do. Each part is answered through the
// method of the Controller that is named beside it.
type Work struct {
	Sessions []*Session // to begin now: SessionEnded
	Save     *Save      // to begin now: Saved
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
	c := &Controller{env: &env{log: log}}
	c.monitor, c.journal = &monitor{env: c.env}, newJournal(c.env)
	c.planner = &planner{env: c.env, monitor: c.monitor, journal: c.journal}
	c.sequencer = &sequencer{env: c.env, monitor: c.monitor, journal: c.journal}
	c.undo = &undo{monitor: c.monitor, journal: c.journal}
	for _, original := range originals {
		c.undo.originals = append(c.undo.originals, &original)
	}
	// Saved again at once, which also shows early whether saving works.
	c.journal.intendOriginals()
	c.Configure(now, cfg)
	c.remember(now, memory)
	return c
}

// Configure switches to a configuration.
func (c *Controller) Configure(now time.Time, cfg *config.Config) {
	c.cfg, c.planner.options, c.opens = cfg, optionsKey(cfg.Search), time.Time{}
	c.monitor.configure(now)
	c.undo.matchOriginals()
	c.watch()
}

// watch has the APs of the layouts, and of a rollback or restore, polled.
func (c *Controller) watch() {
	wanted := map[string]bool{}
	for _, f := range c.planner.floors() {
		for _, ap := range f.floor.Layout.APs {
			wanted[ap.Name] = true
		}
	}
	if c.manual != nil {
		for name := range c.manual.APs {
			wanted[name] = true
		}
	}
	c.monitor.watch(wanted)
}

// Step compares what should be with what is, and returns the work that follows.
func (c *Controller) Step(now time.Time) Work {
	if c.manual != nil && c.cfg.Mode == config.ModeObserve {
		c.endManual(now)
	}
	c.monitor.judgePresence(now)
	if !c.planner.busy() {
		c.monitor.liftPins(now)
	}
	c.planner.replan(now)
	c.listChanges(now)
	work := Work{Sessions: c.monitor.schedule(now, c.dueWrites(now)), Search: c.planner.search}
	for _, session := range work.Sessions {
		if session.Write != nil {
			c.journal.setResult(session.job, session.Name, history.Pending, nil)
		}
	}
	c.noteResults(now)
	work.Check = c.sequencer.round.unanswered()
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
	for _, ap := range c.monitor.aps {
		consider(ap.due)
		consider(ap.retryAt)
	}
	consider(c.expected)
	if c.journal.behind() {
		consider(c.journal.nextSave)
	}
	if j := c.planner.current.job; j != nil && j.reason == ReasonWindow {
		if !c.opens.After(now) {
			c.opens = c.cfg.Windows.NextOpen(now)
		}
		consider(c.opens)
	}
	return next
}

// listChanges keeps the jobs in step with the readings. A difference that turns
// up after a plan was carried out is drift, and gets an entry of its own.
func (c *Controller) listChanges(now time.Time) {
	if c.manual != nil {
		c.journal.list(c.manual, c.monitor.unlisted(c.manual))
		return
	}
	for _, f := range c.planner.floors() {
		if f.job == nil && f.fresh && c.pause == nil {
			c.planner.openPlan(now, f, history.CauseResume, "control resumed", "")
		}
		if f.job == nil || !f.fresh {
			continue
		}
		drifted := c.monitor.unlisted(f.job)
		if f.job.Outcome.Open() || len(drifted) == 0 {
			c.journal.list(f.job, drifted)
			continue
		}
		var names []string
		for _, ap := range drifted {
			names = append(names, ap.Name)
		}
		c.planner.openPlan(now, f, history.CauseDrift, describe(history.CauseDrift, names), "")
	}
}

// dueWrites returns the writes that are safe to begin now.
func (c *Controller) dueWrites(now time.Time) []*Session {
	if j := c.planner.heldJob(); j != nil {
		j.reason = c.gate(j)
	}
	j := c.manual
	if j == nil && c.planner.current.fresh && !now.Before(c.expected) {
		j = c.planner.current.job
	}
	if j == nil {
		c.sequencer.round = round{}
		return nil
	}
	var writes []*Session
	reason := c.gate(j)
	if reason == "" {
		writes, reason = c.sequencer.order(now, j, c.planner.current.floor)
	} else {
		c.sequencer.round = round{}
	}
	if reason != j.reason && reason != "" && j.Count(history.Done) < len(j.Changes) {
		c.log.Info("plan waits", zap.Uint64("plan", j.ID), zap.String("reason", string(reason)))
	}
	j.reason = reason
	if len(writes) > 0 {
		c.undo.putInForce(j, true)
	}
	if !c.journal.intentSaved() {
		return nil
	}
	return writes
}

// gate returns what holds back every write of a job, if anything.
func (c *Controller) gate(j *job) Reason {
	switch {
	case c.cfg.Mode == config.ModeObserve:
		return ReasonObserve
	case c.pause != nil && !j.byHand():
		return ReasonPaused
	case j == c.planner.heldJob():
		return ReasonSuspicious
	case c.cfg.Mode == config.ModeApprove && j.ApprovedBy == "" && !j.byHand():
		return ReasonApproval
	case c.journal.err != nil:
		return ReasonStorage
	}
	return ""
}

// noteResults brings the entries up to date.
func (c *Controller) noteResults(now time.Time) {
	if c.manual != nil {
		if c.judge(now, c.manual, true); !c.manual.Outcome.Open() {
			c.endManual(now)
		}
		return
	}
	for _, f := range c.planner.floors() {
		if f.job != nil {
			c.judge(now, f.job, f.fresh)
		}
	}
}

func (c *Controller) judge(now time.Time, j *job, fresh bool) {
	was := j.Outcome
	c.journal.update(now, j, c.monitor, fresh, j == c.planner.heldJob())
	if j.Outcome == history.Applied && was != history.Applied {
		c.undo.putInForce(j, false)
	}
}

// noteLateResult completes the entry of a job that ended while its write was under way.
func (c *Controller) noteLateResult(s *Session, err error) {
	switch {
	case s.job == c.planner.current.job || s.job == c.manual:
	case err != nil:
		c.journal.setResult(s.job, s.Name, history.Failed, err)
	default:
		c.journal.setResult(s.job, s.Name, history.Done, nil)
	}
}
