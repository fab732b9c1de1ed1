package sdnotify_test

import (
	"context"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"tpcd/internal/daemon"
	"tpcd/internal/server/sdnotify"
	"tpcd/internal/server/sdnotify/notifytest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// scripted is a daemon that publishes and answers when the test says so.
type scripted struct {
	snapshots chan daemon.Status
	probes    chan chan struct{} // each call of Alive; closing the inner channel answers it
}

func (*scripted) Snapshot() *daemon.Snapshot {
	return &daemon.Snapshot{Status: daemon.Status{Summary: "starting"}}
}

func (d *scripted) Next(ctx context.Context, _ *daemon.Snapshot) (*daemon.Snapshot, error) {
	select {
	case status := <-d.snapshots:
		return &daemon.Snapshot{Status: status}, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (d *scripted) Alive(ctx context.Context) error {
	answer := make(chan struct{})
	select {
	case d.probes <- answer:
	case <-ctx.Done():
	}
	select {
	case <-answer:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func start(t *testing.T, socketPath string) (n *sdnotify.Notifier, d *scripted, stop func()) {
	t.Setenv("NOTIFY_SOCKET", socketPath)
	n = sdnotify.New(slog.New(slog.DiscardHandler))
	d = &scripted{snapshots: make(chan daemon.Status), probes: make(chan chan struct{})}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { n.Run(ctx, d) })
	t.Cleanup(running.Wait)
	return n, d, cancel
}

func expect(t *testing.T, socket *notifytest.Socket, want ...string) {
	t.Helper()
	if got := socket.Until(want[len(want)-1]); !slices.Equal(got, want) {
		t.Fatalf("systemd heard %q, want %q", got, want)
	}
}

func TestFromStartToStop(t *testing.T) {
	socket := notifytest.Listen(t)
	n, d, stop := start(t, socket.Path)

	n.Reload(func() {}) // too early to end with READY
	d.snapshots <- daemon.Status{Summary: "reading the layout"}
	d.snapshots <- daemon.Status{Summary: "searching", Ready: true, Searching: true}
	expect(t, socket, "STATUS=starting", "STATUS=reading the layout", "STATUS=searching", "READY=1")

	d.snapshots <- daemon.Status{Summary: "searching", Ready: true}
	d.snapshots <- daemon.Status{Summary: "hall\nSTOPPING=1 is covered", Ready: true}
	expect(t, socket, "STATUS=hall STOPPING=1 is covered")

	var during []string
	n.Reload(func() { during = socket.Until("RELOADING=1") })
	if len(during) != 2 || !strings.HasPrefix(during[1], "MONOTONIC_USEC=") {
		t.Errorf("during a reload systemd heard %q, want RELOADING with its time", during)
	}
	expect(t, socket, "READY=1")

	stop()
	expect(t, socket, "STOPPING=1", "STATUS=stopping")
}

func TestRejectedLayoutIsReady(t *testing.T) {
	socket := notifytest.Listen(t)
	_, d, _ := start(t, socket.Path)
	d.snapshots <- daemon.Status{Summary: "layout rejected", Layout: daemon.LayoutStatus{Error: "line 3"}}
	expect(t, socket, "STATUS=starting", "STATUS=layout rejected", "READY=1")
}

func TestWatchdogFollowsTheControlLoop(t *testing.T) {
	t.Setenv("WATCHDOG_USEC", "200000")
	t.Setenv("WATCHDOG_PID", strconv.Itoa(os.Getpid()))
	socket := notifytest.Listen(t)
	_, d, _ := start(t, socket.Path)

	for range 3 {
		<-d.probes // and no answer
	}
	d.snapshots <- daemon.Status{Summary: "stuck"}
	expect(t, socket, "STATUS=starting", "STATUS=stuck")

	go func() {
		for {
			select {
			case answer := <-d.probes:
				close(answer)
			case <-t.Context().Done():
				return
			}
		}
	}()
	expect(t, socket, "WATCHDOG=1")
	expect(t, socket, "WATCHDOG=1")
}

func TestReloadNeedsNoSystemd(t *testing.T) {
	for _, path := range []string{"", t.TempDir() + "/gone"} {
		n, d, stop := start(t, path)
		if path != "" {
			d.snapshots <- daemon.Status{Ready: true}
			d.snapshots <- daemon.Status{Ready: true}
		}
		reloaded := false
		n.Reload(func() { reloaded = true })
		stop()
		if !reloaded {
			t.Errorf("no reload with NOTIFY_SOCKET=%q", path)
		}
	}
}
