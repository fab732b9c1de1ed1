package layout

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// startWatch watches until the test ends.
func startWatch(t *testing.T, path string, options WatchOptions) <-chan Version {
	versions := make(chan Version, 100)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { Watch(ctx, path, options, func(v Version) { versions <- v }) })
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	return versions
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const missing = "(missing)"

func (v Version) text() string {
	if errors.Is(v.Err, fs.ErrNotExist) {
		return missing
	}
	return string(v.Data)
}

// The clock is a fake one here, and no events arrive, as on a network share.
func TestWatchDeliversWhatHasBeenStill(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "layout.toml")
		reload := make(chan struct{})
		versions := startWatch(t, path, WatchOptions{PollOnly: true, Poll: 100 * time.Millisecond, Reload: reload})
		after := func(wait time.Duration, want ...string) {
			t.Helper()
			time.Sleep(wait)
			synctest.Wait()
			var got []string
			for len(versions) > 0 {
				got = append(got, (<-versions).text())
			}
			if !slices.Equal(got, want) {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
		after(5*time.Second, missing)
		write(t, path, "one")
		after(999 * time.Millisecond)
		after(200*time.Millisecond, "one")

		// A slow save.
		for _, part := range []string{"", "t", "tw", "two"} {
			write(t, path, part)
			after(900 * time.Millisecond)
		}
		after(2*time.Second, "two")

		// The same content again, by way of a deletion.
		must(t, os.Remove(path))
		after(500 * time.Millisecond)
		write(t, path, "two")
		after(5 * time.Second)

		// Neither the size nor the time gives this one away.
		info, err := os.Stat(path)
		must(t, err)
		write(t, path, "six")
		must(t, os.Chtimes(path, info.ModTime(), info.ModTime()))
		after(2*time.Second, "six")

		reload <- struct{}{}
		after(0, "six")
		write(t, path, "ha")
		reload <- struct{}{}
		after(500 * time.Millisecond)
		write(t, path, "half")
		after(2*time.Second, "half")
	})
}

func TestWatchFollowsEveryKindOfSave(t *testing.T) {
	for name, options := range map[string]WatchOptions{
		"events":  {Settle: 20 * time.Millisecond, Poll: time.Hour},
		"polling": {Settle: 20 * time.Millisecond, Poll: 5 * time.Millisecond, PollOnly: true},
	} {
		t.Run(name, func(t *testing.T) {
			dir, elsewhere := t.TempDir(), filepath.Join(t.TempDir(), "floor.toml")
			path, temporary := filepath.Join(dir, "layout.toml"), filepath.Join(dir, "temporary")
			write(t, path, "first")
			versions := startWatch(t, path, options)
			await := func(want string) {
				t.Helper()
				for timeout := time.After(30 * time.Second); ; {
					select {
					case v := <-versions:
						if v.text() == want {
							return
						}
					case <-timeout:
						t.Fatalf("%q did not arrive", want)
					}
				}
			}
			await("first")
			write(t, path, "in place")
			await("in place")
			write(t, temporary, "by rename")
			must(t, os.Rename(temporary, path))
			await("by rename")
			must(t, os.Remove(path))
			await(missing)
			write(t, path, "made again")
			await("made again")
			write(t, elsewhere, "linked")
			must(t, os.Symlink(elsewhere, temporary))
			must(t, os.Rename(temporary, path))
			await("linked")
			write(t, elsewhere, "behind the link")
			await("behind the link")
		})
	}
}

// Kubernetes and release scripts swap a link to a folder further up the path.
func TestWatchFollowsASwappedFolder(t *testing.T) {
	dir := t.TempDir()
	release := func(name string) {
		must(t, os.Mkdir(filepath.Join(dir, name), 0o755))
		write(t, filepath.Join(dir, name, "layout.toml"), name)
		must(t, os.Symlink(name, filepath.Join(dir, "next")))
		must(t, os.Rename(filepath.Join(dir, "next"), filepath.Join(dir, "current")))
	}
	release("one")
	versions := startWatch(t, filepath.Join(dir, "current/layout.toml"), WatchOptions{Settle: time.Millisecond, Poll: 5 * time.Millisecond})
	first := <-versions
	release("two")
	if second := <-versions; first.text() != "one" || second.text() != "two" || second.Checksum != Checksum([]byte("two")) {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestReadVersionDoesNotWaitForAPipe(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	if ReadVersion(path).Err == nil {
		t.Error("a pipe was read")
	}
}
