package rollout

import (
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/fleet"
	"tpcd/internal/history"
)

// job is a history entry that is being carried out.
type job struct {
	history.Entry
	Begun  bool `json:"begun,omitempty"`  // recorded as in force, before its first write
	Forced bool `json:"forced,omitempty"` // a person said not to wait for a window

	rows     map[string]int // index into Changes
	reason   Reason         // what holds it back
	turn     uint64         // by hand: only visits after this one count
	layout   []byte
	revision uint64 // of the journal, at its last change
}

func (j *job) byHand() bool {
	return j.Cause == history.CauseRollback || j.Cause == history.CauseRestore
}

// writeFor returns the write that the job would make to an AP, or nil.
func (j *job) writeFor(ap *accessPoint) *Visit {
	target, planned := j.APs[ap.Name]
	if !planned {
		return nil
	}
	v := &Visit{Name: ap.Name, Write: &fleet.Reading{On: target.On, PowerDBm: target.PowerDBm}, ap: ap, job: j, raise: !target.Below(ap.setting())}
	if j.Cause == history.CauseRestore && ap.original != nil {
		v.Restore, v.Write.PowerDBm = true, ap.original.PowerDBm
	}
	return v
}

// standing is where an AP is in a job.
type standing int

const (
	outside standing = iota // the job leaves it as it is
	unread
	unsure // a write to it has no outcome yet
	reached
	toRaise
	toLower
)

func (j *job) standing(ap *accessPoint) standing {
	target, planned := j.APs[ap.Name]
	switch setting := ap.setting(); {
	case !planned:
		return outside
	case ap.absent && !j.byHand() && (!ap.answers() || ap.leftAlone() || target.Below(setting)):
		return outside
	case ap.writing() != nil:
		return unsure
	case !ap.read() || ap.readTurn <= j.turn && ap.err == nil:
		return unread
	case target.Below(setting):
		return toLower
	case setting != target || j.Cause == history.CauseRestore && ap.original != nil && ap.reading.PowerDBm != ap.original.PowerDBm:
		return toRaise
	}
	return reached
}

// differs reports whether the job has, or will have, something to write to an AP.
func (j *job) differs(ap *accessPoint) bool {
	switch j.standing(ap) {
	case toRaise, toLower:
		return true
	case unsure:
		return ap.setting() != j.APs[ap.Name] || ap.writing().setting() != j.APs[ap.Name]
	case unread:
		return j.byHand() && (ap.err != nil || ap.read() && ap.setting() != j.APs[ap.Name])
	default:
		return false
	}
}

// open begins a history entry.
func (c *Controller) open(now time.Time, entry history.Entry, floor *Floor) *job {
	c.lastID++
	c.begun[entry.Cause]++
	entry.ID, entry.Time, entry.Outcome, entry.Changes = c.lastID, now, history.Waiting, []history.Change{}
	j := &job{Entry: entry, rows: map[string]int{}}
	if floor != nil {
		j.Layout, j.layout = floor.Checksum, floor.Data
	}
	c.journal.intend(j)
	return j
}

// openPlan begins an entry for the plan of a track, in place of the one before.
func (c *Controller) openPlan(now time.Time, t *track, cause history.Cause, detail, who string) {
	c.supersede(now, t.job)
	t.job = c.open(now, history.Entry{
		Cause: cause, Detail: detail, Who: who,
		APs: t.plan.Settings, CoverageRatio: &t.plan.CoverageRatio, InterferenceDBm: t.plan.InterferenceDBm,
	}, t.floor)
	c.list(t.job, c.unlisted(t.job))
	c.log.Info("new plan", zap.Uint64("plan", t.job.ID), zap.String("cause", string(cause)), zap.String("detail", detail), zap.Int("changes", len(t.job.Changes)))
}

// unlisted returns the APs that differ from a job, and have no open change in it.
func (c *Controller) unlisted(j *job) []*accessPoint {
	var aps []*accessPoint
	for _, ap := range c.aps {
		if !j.differs(ap) {
			continue
		}
		if row, listed := j.rows[ap.Name]; !listed || j.Changes[row].Result == history.Done {
			aps = append(aps, ap)
		}
	}
	return aps
}

// list records the intent to change some APs. No write goes out before that is saved.
func (c *Controller) list(j *job, aps []*accessPoint) {
	for _, ap := range aps {
		change := changeOf(ap, j.APs[ap.Name])
		if row, listed := j.rows[ap.Name]; listed {
			j.Changes[row] = change
		} else {
			j.rows[ap.Name], j.Changes = len(j.Changes), append(j.Changes, change)
		}
		c.journal.intend(j)
	}
}

func changeOf(ap *accessPoint, to history.Setting) history.Change {
	change := history.Change{Name: ap.Name, To: to, Result: history.Pending}
	if ap.read() {
		change.From = new(ap.setting())
	}
	return change
}

// listChanges keeps the jobs in step with the readings. A difference that turns
// up after a plan was carried out is drift, and gets an entry of its own.
func (c *Controller) listChanges(now time.Time) {
	if c.manual != nil {
		c.list(c.manual, c.unlisted(c.manual))
		return
	}
	for _, t := range c.tracks() {
		if t.job == nil && t.fresh && c.pause == nil {
			c.openPlan(now, t, history.CauseResume, "control resumed", t.editor)
		}
		if t.job == nil || !t.fresh {
			continue
		}
		drifted := c.unlisted(t.job)
		if t.job.Outcome.Open() || len(drifted) == 0 {
			c.list(t.job, drifted)
			continue
		}
		var names []string
		for _, ap := range drifted {
			names = append(names, ap.Name)
		}
		c.openPlan(now, t, history.CauseDrift, describe(history.CauseDrift, names), "")
	}
}

