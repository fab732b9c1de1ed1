package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"tpcd/internal/daemon/history"

	"github.com/google/renameio/v2"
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

// originalsCopy is the file that outlives a damaged database, and that a person can read.
type originalsCopy struct {
	FormatVersion int                `json:"format_version"`
	APs           []history.Original `json:"aps"`
}

func writeOriginals(dir string, originals []history.Original) error {
	data, err := json.MarshalIndent(originalsCopy{FormatVersion, originals}, "", "  ")
	if err != nil {
		return err
	}
	path := filepath.Join(dir, originalsFile)
	data = append(data, '\n')
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
		return nil
	}
	if err := renameio.WriteFile(path, data, fileMode, renameio.WithTempDir(dir)); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	keepOwner(dir, path)
	return nil
}

// readOriginals returns nil if there is no copy.
func readOriginals(dir string) ([]history.Original, error) {
	path := filepath.Join(dir, originalsFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("cannot open the state: %w", err)
	}
	var file originalsCopy
	switch err := json.Unmarshal(data, &file); {
	case file.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("%s %w", path, newerError(file.FormatVersion))
	case err != nil || file.FormatVersion < 1 || len(file.APs) == 0:
		return nil, fmt.Errorf("%s is damaged, and there is no history to take its place; mend it, or move it away to have the APs' present settings count as the originals", path)
	}
	return file.APs, nil
}
