package daemon

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/daemon/store"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Devices reaches the APs. It is a *fleet.Fleet outside tests.
type Devices interface {
	Read(ctx context.Context, name string) (wlan.Reading, error)
	Write(ctx context.Context, writes ...wlan.Write) ([]wlan.Reading, error)
	Reload(cfg *config.Config)
	Warnings() []string
}

// Daemon runs one site. Its methods are safe for concurrent use.
type Daemon struct {
	log     *zap.Logger
	devices Devices
	store   *store.Store
	watch   layout.WatchOptions

	loop     *loop                    // for Run's goroutine alone
	events   chan func(now time.Time) // run there
	pings    chan struct{}
	stopped  chan struct{}
	snapshot atomic.Pointer[Snapshot]

	mu      sync.Mutex
	editors []edit
}

// ErrStopped is the answer of a daemon that is no longer running.
var ErrStopped = errors.New("the daemon is stopping")

// New opens the site's state and locks it. It touches no AP. A layout with
// mistakes is an error only if the state holds no good one to fall back on.
func New(ctx context.Context, cfg *config.Config, devices Devices, log *zap.Logger) (*Daemon, error) {
	if !store.Exists(cfg.StateDir) { // then a failed start leaves nothing behind
		if _, err := loadUnlessEnded(ctx, loadInTime, cfg.Layout); err != nil {
			return nil, err
		}
	}
	return open(cfg, devices, log)
}

func loadInTime(path string) (*layout.Layout, error) {
	version := layout.ReadVersion(path)
	if version.Err != nil {
		return nil, version.Err
	}
	return layout.Parse(path, version.Data)
}

func open(cfg *config.Config, devices Devices, log *zap.Logger) (*Daemon, error) {
	var memory rollout.Memory
	disk, contents, err := store.Open(cfg.StateDir, &memory)
	if err != nil {
		return nil, err
	}
	now := time.Now()
	if contents.Loss != "" {
		// Whether control was paused went with what is lost.
		memory.Pause = &rollout.Pause{Since: now, Who: "tpcd", Detail: "because " + contents.Loss}
		log.Warn("starting paused, because " + contents.Loss)
	}
	d := &Daemon{
		log: log, devices: devices, store: disk,
		events: make(chan func(time.Time)), pings: make(chan struct{}), stopped: make(chan struct{}),
	}
	d.loop = newLoop(d, cfg, rollout.New(now, cfg, memory, contents.Originals, log), contents.Layout)
	d.publish(d.loop.draft(now))
	return d, nil
}

// Run controls the site until ctx ends, and then returns nil. It may be called once.
func (d *Daemon) Run(ctx context.Context) error { return d.loop.run(ctx) }

// Close releases the state, after Run has returned.
func (d *Daemon) Close() error { return d.store.Close() }

// Snapshot returns the newest state. It never waits.
func (d *Daemon) Snapshot() *Snapshot { return d.snapshot.Load() }

// Next waits for a snapshot that is newer than after.
func (d *Daemon) Next(ctx context.Context, after *Snapshot) (*Snapshot, error) {
	select {
	case <-after.replaced:
		return d.Snapshot(), nil
	case <-d.stopped:
		return nil, ErrStopped
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Alive returns nil once the control loop has taken a turn.
func (d *Daemon) Alive(ctx context.Context) error {
	select {
	case d.pings <- struct{}{}:
		return nil
	case <-d.stopped:
		return ErrStopped
	case <-ctx.Done():
		return errors.New("the control loop does not answer")
	}
}

// post has the loop run an event.
func (d *Daemon) post(ctx context.Context, event func(now time.Time)) error {
	select {
	case d.events <- event:
		return nil
	case <-d.stopped:
		return ErrStopped
	case <-ctx.Done():
		return ctx.Err()
	}
}
