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

// ReadVersion reads a layout file as it is now, without parsing it, within the deadline.
func ReadVersion(path string) Version {
	version, err := WithinDeadline(path, func() Version { return readVersion(path) })
	version.Err = cmp.Or(err, version.Err)
	return version
}

func readVersion(path string) Version {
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
	// Read stands in for the file system in tests.
	Read func(path string) Version
}

// Watch calls deliver with the file at path as it is, and again whenever its
// content has changed or it has become unreadable, until ctx ends. A version
// counts once the file has been still for a while, so half a save is never
// delivered. A file that hangs or never rests is delivered as ErrStale. deliver
// runs on the caller's goroutine.
//
// Only what is read decides. Events merely bring the next read forward, so it
// does not matter how the file was saved, or whether events arrive at all.
func Watch(ctx context.Context, path string, options WatchOptions, deliver func(Version)) {
	// The wait for a share that has gone must not hold up the caller's end.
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
	w := watch{path: path, settle: cmp.Or(options.Settle, time.Second), read: readVersion, deliver: deliver}
	if options.Read != nil {
		w.read = options.Read
	}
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
	read     func(path string) Version
	deliver  func(Version)
	notifier *fsnotify.Watcher

	seen         string // identity at the last look
	modified     time.Time
	stillSince   time.Time
	seenSince    time.Time // the content alone
	pendingSince time.Time // zero while the file is what was delivered
	delivered    string
}

// look reads the file and delivers it if it is new and has been still. If it is
// too early to tell, look returns how long to wait.
func (w *watch) look() time.Duration {
	s, err := WithinDeadline(w.path, w.sight)
	if err != nil {
		w.seen = ""
		w.hand(Version{Err: err})
		return 0
	}
	// Stillness goes by this clock, since a file server's may be wrong.
	now := time.Now()
	if s.identity() != w.seen {
		w.seenSince = now
	}
	if s.identity() != w.seen || !s.modified.Equal(w.modified) {
		w.stillSince = now
	}
	w.seen, w.modified, w.target = s.identity(), s.modified, s.target
	if w.seen == w.delivered {
		w.pendingSince = time.Time{}
		return 0
	}
	if w.pendingSince.IsZero() {
		w.pendingSince = now
	}
	wait := w.settle - now.Sub(w.stillSince)
	if wait <= 0 || now.Sub(w.seenSince) >= Deadline/2 { // the latter is saved again and again, and does not change
		w.pendingSince = time.Time{}
		w.hand(s.Version)
		return 0
	}
	if now.Sub(w.pendingSince) >= Deadline {
		w.hand(Version{Err: fmt.Errorf("%s: %w: it keeps changing; stop the program that saves it so often", w.path, ErrStale)})
	}
	return wait
}

// hand delivers a version, unless that was the last one.
func (w *watch) hand(version Version) {
	if version.identity() != w.delivered {
		w.delivered = version.identity()
		w.deliver(version)
	}
}

// sighting is all that one look takes from the file system.
type sighting struct {
	Version
	modified time.Time
	target   string
}

// sight may be left behind when it hangs, so it changes nothing in w.
func (w *watch) sight() sighting {
	s := sighting{target: w.follow(), Version: w.read(w.path)}
	if info, err := os.Stat(w.path); err == nil {
		s.modified = info.ModTime()
	}
	return s
}

// follow asks for the events of the folders of the path and of its target. A
// watch on the file itself would end with the first save by rename.
func (w *watch) follow() (target string) {
	target, err := filepath.EvalSymlinks(w.path)
	if err != nil {
		target = w.path
	}
	if w.notifier == nil {
		return target
	}
	folders := []string{filepath.Dir(w.path), filepath.Dir(target)}
	// Where a folder cannot be watched, or is gone, polling covers it.
	for _, folder := range w.notifier.WatchList() {
		if !slices.Contains(folders, folder) {
			_ = w.notifier.Remove(folder)
		}
	}
	for _, folder := range folders {
		_ = w.notifier.Add(folder)
	}
	return target
}

// concerns leaves out writes to the file's neighbours, such as a busy log.
func (w *watch) concerns(event fsnotify.Event) bool {
	name := filepath.Base(event.Name)
	return name == filepath.Base(w.path) || name == filepath.Base(w.target)
}
