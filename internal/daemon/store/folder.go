package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// ErrInUse is returned for a state that another process has open.
var ErrInUse = errors.New("another tpcd is using this state")

// Exists reports whether dir holds a state, or what is left of one.
func Exists(dir string) bool {
	for _, name := range []string{databaseFile, originalsFile} {
		if _, err := os.Stat(filepath.Join(dir, name)); !errors.Is(err, fs.ErrNotExist) {
			return true
		}
	}
	return false
}

// lockFolder locks a state for writing, or against writers. The kernel drops the
// lock however the process ends.
func lockFolder(dir string, writing bool) (*os.File, error) {
	path, flags, how := filepath.Join(dir, lockFile), os.O_RDONLY, syscall.LOCK_SH
	if writing {
		flags, how = os.O_RDWR, syscall.LOCK_EX
	}
	lock, err := os.OpenFile(path, flags|os.O_CREATE, fileMode)
	if err != nil {
		return nil, fmt.Errorf("cannot open the state: %w", err)
	}
	keepOwner(dir, path)
	// "tpcd history" holds the lock for a moment, and must not fail a start.
	for range 20 {
		if err = syscall.Flock(int(lock.Fd()), how|syscall.LOCK_NB); !errors.Is(err, syscall.EWOULDBLOCK) {
			break
		}
		time.Sleep(25 * time.Millisecond)
	}
	switch {
	case errors.Is(err, syscall.EWOULDBLOCK):
		err = fmt.Errorf("%s: %w; stop it, or give each site its own state_dir", dir, ErrInUse)
	case err != nil:
		err = fmt.Errorf("cannot lock %s: %w; put state_dir on a local disk", path, err)
	default:
		return lock, nil
	}
	lock.Close()
	return nil, err
}

// keepOwner gives a file to the folder's owner, so that a command run as root
// leaves nothing that the service cannot open.
func keepOwner(dir, path string) {
	if info, err := os.Stat(dir); err == nil && os.Geteuid() == 0 {
		if owner, ok := info.Sys().(*syscall.Stat_t); ok {
			_ = os.Lchown(path, int(owner.Uid), int(owner.Gid))
		}
	}
}
