package rollout

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// job is a history entry that is being carried out.
type job struct {
	history.Entry
	Begun  bool `json:"begun,omitempty"`  // recorded as in force, before its first write
	Forced bool `json:"forced,omitempty"` // a person said not to wait for a window

	reason   Reason // what holds it back
	turn     uint64 // by hand: only visits after this one count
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
	v := &Visit{Name: ap.Name, Write: &wlan.Reading{On: target.On, PowerDBm: target.PowerDBm}, ap: ap, job: j, raise: !target.Below(ap.setting())}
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
	case !planned || ap.leftAlone():
		return outside
	case ap.absent && !j.byHand() && (!ap.answers() || target.Below(setting)):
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
	j := &job{Entry: entry}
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
		if j.differs(ap) && j.finished(ap.Name) {
			aps = append(aps, ap)
		}
	}
	return aps
}

// list records the intent to change some APs. No write goes out before that is saved.
func (c *Controller) list(j *job, aps []*accessPoint) {
	for _, ap := range aps {
		row, listed := j.row(ap.Name)
		if !listed {
			j.Changes = slices.Insert(j.Changes, row, history.Change{})
		}
		j.Changes[row] = changeOf(ap, j.APs[ap.Name])
		c.journal.intend(j)
	}
}

// row returns where an AP's change is, or belongs. The changes are sorted by name.
func (j *job) row(name string) (row int, listed bool) {
	return slices.BinarySearchFunc(j.Changes, name, func(c history.Change, name string) int { return cmp.Compare(c.Name, name) })
}

func changeOf(ap *accessPoint, to layout.Setting) history.Change {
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
			c.openPlan(now, t, history.CauseResume, "control resumed", "")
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
