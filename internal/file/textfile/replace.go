package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/google/renameio/v2"
	"golang.org/x/sys/unix"
)

// ErrChanged means that a save would have overwritten somebody else's.
var ErrChanged = errors.New("the file has changed since it was read, so nothing was saved; load it again and repeat the edit")

// Replace puts data in the place of a file that still holds original. A reader
// sees the old content or the new, never a part. The file keeps its group and
// permissions, and its owner where that is allowed. A symbolic link stays one.
func Replace(path string, original, data []byte) error {
	if err := replace(path, original, data); err != nil {
		return withPath(path, err)
	}
	return nil
}

func replace(path string, original, data []byte) error {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(target))
	if err != nil {
		return err
	}
	defer folder.Close()
	old, err := os.Open(target)
	if err != nil {
		return err
	}
	defer old.Close()
	takeTurn(old)

	pending, err := renameio.NewPendingFile(target, renameio.WithTempDir(folder.Name()))
	if err != nil {
		return fmt.Errorf("cannot write in its folder, which a safe save needs: %w", cause(err))
	}
	defer func() { _ = pending.Cleanup() }()
	if err := copyAccess(target, pending.File); err != nil {
		return err
	}
	if _, err := pending.Write(data); err != nil {
		return err
	}
	if err := pending.Sync(); err != nil {
		return err
	}
	if err := checkUnchanged(target, original); err != nil {
		return err
	}
	if err := pending.CloseAtomicallyReplace(); err != nil {
		return err
	}
	// The save has happened, even where a folder cannot be flushed.
	_ = folder.Sync()
	return nil
}

// takeTurn makes two of our own saves take turns, until the file is closed. It
// does not wait for ever, since any reader can hold the lock. Editors do not heed
// it, and some shares have none, so the comparison comes as late as it can.
func takeTurn(file *os.File) {
	deadline := time.Now().Add(5 * time.Second)
	for errors.Is(unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) && time.Now().Before(deadline) {
		time.Sleep(10 * time.Millisecond)
	}
}

// checkUnchanged opens the file for writing, since a rename alone would
// replace one that is read-only.
func checkUnchanged(path string, original []byte) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	current, err := io.ReadAll(io.LimitReader(file, int64(len(original))+1))
	if err == nil && !bytes.Equal(current, original) {
		return ErrChanged
	}
	return err
}

const accessList = "system.posix_acl_access"

// copyAccess makes sure that whoever could edit the old file can edit the new.
// It changes only what differs, since shares and sandboxes may refuse the calls.
func copyAccess(path string, to *os.File) error {
	var want, have unix.Stat_t
	if err := unix.Stat(path, &want); err != nil {
		return err
	}
	if err := unix.Fstat(int(to.Fd()), &have); err != nil {
		return err
	}
	mode := fs.FileMode(want.Mode).Perm()
	if have.Uid == 0 && want.Uid != 0 {
		// Root without the right to give files away becomes the owner, as anyone else does.
		_ = to.Chown(int(want.Uid), -1)
	}
	if groupMatters := mode>>3&7 != mode&7; have.Gid != want.Gid && to.Chown(-1, int(want.Gid)) != nil && groupMatters {
		return fmt.Errorf("saving would take the file from its group %d; add this user to the group", want.Gid)
	}
	list := make([]byte, 4096)
	if n, err := unix.Getxattr(path, accessList, list); err == nil {
		return unix.Fsetxattr(int(to.Fd()), accessList, list[:n], 0)
	}
	if fs.FileMode(have.Mode).Perm() == mode {
		return nil
	}
	return to.Chmod(mode)
}
