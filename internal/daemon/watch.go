package daemon

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// floorWait bounds how long a layout file that may have changed holds back a plan.
const floorWait = time.Minute

// watcher is the goroutine that follows the layout file and builds its tables.
type watcher struct {
	stop   context.CancelFunc
	reload chan struct{}
}

// loaded is a version of the layout file, ready for the loop.
type loaded struct {
	floor    *rollout.Floor
	warnings []tomlfile.Problem
	err      error
}

func load(ctx context.Context, path string, version layout.Version, previous *rollout.Floor) loaded {
	if version.Err != nil {
		return loaded{err: version.Err}
	}
	if previous != nil && bytes.Equal(previous.Data, version.Data) {
		return loaded{floor: previous, warnings: previous.Layout.Warnings()}
	}
	floor, err := rollout.NewFloor(ctx, path, version.Data, previous)
	if err != nil {
		return loaded{err: err}
	}
	return loaded{floor: floor, warnings: floor.Layout.Warnings()}
}

// watchLayout follows the configuration's layout file, in place of any other.
func (l *loop) watchLayout() {
	if l.watcher.stop != nil {
		l.watcher.stop()
	}
	ctx, stop := context.WithCancel(l.ctx)
	l.watcher = watcher{stop, make(chan struct{}, 1)}
	path, stored, previous, options := l.cfg.Layout, l.stored, l.Snapshot().Floor, l.watch
	options.Reload = l.watcher.reload
	l.spawn(func() func(time.Time) {
		// post fails only if this watcher is no longer wanted.
		post := func(event func(now time.Time)) {
			_ = l.post(ctx, func(now time.Time) {
				if ctx.Err() == nil {
					event(now)
				}
			})
		}
		// The stored layout is healed at once, whatever keeps the file from being read.
		if stored != nil {
			recalled := load(ctx, path+" as last stored", layout.Version{Data: stored}, nil)
			previous = recalled.floor
			post(func(now time.Time) {
				l.recall(now, recalled)
				l.controller.ExpectFloor(now.Add(floorWait))
			})
		}
		layout.Watch(ctx, path, options, func(version layout.Version) {
			next := load(ctx, path, version, previous)
			previous = cmp.Or(next.floor, previous)
			post(func(now time.Time) { l.takeLayout(now, next) })
		})
		return func(time.Time) {}
	})
}

func (l *loop) recall(now time.Time, stored loaded) {
	switch l.stored, l.changed = nil, true; {
	case stored.err != nil:
		l.log.Warn("the stored layout no longer loads", zap.Error(stored.err))
	case stored.floor != nil:
		l.controller.Recall(stored.floor)
		l.file = statusOf(now, stored)
	}
}

func statusOf(now time.Time, version loaded) LayoutStatus {
	return LayoutStatus{Name: version.floor.Layout.Name, Checksum: version.floor.Checksum, Loaded: now, Warnings: version.warnings}
}

func (l *loop) takeLayout(now time.Time, version loaded) {
	l.changed, l.fileRead = true, true
	l.controller.ExpectFloor(time.Time{})
	switch floor := version.floor; {
	case floor != nil:
		l.log.Info("layout loaded", zap.String("path", l.cfg.Layout), zap.Int("aps", len(floor.Layout.APs)), zap.Int("obstacles", len(floor.Layout.Obstacles)))
		for _, warning := range version.warnings {
			l.log.Warn("possible error in the layout", zap.Stringer("warning", warning))
		}
		l.controller.SetFloor(now, floor, l.editorOf(floor.Checksum))
		l.file = statusOf(now, version)
		l.logMismatches(now)
	case l.file.Checksum == "":
		l.fail(version.err)
	default:
		l.log.Error("layout rejected; the last good one stays in use", zap.Error(version.err))
		l.file.Reject(version.err)
	}
}

func (l *loop) logMismatches(now time.Time) {
	for _, warning := range l.controller.View(now).Warnings {
		l.log.Warn(warning)
	}
}

// edit says who saved a version of the layout.
type edit struct{ checksum, who string }

// NoteEdit says who is about to save the layout file with this checksum, for the history.
func (d *Daemon) NoteEdit(checksum, who string) {
	const most = 16 // a save may fail, and its version never arrive
	d.mu.Lock()
	defer d.mu.Unlock()
	d.editors = append(d.editors[max(len(d.editors)-most+1, 0):], edit{checksum, who})
}

func (d *Daemon) editorOf(checksum string) (who string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.editors = slices.DeleteFunc(d.editors, func(e edit) bool {
		if e.checksum == checksum {
			who = e.who
		}
		return e.checksum == checksum
	})
	return who
}
