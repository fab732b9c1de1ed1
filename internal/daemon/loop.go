package daemon

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/fleet"
	"tpcd/internal/rollout"
)

// loop is the state of the one goroutine that decides. It never waits for
// anything but its next event.
type loop struct {
	*Daemon
	cfg        *config.Config
	controller *rollout.Controller
	stored     []byte // the layout that was in control at the last stop
	// restoreOnly leaves out the layout file and all searches.
	restoreOnly bool

	ctx     context.Context // of the workers
	fail    context.CancelCauseFunc
	workers int

	search  running[rollout.Search]
	check   running[rollout.Check]
	watcher watcher

	file           LayoutStatus
	configErr      error
	configWarnings []string
	work           Work

	saved                uint64
	unsaved, unpublished []reply
	publishing, changed  bool
}

// running is the one piece of work of its kind that is wanted.
type running[T any] struct {
	request *T
	cancel  context.CancelFunc
}

// switchTo cancels the work that is no longer wanted. It returns a context if there is new work.
func (r *running[T]) switchTo(ctx context.Context, request *T) (context.Context, bool) {
	if request == r.request {
		return nil, false
	}
	if r.request != nil {
		r.cancel()
	}
	if r.request = request; request == nil {
		return nil, false
	}
	ctx, r.cancel = context.WithCancel(ctx)
	return ctx, true
}

// reply is owed to a caller once its operation is on the disk and in a snapshot.
type reply struct {
	revision uint64
	err      error
	to       chan<- error
}

func newLoop(d *Daemon, cfg *config.Config, controller *rollout.Controller, stored []byte) *loop {
	l := &loop{Daemon: d, cfg: cfg, controller: controller, stored: stored}
	l.work.Operations, l.work.Searches = map[Operation]uint64{}, newHistogram()
	return l
}

func (l *loop) run(parent context.Context) error {
	defer close(l.stopped)
	l.ctx, l.fail = context.WithCancelCause(parent)
	defer l.fail(nil)
	if !l.restoreOnly {
		l.watchLayout()
	}
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case event := <-l.events:
			event(time.Now())
		case <-timer.C:
			l.changed = true
		case <-l.pings:
			continue
		case <-l.ctx.Done():
		}
		if l.ctx.Err() != nil {
			break
		}
		timer.Reset(time.Until(l.step(time.Now())))
	}
	err := l.finish()
	if parent.Err() == nil {
		return context.Cause(l.ctx)
	}
	return err
}

// finish waits for the workers, which log out of their APs, and saves what they bring.
func (l *loop) finish() error {
	for l.workers > 0 {
		(<-l.events)(time.Now())
	}
	if save := l.controller.Stop(time.Now()); save != nil {
		if err := l.store.Save(save.Record); err != nil {
			return fmt.Errorf("the last results were not saved: %w", err)
		}
	}
	return nil
}

// spawn runs work in a goroutine of its own, and the event that it returns in the loop.
func (l *loop) spawn(work func() (done func(now time.Time))) {
	l.workers++
	go func() {
		done := work()
		l.events <- func(now time.Time) {
			l.workers--
			done(now)
		}
	}()
}

// step starts the work that is due, and returns when to look again.
func (l *loop) step(now time.Time) time.Time {
	work := l.controller.Step(now)
	for _, visit := range work.Visits {
		l.startVisit(visit)
	}
	if work.Save != nil {
		l.startSave(work.Save)
	}
	if ctx, isNew := l.search.switchTo(l.ctx, work.Search); isNew && !l.restoreOnly {
		l.startSearch(ctx, work.Search)
	}
	if ctx, isNew := l.check.switchTo(l.ctx, work.Check); isNew {
		l.startCheck(ctx, work.Check)
	}
	l.unsaved = slices.DeleteFunc(l.unsaved, func(r reply) bool {
		if r.revision <= l.saved || r.err != nil {
			l.unpublished = append(l.unpublished, r)
			return true
		}
		return false
	})
	if l.changed && !l.publishing {
		l.startPublishing(now)
	}
	return work.Wake
}

