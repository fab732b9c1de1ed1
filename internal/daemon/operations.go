package daemon

import (
	"context"
	"fmt"
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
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

// begin runs an operation that starts writes, once there is a layout, and returns its history entry.
func (d *Daemon) begin(ctx context.Context, operation func(now time.Time) (history.Entry, error)) (history.Entry, error) {
	var entry history.Entry
	var err error
	for s := d.Snapshot(); !s.Ready; {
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

// Rollback pauses control and returns to the previous plan.
func (d *Daemon) Rollback(ctx context.Context, who string) (history.Entry, error) {
	return d.begin(ctx, func(now time.Time) (history.Entry, error) { return d.loop.controller.Rollback(now, who) })
}

// Restore pauses control and returns each AP to the settings that it first had.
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
	if p.Planned, err = scoreOf(ctx, floor, trial.Planned, nil); err != nil {
		return nil, err
	}
	if p.Unchanged, err = scoreOf(ctx, floor, trial.Observed, []*Score{p.Planned}); err != nil {
		return nil, err
	}
	return p, nil
}
