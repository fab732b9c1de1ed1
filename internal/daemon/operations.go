package daemon

import (
	"context"
	"fmt"
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// operate runs an operation in the loop, and waits until a snapshot shows it
// and, if it is to last, until it is on the disk.
func (d *Daemon) operate(ctx context.Context, lasting bool, operation func(now time.Time) error) error {
	answer := make(chan error, 1)
	if err := d.post(ctx, func(now time.Time) {
		l := d.loop
		if err := operation(now); err != nil {
			answer <- err
			return
		}
		r := reply{to: answer}
		if lasting {
			r.revision = l.controller.Revision()
		}
		l.unsaved, l.changed = append(l.unsaved, r), true
	}); err != nil {
		return err
	}
	select {
	case err := <-answer:
		return err
	case <-d.stopped:
		return ErrStopped
	case <-ctx.Done():
		return ctx.Err()
	}
}

// begin runs an operation that starts writes, once the layout file has been read, and returns its history entry.
func (d *Daemon) begin(ctx context.Context, operation func(now time.Time) (history.Entry, error)) (history.Entry, error) {
	var entry history.Entry
	var err error
	for s := d.Snapshot(); !s.fileRead; {
		if s, err = d.Next(ctx, s); err != nil {
			return entry, err
		}
	}
	if err := d.operate(ctx, true, func(now time.Time) (err error) {
		entry, err = operation(now)
		return err
	}); err != nil {
		return history.Entry{}, err
	}
	return entry, nil
}

// Approve applies the waiting plan; with an id other than 0, only if that is
// the one. Like Rollback and Restore, it returns once the intent is recorded.
// An operation that the state does not allow gives a rollout.Refusal.
func (d *Daemon) Approve(ctx context.Context, id uint64, who string) (history.Entry, error) {
	return d.begin(ctx, func(now time.Time) (history.Entry, error) { return d.loop.controller.Approve(now, id, who) })
}

// Rollback pauses control and returns to a plan of the history; with the id 0,
// to the one from before the last edit.
func (d *Daemon) Rollback(ctx context.Context, id uint64, who string) (history.Entry, error) {
	to, err := d.entry(id)
	if err != nil {
		return history.Entry{}, err
	}
	return d.begin(ctx, func(now time.Time) (history.Entry, error) { return d.loop.controller.Rollback(now, to, who) })
}

// WayBack says what Rollback would change, and what the floor would then be like.
func (d *Daemon) WayBack(ctx context.Context, id uint64) (*WayBack, error) {
	to, err := d.entry(id)
	if err != nil {
		return nil, err
	}
	var previous *rollout.Previous
	if _, err := d.begin(ctx, func(time.Time) (_ history.Entry, err error) {
		previous, err = d.loop.controller.WayBack(to)
		return history.Entry{}, err
	}); err != nil {
		return nil, err
	}
	way := &WayBack{Previous: *previous}
	return way, way.score(ctx, d.Snapshot().newScorer())
}

// entry returns nil for the id 0.
func (d *Daemon) entry(id uint64) (*history.Entry, error) {
	if id == 0 {
		return nil, nil
	}
	answer, err := d.Query(history.Query{ID: id})
	if err != nil {
		return nil, rollout.Refusal(err.Error())
	}
	return &answer.Entries[0], nil
}

// Restore pauses control and returns each AP to its settings from before tpcd wrote to it.
func (d *Daemon) Restore(ctx context.Context, who string) (history.Entry, error) {
	return d.begin(ctx, func(now time.Time) (history.Entry, error) { return d.loop.controller.Restore(now, who) })
}

// Pause stops control until Resume, across restarts.
func (d *Daemon) Pause(ctx context.Context, who string) error {
	return d.operate(ctx, true, func(now time.Time) error {
		d.loop.controller.Pause(now, who)
		return nil
	})
}

// Resume ends a pause.
func (d *Daemon) Resume(ctx context.Context, who string) error {
	return d.operate(ctx, true, func(now time.Time) error {
		d.loop.controller.Resume(now, who)
		return nil
	})
}

// History returns up to limit entries, newest first.
func (d *Daemon) History(limit int) ([]history.Entry, error) {
	answer, err := d.Query(history.Query{Limit: limit})
	return answer.Entries, err
}

// Query reads the history.
func (d *Daemon) Query(q history.Query) (history.Answer, error) { return d.store.Query(q) }

// Await returns a history entry once it is no longer being applied.
func (d *Daemon) Await(ctx context.Context, id uint64) (history.Entry, error) {
	for s := d.Snapshot(); ; {
		answer, err := d.Query(history.Query{ID: id})
		switch {
		case err != nil:
			return history.Entry{}, err
		case answer.Entries[0].Outcome != history.Applying:
			return answer.Entries[0], nil
		case s.StorageError != "":
			return history.Entry{}, fmt.Errorf("plan %d has stopped until the state can be saved: %s", id, s.StorageError)
		}
		if s, err = d.Next(ctx, s); err != nil {
			return history.Entry{}, err
		}
	}
}

// Preview plans a layout as the daemon would, in the caller's goroutine. It
// touches neither the control loop nor an AP.
func (d *Daemon) Preview(ctx context.Context, l *layout.Layout) (*Preview, error) {
	s := d.Snapshot()
	floor, err := rollout.FloorOf(ctx, l, s.Floor)
	if err != nil {
		return nil, err
	}
	trial, err := s.view.Try(ctx, floor)
	if err != nil {
		return nil, err
	}
	p := &Preview{Changes: trial.Changes, Rollout: trial.Rollout, Interrupts: trial.Interrupts, Suspicion: trial.Suspicion, Warnings: neverNil(l.Warnings()), Floor: floor}
	scorer := s.newScorer()
	if p.Planned, err = scorer.score(ctx, floor, trial.Planned); err != nil {
		return nil, err
	}
	for _, warning := range append(p.Planned.thinWarnings(), p.Planned.crowdingWarnings()...) {
		p.Warnings = append(p.Warnings, tomlfile.Problem{Message: warning})
	}
	if p.Unchanged, err = scorer.score(ctx, floor, trial.Observed); err != nil {
		return nil, err
	}
	return p, nil
}
