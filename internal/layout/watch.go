package layout

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"tpcd/internal/file/textfile"
)

// Version is what a layout file held at one moment, or why it could not be read.
type Version struct {
	Data     []byte
	Checksum string // empty with an error
	Err      error
}

// Checksum identifies the content of a layout file.
func Checksum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

// ReadVersion reads a layout file as it is now, without parsing it.
func ReadVersion(path string) Version {
	// Opening a named pipe would wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return Version{Err: fmt.Errorf("%s: not a regular file", path)}
	}
	data, err := textfile.Read(path, MaxBytes)
	if err != nil {
		return Version{Err: err}
	}
	return Version{Data: data, Checksum: Checksum(data)}
}

// identity is equal for versions that need not be told apart.
func (v Version) identity() string {
	if v.Err != nil {
		return v.Err.Error()
	}
	return v.Checksum
}

// WatchOptions tunes Watch. The zero value suits a daemon.
type WatchOptions struct {
	Settle time.Duration // how long a file must be still; default 1 s
	Poll   time.Duration // how often it is read without an event; default 2 s
	// PollOnly does without the kernel's events, as on a network share.
	PollOnly bool
	// Reload asks for the file to be delivered again, changed or not.
	Reload <-chan struct{}
}

// Watch calls deliver with the file at path as it is, and again whenever its
// content has changed or it has become unreadable, until ctx ends. A version
// counts once the file has been still for a while, so half a save is never
// delivered. deliver runs on the caller's goroutine.
//
// Only what is read decides. Events merely bring the next read forward, so it
// does not matter how the file was saved, or whether events arrive at all.
func Watch(ctx context.Context, path string, options WatchOptions, deliver func(Version)) {
	// A read from a share that has gone can hang, and must not hold up the caller's end.
	versions := make(chan Version)
	go runWatch(ctx, path, options, func(v Version) {
		select {
		case versions <- v:
		case <-ctx.Done():
		}
	})
	for {
		select {
		case v := <-versions:
			deliver(v)
		case <-ctx.Done():
			return
		}
	}
}

func runWatch(ctx context.Context, path string, options WatchOptions, deliver func(Version)) {
	w := watch{path: path, settle: cmp.Or(options.Settle, time.Second), deliver: deliver}
	poll := cmp.Or(options.Poll, 2*time.Second)
	var events <-chan fsnotify.Event
	var failures <-chan error
	if !options.PollOnly {
		// Out of inotify instances, polling still works.
		if notifier, err := fsnotify.NewWatcher(); err == nil {
			defer notifier.Close()
			w.notifier, events, failures = notifier, notifier.Events, notifier.Errors
		}
	}

	timer := time.NewTimer(0)
	defer timer.Stop()
	var due time.Time
	wakeIn := func(wait time.Duration) {
		due = time.Now().Add(wait)
		timer.Reset(wait)
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-timer.C:
			w.follow()
			wakeIn(cmp.Or(w.look(), poll))
		case <-options.Reload:
			w.delivered = ""
			wakeIn(0)
		case event := <-events:
			// The pause gathers the many events of one save into one read.
			if pause := w.settle / 20; w.concerns(event) && time.Until(due) > pause {
				wakeIn(pause)
			}
		case err := <-failures:
			if errors.Is(err, fsnotify.ErrEventOverflow) {
				wakeIn(0)
			}
		}
	}
}

type watch struct {
	path     string
	target   string // path with its links resolved
	settle   time.Duration
	deliver  func(Version)
	notifier *fsnotify.Watcher

	seen       string // identity at the last look
	modified   time.Time
	stillSince time.Time
	delivered  string
}

// look reads the file and delivers it if it is new and has been still. If it is
// too early to tell, look returns how long to wait.
func (w *watch) look() time.Duration {
	version := ReadVersion(w.path)
	var modified time.Time
	if info, err := os.Stat(w.path); err == nil {
		modified = info.ModTime()
	}
	// Stillness goes by this clock, since a file server's may be wrong.
	if version.identity() != w.seen || !modified.Equal(w.modified) {
		w.seen, w.modified, w.stillSince = version.identity(), modified, time.Now()
	}
	if w.seen == w.delivered {
		return 0
	}
	if wait := w.settle - time.Since(w.stillSince); wait > 0 {
		return wait
	}
	w.delivered = w.seen
	w.deliver(version)
	return 0
}

// follow asks for the events of the folders of the path and of its target. A
// watch on the file itself would end with the first save by rename.
func (w *watch) follow() {
	if w.notifier == nil {
		return
	}
	w.target = w.path
	if target, err := filepath.EvalSymlinks(w.path); err == nil {
		w.target = target
	}
	folders := []string{filepath.Dir(w.path), filepath.Dir(w.target)}
	// Where a folder cannot be watched, or is gone, polling covers it.
	for _, folder := range w.notifier.WatchList() {
		if !slices.Contains(folders, folder) {
			_ = w.notifier.Remove(folder)
		}
	}
	for _, folder := range folders {
		_ = w.notifier.Add(folder)
	}
}

// concerns leaves out writes to the file's neighbours, such as a busy log.
func (w *watch) concerns(event fsnotify.Event) bool {
	name := filepath.Base(event.Name)
	return name == filepath.Base(w.path) || name == filepath.Base(w.target)
}
