package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"
)

// background is a program that runs until it is stopped, or the test ends.
type background struct {
	t   *testing.T
	cmd *exec.Cmd
	log string // the file that takes both of its outputs
}

func startBackground(t *testing.T, env []string, program string, args ...string) *background {
	t.Helper()
	b := &background{t: t, cmd: exec.CommandContext(t.Context(), program, args...), log: filepath.Join(t.TempDir(), "log")}
	log, err := os.Create(b.log)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	b.cmd.Stdout, b.cmd.Stderr = log, log
	b.cmd.Env = append(append(os.Environ(), "GORACE=atexit_sleep_ms=0"), env...)
	if err := b.cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = b.cmd.Wait() // the test's context has killed it, unless it was stopped
		if t.Failed() {
			t.Logf("%s printed:\n%s", program, contentOf(t, b.log))
		}
	})
	return b
}

// printed waits for the program to print a match, and returns its last group.
func (b *background) printed(pattern string) string {
	b.t.Helper()
	var match []string
	waitUntil(b.t, func() error {
		if match = regexp.MustCompile(pattern).FindStringSubmatch(contentOf(b.t, b.log)); match == nil {
			return fmt.Errorf("no output matches %s", pattern)
		}
		return nil
	})
	return match[len(match)-1]
}

// stop sends SIGTERM, and expects the exit status 0.
func (b *background) stop() {
	b.t.Helper()
	if err := errors.Join(b.cmd.Process.Signal(syscall.SIGTERM), b.cmd.Wait()); err != nil {
		b.t.Fatal(err)
	}
}

// waitUntil fails the test with check's last error if it does not come to pass.
func waitUntil(t *testing.T, check func() error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	defer cancel()
	for err := check(); err != nil; err = check() {
		select {
		case <-ctx.Done():
			t.Fatal(err)
		case <-time.After(200 * time.Millisecond):
		}
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func saveFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}
