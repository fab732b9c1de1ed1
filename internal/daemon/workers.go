package daemon

import (
	"context"
	"fmt"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/wlan"
)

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

func (l *loop) startSession(s *rollout.Session) {
	l.spawn(func() func(time.Time) {
		readings, err := runSession(l.ctx, l.devices, s)
		return func(now time.Time) {
			l.controller.SessionEnded(now, s, readings, err)
			l.work.Operations[operationOf(s, err)]++
			l.changed = true
		}
	})
}

func runSession(ctx context.Context, devices Devices, s *rollout.Session) ([]wlan.Reading, error) {
	if s.Writes != nil {
		return devices.Write(ctx, s.Writes...)
	}
	reading, err := devices.Read(ctx, s.Name)
	return []wlan.Reading{reading}, err
}

func operationOf(s *rollout.Session, err error) Operation {
	operation := Operation{Kind: "read", Result: "ok"}
	if s.Writes != nil {
		operation.Kind = "write"
	}
	if s.Interrupted {
		operation.Result = "interrupted"
	} else if err != nil {
		operation.Result = string(wlan.FaultOf(err))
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

func (l *loop) startOrdering(ctx context.Context, ordering *rollout.Ordering) {
	l.spawn(func() func(time.Time) {
		order, err := ordering.Run(ctx)
		return func(time.Time) {
			if err == nil { // the only error is that it was cancelled
				l.controller.Ordered(ordering, order)
				l.changed = true
			}
		}
	})
}
