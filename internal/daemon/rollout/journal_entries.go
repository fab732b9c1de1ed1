package rollout

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/history"
)

// open begins a history entry.
func (l *journal) open(now time.Time, entry history.Entry, floor *Floor) *job {
	l.lastID++
	l.begun[entry.Cause]++
	entry.ID, entry.Time, entry.Outcome, entry.Changes = l.lastID, now, history.Waiting, []history.Change{}
	j := &job{Entry: entry}
	if floor != nil {
		j.Layout, j.layout = floor.Checksum, floor.Data
	}
	l.intend(j)
	return j
}

// list records the intent to change some APs. No write goes out before that is saved.
func (l *journal) list(j *job, aps []*accessPoint) {
	for _, ap := range aps {
		row, listed := j.row(ap.Name)
		if !listed {
			j.Changes = slices.Insert(j.Changes, row, history.Change{})
		}
		j.Changes[row] = changeOf(ap, j.APs[ap.Name])
		l.intend(j)
	}
}

func (l *journal) setResult(j *job, name string, result history.Result, err error) {
	row, listed := j.row(name)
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
		l.note(j)
	}
}

// update sets a job's results and its outcome from what is known of the APs.
func (l *journal) update(now time.Time, j *job, m *monitor, fresh, held bool) {
	unfinished := j.Outcome.Open() && j.working
	for _, ap := range m.aps {
		switch standing := j.standing(ap); {
		case standing == reached && ap.restarting() && j.Begun:
		case standing == reached:
			l.setResult(j, ap.Name, j.resultOfReaching(), nil)
			if fresh && !ap.pinned && !held {
				ap.writeErr, ap.refusals = nil, 0
			}
		case j.finished(ap.Name):
			unfinished = unfinished || standing == unread && j.byHand() && ap.err == nil
		case ap.err != nil:
			l.setResult(j, ap.Name, history.Failed, ap.err)
		case standing == outside:
			l.setResult(j, ap.Name, history.Skipped, nil)
		case standing != unsure && ap.writeErr != nil && ap.backsOff(now, j.APs[ap.Name], j.byHand()):
			l.setResult(j, ap.Name, history.Failed, ap.writeErr)
		}
	}
	if j.byHand() {
		l.failOrphans(j, m)
	}
	outcome := history.Incomplete
	switch open := len(j.Changes) - j.Count(history.Done) - j.Count(history.Skipped); {
	case held:
		outcome = history.Waiting
	case open == 0 && !unfinished:
		outcome = history.Applied
	case !fresh:
		return
	case j.reason != "":
		outcome = history.Waiting
	case unfinished || j.Count(history.Pending) > 0:
		outcome = history.Applying
	}
	l.conclude(now, j, outcome)
}

// failOrphans ends the changes to devices that a reload has taken away.
func (l *journal) failOrphans(j *job, m *monitor) {
	for _, change := range j.Changes {
		if change.Result == history.Pending && m.byName[change.Name] == nil {
			l.setResult(j, change.Name, history.Failed, Refusal("no longer in the configuration"))
		}
	}
}

func (l *journal) conclude(now time.Time, j *job, outcome history.Outcome) {
	if j.Outcome == outcome {
		return
	}
	j.Outcome, j.Finished = outcome, time.Time{}
	l.note(j)
	if outcome.Open() {
		return
	}
	j.Finished = now
	l.hurry()
	switch outcome {
	case history.Applied:
		l.log.Info("plan applied", zap.Uint64("plan", j.ID), zap.Int("changes", len(j.Changes)))
	case history.Incomplete:
		l.latest = j
		l.log.Warn("plan applied in part", zap.Uint64("plan", j.ID), zap.Int("failed", j.Count(history.Failed)), zap.Int("held", j.Count(history.Held)))
	default:
	}
}

// supersede ends a job, which may be nil. Its writes that are under way stay pending until they end.
func (l *journal) supersede(now time.Time, j *job, m *monitor) {
	if j == nil || !j.Outcome.Open() {
		return
	}
	for _, change := range j.Changes {
		ap := m.byName[change.Name]
		if change.Result == history.Pending && (ap == nil || ap.writing() == nil || ap.writing().job != j) {
			l.setResult(j, change.Name, history.Skipped, nil)
		}
	}
	l.conclude(now, j, history.Superseded)
}