func (j *job) setResult(c *Controller, name string, result history.Result, err error) {
	row, listed := j.rows[name]
	if !listed {
		return
	}
	text := ""
	if err != nil {
		text = err.Error()
	}
	// The text of an error varies from try to try; the first one will do.
	if change := &j.Changes[row]; change.Result != result {
		change.Result, change.Error = result, text
		c.journal.note(j)
	}
}

// noteLateResult completes the entry of a job that ended while its write was under way.
func (c *Controller) noteLateResult(v *Visit, err error) {
	switch {
	case v.job == c.current.job || v.job == c.manual:
	case err != nil:
		v.job.setResult(c, v.Name, history.Failed, err)
	default:
		v.job.setResult(c, v.Name, history.Done, nil)
	}
}

// noteResults brings the entries up to date.
func (c *Controller) noteResults(now time.Time) {
	if c.manual != nil {
		if c.judge(now, c.manual, true); !c.manual.Outcome.Open() {
			c.endManual(now)
		}
		return
	}
	for _, t := range c.tracks() {
		if t.job != nil {
			c.judge(now, t.job, t.fresh)
		}
	}
}

func (c *Controller) judge(now time.Time, j *job, fresh bool) {
	reading := false
	for _, ap := range c.aps {
		switch standing := j.standing(ap); {
		case standing == reached:
			j.setResult(c, ap.Name, history.Done, nil)
			if fresh && !ap.pinned && j != c.heldJob() {
				ap.writeErr, ap.refusals = nil, 0
			}
		case j.finished(ap.Name):
			reading = reading || standing == unread && j.byHand() && ap.err == nil
		case ap.err != nil:
			j.setResult(c, ap.Name, history.Failed, ap.err)
		case standing == outside:
			j.setResult(c, ap.Name, history.Skipped, nil)
		case standing != unsure && ap.writeErr != nil && j.backsOff(now, ap, standing):
			j.setResult(c, ap.Name, history.Failed, ap.writeErr)
		}
	}
	if j.byHand() {
		c.failOrphans(j)
	}
	outcome := history.Incomplete
	switch open := len(j.Changes) - j.Count(history.Done) - j.Count(history.Skipped); {
	case j == c.heldJob():
		outcome = history.Waiting
	case open == 0 && !reading:
		outcome = history.Applied
	case !fresh:
		return
	case j.reason != "":
		outcome = history.Waiting
	case reading || j.Count(history.Pending) > 0:
		outcome = history.Applying
	}
	c.conclude(now, j, outcome)
}

// finished reports whether the job has no open change for an AP.
func (j *job) finished(name string) bool {
	row, listed := j.rows[name]
	return !listed || j.Changes[row].Result == history.Done
}

// failOrphans ends the changes to devices that a reload has taken away.
func (c *Controller) failOrphans(j *job) {
	for _, change := range j.Changes {
		if change.Result == history.Pending && c.byName[change.Name] == nil {
			j.setResult(c, change.Name, history.Failed, Refusal("no longer in the configuration"))
		}
	}
}

func (c *Controller) heldJob() *job {
	if c.held == nil {
		return nil
	}
	return c.held.job
}

func (c *Controller) conclude(now time.Time, j *job, outcome history.Outcome) {
	if j.Outcome == outcome {
		return
	}
	j.Outcome, j.Finished = outcome, time.Time{}
	c.journal.note(j)
	if outcome.Open() {
		return
	}
	j.Finished = now
	c.journal.hurry()
	switch outcome {
	case history.Applied:
		c.putInForce(j, false)
		c.log.Info("plan applied", zap.Uint64("plan", j.ID), zap.Int("changes", len(j.Changes)))
	case history.Incomplete:
		c.latest = j
		c.log.Warn("plan applied in part", zap.Uint64("plan", j.ID), zap.Int("failed", j.Count(history.Failed)), zap.Int("held", j.Count(history.Held)))
	default:
	}
}

// supersede ends a job, which may be nil. Its writes that are under way stay pending until they end.
func (c *Controller) supersede(now time.Time, j *job) {
	if j == nil || !j.Outcome.Open() {
		return
	}
	for _, change := range j.Changes {
		ap := c.byName[change.Name]
		if change.Result == history.Pending && (ap == nil || ap.writing() == nil || ap.writing().job != j) {
			j.setResult(c, change.Name, history.Skipped, nil)
		}
	}
	c.conclude(now, j, history.Superseded)
}

// pastPlan is a plan that has been in force.
type pastPlan struct {
	ID       uint64           `json:"id"`
	Settings history.Settings `json:"settings"`
}

// putInForce makes a job the one that a rollback undoes. One that changes
// nothing takes the place of the plan before, since there is nothing to undo.
func (c *Controller) putInForce(j *job, writes bool) {
	const depth = 6
	c.latest = j
	if j.Begun {
		return
	}
	j.Begun = true
	c.journal.intend(j)
	past := slices.Clone(c.inForce)
	switch last := len(past) - 1; {
	case last < 0 && writes:
		past = append(past, pastPlan{Settings: c.observed()})
	case last < 0:
	case maps.Equal(past[last].Settings, j.APs):
		return
	case !writes:
		past = past[:last]
	}
	past = append(past, pastPlan{j.ID, j.APs})
	c.inForce = past[max(len(past)-depth, 0):]
}