func (l *loop) startVisit(v *rollout.Visit) {
	l.spawn(func() func(time.Time) {
		reading, err := visit(l.ctx, l.devices, v)
		return func(now time.Time) {
			l.controller.Visited(now, v, reading, err)
			l.work.Operations[operationOf(v, err)]++
			l.changed = true
		}
	})
}

func visit(ctx context.Context, devices Devices, v *rollout.Visit) (fleet.Reading, error) {
	switch {
	case v.Write == nil:
		return devices.Read(ctx, v.Name)
	case v.Restore:
		return devices.Restore(ctx, v.Name, *v.Write)
	}
	return devices.Write(ctx, v.Name, v.Write.Setting())
}

func operationOf(v *rollout.Visit, err error) Operation {
	operation := Operation{Kind: "read", Result: "ok"}
	if v.Write != nil {
		operation.Kind = "write"
	}
	if err != nil {
		operation.Result = string(apcontrol.FaultOf(err))
	}
	return operation
}

func (l *loop) startSave(save *rollout.Save) {
	l.spawn(func() func(time.Time) {
		err := l.store.Save(save.Record)
		return func(now time.Time) {
			l.controller.Saved(now, save, err)
			l.changed = true
			if err == nil {
				l.saved = save.Revision
				return
			}
			for i := range l.unsaved {
				l.unsaved[i].err = fmt.Errorf("accepted, but not saved yet, so it would not survive a restart and no AP is changed: %w", err)
			}
		}
	})
}

func (l *loop) startSearch(ctx context.Context, search *rollout.Search) {
	l.spawn(func() func(time.Time) {
		began := time.Now()
		found, err := search.Run(ctx)
		return func(now time.Time) {
			if ctx.Err() != nil {
				return
			}
			l.log.Debug("search ended", zap.Duration("took", now.Sub(began)))
			l.controller.Searched(now, search, found, err)
			l.work.Searches = l.work.Searches.with(now.Sub(began))
			l.changed = true
		}
	})
}

func (l *loop) startCheck(ctx context.Context, check *rollout.Check) {
	l.spawn(func() func(time.Time) {
		verdict, err := check.Run(ctx)
		return func(time.Time) {
			if err == nil { // the only error is that it was cancelled
				l.controller.Checked(check, verdict)
				l.changed = true
			}
		}
	})
}

// draft returns a snapshot that lacks only the scores, which take time.
func (l *loop) draft(now time.Time) *Snapshot {
	s := newSnapshot(now, l.cfg, l.controller.View(now), l.file)
	s.Warnings = append(s.Warnings, l.configWarnings...)
	s.ConfigError = errorText(l.configErr)
	s.Work.Operations, s.Work.Searches = maps.Clone(l.work.Operations), l.work.Searches
	return s
}

// publishPause gathers the many events of a poll into few snapshots.
const publishPause = 20 * time.Millisecond

func (l *loop) startPublishing(now time.Time) {
	draft, replies := l.draft(now), l.unpublished
	l.unpublished, l.publishing, l.changed = nil, true, false
	l.spawn(func() func(time.Time) {
		if draft.score(l.ctx, l.Snapshot()) == nil {
			l.publish(draft)
		}
		for _, r := range replies {
			r.to <- r.err
		}
		// Scoring a large floor during a rollout gets half a core at most.
		select {
		case <-time.After(min(max(time.Since(now), publishPause), time.Second)):
		case <-l.ctx.Done():
		}
		return func(time.Time) { l.publishing = false }
	})
}

func (d *Daemon) publish(s *Snapshot) {
	old := d.Snapshot()
	if old != nil {
		s.Sequence = old.Sequence + 1
		defer close(old.replaced)
	}
	s.Summary = s.summary()
	d.snapshot.Store(s)
}
