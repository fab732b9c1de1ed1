package rollout

import (
	"maps"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
)

// saveInterval gathers the results of a rollout, and spaces the tries on a full disk.
const saveInterval = time.Second

// journal writes the history entries, and knows how far the disk is behind.
// Every change is a revision; an
// intent is one that must be saved before any AP is written.
type journal struct {
	*env
	lastID uint64
	begun  map[history.Cause]uint64 // entries, in this run
	latest *job                     // being written, or written last

	revision, intent, saved uint64
	jobs                    map[uint64]*job // with changes that are not saved
	originals               uint64          // the revision of their last change

	saving   *Save
	nextSave time.Time
	urgent   bool
	err      error
}

func newJournal(e *env) *journal {
	return &journal{env: e, begun: map[history.Cause]uint64{}, jobs: map[uint64]*job{}}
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

// due reports whether it is time for a save, if there is anything to save.
func (l *journal) due(now time.Time) bool {
	return l.saving == nil && (!now.Before(l.nextSave) || l.urgent && l.err == nil)
}

func (l *journal) saveEnded(now time.Time, s *Save, err error) {
	switch {
	case err != nil && l.err == nil:
		l.log.Error("cannot save the state; no AP is changed until that works again", zap.Error(err))
	case err == nil && l.err != nil:
		l.log.Info("the state is saved again")
	}
	l.saving, l.err, l.nextSave = nil, err, now.Add(saveInterval)
	if err == nil {
		l.saved = s.Revision
		maps.DeleteFunc(l.jobs, func(_ uint64, j *job) bool { return j.revision <= l.saved })
	}
}
