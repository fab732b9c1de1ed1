package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"sync"
	"time"

	"tpcd/internal/daemon/history"

	bolt "go.etcd.io/bbolt"
)

// FormatVersion rises when a state can no longer be read as before. Every
// earlier version must keep opening.
const FormatVersion = 1

const (
	databaseFile  = "history.db"
	originalsFile = "originals.json"
	lockFile      = "lock"

	// Only the owner and its group, as for the daemon's socket.
	folderMode = 0o750
	fileMode   = 0o640
)

// The buckets, and the keys of the first.
const (
	metaBucket    = "meta"
	entryBucket   = "entries"       // ID → Entry
	usesBucket    = "entry_layouts" // ID → checksum, to find unused layouts without decoding entries
	layoutsBucket = "layouts"       // checksum → the file, compressed

	versionKey   = "format_version"
	stateKey     = "state"
	layoutKey    = "layout"
	originalsKey = "originals"
)

// Store is an open state folder. It is safe for concurrent use.
type Store struct {
	dir     string
	lock    *os.File
	db      *bolt.DB
	file    fs.FileInfo
	reserve reserve

	saving            sync.Mutex
	unsaved, uncopied []history.Original // all of them, while the database or the copy is behind
}

// Contents is what a state folder holds besides entries.
type Contents struct {
	Layout    []byte // the file that was in control, or nil
	Originals []history.Original
	// Loss says why the state may not be the last one saved, which could have held
	// a pause. It is empty if all is well.
	Loss string
}

// Open locks the state in dir, creating it if need be, and decodes the last
// Record's State into state. It changes nothing in a state that is damaged or
// of a newer format.
func Open(dir string, state any) (*Store, Contents, error) {
	if err := os.MkdirAll(dir, folderMode); err != nil {
		return nil, Contents{}, fmt.Errorf("cannot create the state folder: %w", err)
	}
	lock, err := lockFolder(dir, true)
	if err != nil {
		return nil, Contents{}, err
	}
	s := &Store{dir: dir, lock: lock}
	contents, err := s.load(state)
	if err != nil {
		s.Close()
		return nil, Contents{}, err
	}
	return s, contents, nil
}

func (s *Store) path() string { return filepath.Join(s.dir, databaseFile) }

func (s *Store) load(state any) (contents Contents, err error) {
	saved := false
	if info, err := os.Stat(s.path()); err == nil && info.Size() > 0 {
		if err := s.inspect(func(tx *bolt.Tx) (err error) {
			if saved, err = readContents(tx, state, &contents); err != nil {
				return err
			}
			whole, err := metaPagesAreWhole(s.path(), tx.DB().Info().PageSize)
			if !whole {
				contents.Loss = "damage to " + databaseFile + " may have undone its last change"
			}
			return err
		}); err != nil {
			return contents, err
		}
	} else if err := s.create(); err != nil {
		return contents, fmt.Errorf("cannot create %s: %w", s.path(), err)
	}
	if err := s.recoverOriginals(&contents, saved); err != nil {
		return contents, err
	}
	if err := guard(func() (err error) {
		s.db, err = bolt.Open(s.path(), fileMode, &bolt.Options{Timeout: time.Second})
		return err
	}); err != nil {
		return contents, s.damaged(err)
	}
	if s.reserve.file, err = os.OpenFile(s.path(), os.O_WRONLY, 0); err != nil {
		return contents, err
	}
	if s.file, err = s.reserve.file.Stat(); err != nil {
		return contents, err
	}
	_ = s.copyOriginals() // the next save tries again, and reports
	return contents, s.keepReserve()
}

func (s *Store) keepReserve() error {
	return s.db.View(func(tx *bolt.Tx) error {
		s.reserve.follow(tx.Size())
		return nil
	})
}

