package rollout

import (
	"cmp"
	"slices"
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
	// These are the ones that should be running. Step returns the same
	// one until it is answered or no longer wanted.
	Search             *Search   // Searched
	Ordering, Forecast *Ordering // Ordered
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
	for _, f := range slices.Backward(c.planner.floors()) {
		for _, ap := range f.floor.Layout.APs {
			wanted[ap.Name] = true
			if device := c.monitor.byName[ap.Name]; device != nil {
				device.band, device.widthMHz = ap.Band, ap.ChannelWidthMHz
			}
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
		for _, w := range session.writes {
			if w.job != nil {
				c.journal.setResult(w.job, w.Name, history.Pending, nil)
			}
		}
	}
	c.noteResults(now)
	c.sequencer.foresee(now, c.waitingJob(), c.planner.newest().floor)
	work.Ordering, work.Forecast = c.sequencer.unanswered(), c.sequencer.forecast.unanswered()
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
		consider(ap.bridgeRetryAt)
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
		c.planner.followEdit(now, f)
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

// dueWrites returns the sessions with writes that are safe to begin now.
func (c *Controller) dueWrites(now time.Time) []*Session {
	if j := c.planner.heldJob(); j != nil {
		j.reason = c.gate(j)
	}
	j := c.manual
	if j == nil && c.planner.current.fresh {
		j = c.planner.current.job
	}
	reason := c.gate(j)
	var sessions []*Session
	// Bridges come down while a plan waits for approval, or after its search has failed.
	if reason == "" && (j != nil || c.planner.current.searchErr != nil) || reason == ReasonApproval {
		var waits Reason
		sessions, waits = c.sequencer.advance(now, j, c.planner.current.floor, c.terms(now, j, reason))
		reason = cmp.Or(reason, waits)
	} else {
		c.sequencer.halt()
	}
	if j != nil {
		if reason != j.reason && reason != "" && j.Count(history.Done) < len(j.Changes) {
			c.log.Info("plan waits", zap.Uint64("plan", j.ID), zap.String("reason", string(reason)))
		}
		j.reason, j.working = reason, reason == "" && c.sequencer.working()
	}
	if slices.ContainsFunc(sessions, (*Session).changes) {
		c.undo.putInForce(j, c.planner.current.floor, true)
	}
	c.undo.freezeOriginals(sessions)
	if !c.journal.intentSaved() {
		return nil
	}
	return sessions
}

// terms says how much of a job, which may be nil, may be written now.
func (c *Controller) terms(now time.Time, j *job, gate Reason) terms {
	t := terms{byHand: j.byHand(), blackout: c.monitor.blackout, protect: c.cfg.Interruptions, seed: c.cfg.Search.Seed}
	switch {
	case t.byHand:
	case c.monitor.blackout:
		t.noLowering = ReasonBlackout
	case c.monitor.contested:
		t.noLowering = ReasonContested
	}
	inWindow := c.cfg.Windows.Open(now)
	switch {
	case j == nil || gate != "":
		t.scope = bridgesOnly
	case t.byHand:
	case now.Before(c.expected) || c.planner.weighing():
		t.scope = holesOnly
	case !inWindow && !j.Forced:
		t.scope = holesAndCaps
	}
	if t.byHand || inWindow && len(c.cfg.Windows) > 0 {
		t.protect = config.InterruptAnywhere
	} else if j != nil {
		t.accepted = j.Accepted
	}
	return t
}

// gate returns what holds back every write of a job, which may be nil, if anything.
func (c *Controller) gate(j *job) Reason {
	switch {
	case c.cfg.Mode == config.ModeObserve:
		return ReasonObserve
	case c.pause != nil && !j.byHand():
		return ReasonPaused
	case j != nil && j == c.planner.heldJob():
		return ReasonSuspicious
	case j != nil && c.cfg.Mode == config.ModeApprove && j.ApprovedBy == "" && !j.byHand():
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
		c.undo.putInForce(j, c.planner.current.floor, false)
	}
}

// noteLateResult completes the entry of a job that ended while its write was under way.
func (c *Controller) noteLateResult(w *write, err error) {
	switch {
	case w.job == nil || w.job == c.planner.current.job || w.job == c.manual:
	case err != nil:
		c.journal.setResult(w.job, w.Name, history.Failed, err)
	default:
		c.journal.setResult(w.job, w.Name, history.Done, nil)
	}
}
