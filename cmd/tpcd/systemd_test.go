package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"tpcd/internal/daemon"
	"tpcd/internal/server/sdnotify/notifytest"
	"tpcd/internal/testfloor"
)

func TestNotifiesSystemd(t *testing.T) {
	t.Parallel()
	socket := notifytest.Listen(t)
	dir := t.TempDir()
	path := filepath.Join(dir, "tpcd.toml")
	// The first search would take minutes.
	settings := "layout = '" + testfloor.Path("layouts", "warehouse-empty.toml") + "'\nlisten = '127.0.0.1:0'\n"
	const endless = "[search]\neffort = 1000\ntime_limit = '1h'\n"
	saveFile(t, path, settings+endless)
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
	socket.Until("WATCHDOG=1")
	socket.Until("WATCHDOG=1")
	if s := status(); !s.Ready || !s.Searching || s.Planned != nil {
		t.Errorf("want a daemon in its first search, got: %s", s.Summary)
	}

	saveFile(t, path, settings+"mode = 'approve'\n"+endless)
	noError(t, service.cmd.Process.Signal(syscall.SIGHUP))
	socket.Until("RELOADING=1")
	socket.Until("READY=1")
	if mode := status().Mode; mode != "approve" {
		t.Errorf("ready again, and still in mode %s", mode)
	}

	noError(t, service.end(syscall.SIGTERM))
	socket.Until("STOPPING=1")
}
