package sdnotify

import (
	"context"
	"log/slog"
	"os"
	"strings"
	"sync"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"

	"tpcd/internal/daemon"
)

// Daemon is what a Notifier reports on.
type Daemon interface {
	Snapshot() *daemon.Snapshot
	Next(ctx context.Context, after *daemon.Snapshot) (*daemon.Snapshot, error)
	Alive(ctx context.Context) error
}

// Notifier writes to the socket that $NOTIFY_SOCKET names.
type Notifier struct {
	log    *slog.Logger
	warned sync.Once

	mu      sync.Mutex // held from RELOADING to the READY that ends it
	serving bool       // from the first READY to STOPPING
}

// New returns a Notifier that has sent nothing yet.
func New(log *slog.Logger) *Notifier { return &Notifier{log: log} }

// Run reports on d until ctx ends, and then says that the service is stopping.
func (n *Notifier) Run(ctx context.Context, d Daemon) {
	if os.Getenv("NOTIFY_SOCKET") == "" {
		<-ctx.Done()
		return
	}
	var watchdog sync.WaitGroup
	watchdog.Go(func() { n.feedWatchdog(ctx, d) })
	n.follow(ctx, d)
	watchdog.Wait()
	n.announce(false, systemd.SdNotifyStopping+"\nSTATUS=stopping")
}

// Reload calls reload, and has systemd show the service as reloading meanwhile.
func (n *Notifier) Reload(reload func()) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.serving {
		n.send(systemd.SdNotifyReloading + "\n" + systemd.SdNotifyMonotonicUsec())
		defer n.send(systemd.SdNotifyReady)
	}
	reload()
}

// follow sends the status line whenever it changes, and READY once the layout has
// been read. A rejected layout counts: a restart would not mend it, and the
// daemon must stay up to report it.
func (n *Notifier) follow(ctx context.Context, d Daemon) {
	var shown string
	var ready bool
	var err error
	for s := d.Snapshot(); err == nil; s, err = d.Next(ctx, s) {
		// A line break in a name would begin another assignment.
		if status := strings.Join(strings.Fields(s.Summary), " "); status != shown {
			shown = status
			n.send("STATUS=" + status)
		}
		if !ready && (s.Ready || s.Layout.Error != "") {
			ready = true
			n.announce(true, systemd.SdNotifyReady)
		}
	}
}

func (n *Notifier) announce(serving bool, state string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.serving = serving
	n.send(state)
}

// feedWatchdog gives a sign of life only after a round trip through the control
// loop, so that systemd restarts a daemon that runs but no longer decides.
func (n *Notifier) feedWatchdog(ctx context.Context, d Daemon) {
	timeout, err := systemd.SdWatchdogEnabled(false)
	if err != nil {
		n.log.Warn("cannot notify systemd's watchdog", "error", err)
	}
	interval := timeout / 4
	if interval <= 0 {
		return
	}
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		attempt, cancel := context.WithTimeout(ctx, interval)
		err := d.Alive(attempt)
		cancel()
		if err == nil {
			n.send(systemd.SdNotifyWatchdog)
		} else if ctx.Err() == nil {
			n.log.Warn("the control loop does not answer; systemd restarts tpcd if that lasts", "watchdog", timeout, "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
	}
}

func (n *Notifier) send(state string) {
	if _, err := systemd.SdNotify(false, state); err != nil {
		n.warned.Do(func() { n.log.Warn("cannot notify systemd", "error", err) })
	}
}
