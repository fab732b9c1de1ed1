package main

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/server/sdnotify/notifytest"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
)

func TestNotifiesSystemd(t *testing.T) {
	t.Parallel()
	socket := notifytest.Listen(t)
	options := simsite.Options{LayoutPath: testfloor.Path("layouts", "warehouse-racks-95.toml"), Listen: "127.0.0.1:0", Mode: config.ModeObserve}
	options.PollInterval, options.Timeout = time.Minute, time.Minute
	site, err := simsite.Start(testfloor.Load(t, "warehouse-racks-95"), t.TempDir(), options)
	noError(t, err)
	t.Cleanup(func() { noError(t, site.Close()) })
	path := site.ConfigPath
	settings, err := os.ReadFile(path)
	noError(t, err)
	// The first search would take minutes.
	saveFile(t, path, string(settings)+"[search]\neffort = 1000\ntime_limit = '1h'\n")
	status := func() (s daemon.Status) {
		output, err := tpcdCommand("status", "--json", "--config", path).Output()
		if err != nil || json.Unmarshal(output, &s) != nil {
			t.Fatalf("tpcd status: %v: %s", err, output)
		}
		return s
	}

	run := tpcdCommand("run", "--config", path)
	run.Env = append(run.Env, "NOTIFY_SOCKET="+socket.Path, "WATCHDOG_USEC=2000000")
	service := startProcess(t, run)
	if heard := socket.Until("READY=1"); !slices.ContainsFunc(heard, func(line string) bool { return strings.HasPrefix(line, "STATUS=") }) {
		t.Errorf("no status line in %q", heard)
	}
	waitUntil(t, "the APs are read and the search begins", func() bool { return status().Searching })
	socket.Until("WATCHDOG=1")
	socket.Until("WATCHDOG=1")
	if s := status(); !s.Ready || !s.Searching || s.Planned != nil {
		t.Errorf("want a daemon in its first search, got: %s", s.Summary)
	}

	replaceInFile(t, path, `"observe"`, `"approve"`)
	noError(t, service.cmd.Process.Signal(syscall.SIGHUP))
	socket.Until("RELOADING=1")
	socket.Until("READY=1")
	if mode := status().Mode; mode != "approve" {
		t.Errorf("ready again, and still in mode %s", mode)
	}

	noError(t, service.end(syscall.SIGTERM))
	socket.Until("STOPPING=1")
}