// create makes the database under another name first, so that a full disk or a
// crash leaves no half of one behind.
func (s *Store) create() error {
	if _, err := os.Stat(s.path()); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	fresh := s.path() + ".new"
	defer os.Remove(fresh)
	_ = os.Remove(fresh)
	db, err := bolt.Open(fresh, fileMode, nil)
	if err != nil {
		return err
	}
	err = db.Update(func(tx *bolt.Tx) error {
		for _, name := range buckets() {
			if _, err := tx.CreateBucket([]byte(name)); err != nil {
				return err
			}
		}
		return tx.Bucket([]byte(metaBucket)).Put([]byte(versionKey), []byte(strconv.Itoa(FormatVersion)))
	})
	if err = errors.Join(err, db.Close()); err != nil {
		return err
	}
	keepOwner(s.dir, fresh)
	return os.Rename(fresh, s.path())
}

func buckets() []string { return []string{metaBucket, entryBucket, usesBucket, layoutsBucket} }

// inspect opens the database read-only, checks all of it, and calls read.
func (s *Store) inspect(read func(*bolt.Tx) error) error {
	err := guard(func() error {
		db, err := bolt.Open(s.path(), fileMode, &bolt.Options{ReadOnly: true, Timeout: time.Second})
		if err != nil {
			return err
		}
		defer db.Close()
		return db.View(func(tx *bolt.Tx) error {
			if err := verify(tx); err != nil {
				return err
			}
			return read(tx)
		})
	})
	if err != nil {
		return s.damaged(err)
	}
	return nil
}

// newerError is a state of a format that this release does not know.
type newerError int

func (e newerError) Error() string {
	return fmt.Sprintf("has format %d, and this tpcd knows only up to %d; install the release that wrote it, or a later one", int(e), FormatVersion)
}

func (s *Store) damaged(err error) error {
	switch {
	case errors.As(err, new(newerError)):
		return fmt.Errorf("%s %w", s.path(), err)
	case errors.As(err, new(*fs.PathError)):
		return fmt.Errorf("cannot open the state: %w", err)
	}
	return fmt.Errorf("%s is damaged (%w), and is left as it is; put a backup in its place, or move it away to start paused with a new history (%s keeps the original settings)",
		s.path(), err, originalsFile)
}

// guard turns into errors the panics and page faults that a damaged file causes in bbolt.
func guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return work()
}

func verify(tx *bolt.Tx) error {
	if info, err := os.Stat(tx.DB().Path()); err == nil && info.Size() < tx.Size() {
		return errors.New("the file is cut short")
	}
	meta := tx.Bucket([]byte(metaBucket))
	if meta == nil {
		return errors.New("it is not a state file of tpcd")
	}
	switch version, err := strconv.Atoi(string(meta.Get([]byte(versionKey)))); {
	case err != nil || version < 1:
		return errors.New("it has no format version")
	case version > FormatVersion:
		return newerError(version)
	}
	for _, name := range buckets() {
		bucket := tx.Bucket([]byte(name))
		if bucket == nil {
			return fmt.Errorf("%q is missing", name)
		}
		if err := bucket.ForEach(func(key, value []byte) error {
			if name == metaBucket && string(key) == versionKey {
				return nil
			}
			_, err := unseal(key, value)
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}

// readContents reports whether a record was ever saved.
func readContents(tx *bolt.Tx, state any, contents *Contents) (saved bool, err error) {
	meta := tx.Bucket([]byte(metaBucket))
	if meta.Get([]byte(stateKey)) == nil {
		return false, nil
	}
	var checksum string
	if err := errors.Join(
		getJSON(meta, []byte(stateKey), state),
		getJSON(meta, []byte(originalsKey), &contents.Originals),
		getJSON(meta, []byte(layoutKey), &checksum),
	); err != nil || checksum == "" {
		return true, err
	}
	contents.Layout, err = getLayout(tx, checksum)
	return true, err
}

// Close releases the state.
func (s *Store) Close() error {
	var err error
	if s.db != nil {
		err = s.db.Close()
	}
	if s.reserve.file != nil {
		s.reserve.file.Close()
	}
	return errors.Join(err, s.lock.Close())
}

func idKey(id uint64) []byte { return binary.BigEndian.AppendUint64(nil, id) }
