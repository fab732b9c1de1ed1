package rollout

import (
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
)

// saveInterval gathers the results of a rollout, and spaces the tries on a full disk.
const saveInterval = time.Second

// journal tracks how far the disk is behind. Every change is a revision; an
// intent is one that must be saved before any AP is written.
type journal struct {
	revision, intent, saved uint64
	jobs                    map[uint64]*job // with changes that are not saved
	originals               uint64          // the revision of their last change

	saving   *Save
	nextSave time.Time
	urgent   bool
	err      error
}

func (l *journal) touch() { l.revision++ }

func (l *journal) note(j *job) {
	l.touch()
	j.revision, l.jobs[j.ID] = l.revision, j
}

// intend notes an intent, which need not belong to a job.
func (l *journal) intend(j *job) {
	if j != nil {
		l.note(j)
	}
	l.touch()
	l.intent = l.revision
	l.hurry()
}

func (l *journal) intendOriginals() {
	l.touch()
	l.originals, l.intent = l.revision, l.revision
}

func (l *journal) hurry() { l.urgent = true }

func (l *journal) behind() bool { return l.saved < l.revision }

func (l *journal) intentSaved() bool { return l.saved >= l.intent && l.err == nil }

// Save is a request to store a record.
type Save struct {
	history.Record
	Revision uint64
}

// Revision identifies the state as it is now. A Save with this revision or a later one holds it.
func (c *Controller) Revision() uint64 { return c.journal.revision }

func (c *Controller) dueSave(now time.Time) *Save {
	l := &c.journal
	if l.saving != nil || now.Before(l.nextSave) && (!l.urgent || l.err != nil) {
		return nil
	}
	return c.unsaved()
}

// Stop returns what is left to save, or nil. It takes the place of the last
// Step, once all work has been answered.
func (c *Controller) Stop(now time.Time) *Save {
	c.noteResults(now)
	return c.unsaved()
}

func (c *Controller) unsaved() *Save {
	l := &c.journal
	if !l.behind() {
		return nil
	}
	record := history.Record{State: c.memory(), Layouts: map[string][]byte{}, Limit: c.cfg.HistoryLimit}
	ids := slices.Sorted(maps.Keys(l.jobs))
	for i, id := range ids {
		j := l.jobs[id]
		if i < len(ids)-c.cfg.HistoryLimit { // the disk has been full for long
			delete(l.jobs, id)
			continue
		}
		record.Entries = append(record.Entries, j.Clone())
		if j.layout != nil {
			record.Layouts[j.Layout] = j.layout
		}
	}
	if floor := c.current.floor; floor != nil {
		record.Layout, record.Layouts[floor.Checksum] = floor.Checksum, floor.Data
	}
	if l.originals > l.saved {
		for _, o := range c.originals {
			record.Originals = append(record.Originals, *o)
		}
	}
	l.saving, l.urgent = &Save{record, l.revision}, false
	return l.saving
}

// Saved takes the end of a save.
func (c *Controller) Saved(now time.Time, s *Save, err error) {
	l := &c.journal
	switch {
	case err != nil && l.err == nil:
		c.log.Error("cannot save the state; no AP is changed until that works again", zap.Error(err))
	case err == nil && l.err != nil:
		c.log.Info("the state is saved again")
	}
	l.saving, l.err, l.nextSave = nil, err, now.Add(saveInterval)
	if err == nil {
		l.saved = s.Revision
		maps.DeleteFunc(l.jobs, func(_ uint64, j *job) bool { return j.revision <= l.saved })
	}
}
