package daemon

import (
	"context"
	"fmt"
	"slices"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/rollout"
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

	search             running[rollout.Search]
	ordering, forecast running[rollout.Ordering]
	watcher            watcher

	file           LayoutStatus
	fileRead       bool // or found unreadable, in this run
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

// step starts the work that is due, and returns when to look again.
func (l *loop) step(now time.Time) time.Time {
	work := l.controller.Step(now)
	for _, session := range work.Sessions {
		l.startSession(session)
	}
	if work.Save != nil {
		l.startSave(work.Save)
	}
	if ctx, isNew := l.search.switchTo(l.ctx, work.Search); isNew && !l.restoreOnly {
		l.startSearch(ctx, work.Search)
	}
	if ctx, isNew := l.ordering.switchTo(l.ctx, work.Ordering); isNew {
		l.startOrdering(ctx, work.Ordering)
	}
	if ctx, isNew := l.forecast.switchTo(l.ctx, work.Forecast); isNew {
		l.startOrdering(ctx, work.Forecast)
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
