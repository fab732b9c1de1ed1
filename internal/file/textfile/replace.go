package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/moby/sys/mountinfo"
	"golang.org/x/sys/unix"
)

// ErrChanged means that a save would have overwritten somebody else's.
var ErrChanged = errors.New("the file has changed since it was read, so nothing was saved; load it again and repeat the edit")

// Replace puts data in the place of a file that still holds original. The file
// keeps its group and permissions, and its owner where that is allowed. A symbolic
// link stays one. A reader sees the old content or the new, never a part, except
// of a file that is mounted by itself. On an SMB share it may briefly see none.
func Replace(path string, original, data []byte) error {
	if err := replace(path, original, data); err != nil {
		return withPath(path, err)
	}
	return nil
}

func replace(path string, original, data []byte) error {
	target, err := filepath.EvalSymlinks(path)
	if err == nil {
		target, err = filepath.Abs(target)
	}
	if err != nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(target))
	if err != nil {
		return err
	}
	defer folder.Close()
	takeTurn(folder)

	if mounted, _ := mountinfo.Mounted(target); mounted {
		return overwrite(target, original, data)
	}
	fresh, err := writeBeside(target, data)
	if err != nil {
		return err
	}
	if err := checkUnchanged(target, original); err != nil {
		_ = os.Remove(fresh)
		return err
	}
	swap := os.Rename
	if isSMB(folder) {
		swap = renameInTwoSteps
	}
	if err := install(fresh, target, original, swap); err != nil {
		return err
	}
	// The save has happened, even where a folder cannot be flushed.
	_ = folder.Sync()
	return nil
}

// writeBeside returns the path of a new file with data and the access of target.
func writeBeside(target string, data []byte) (string, error) {
	file, err := os.CreateTemp(filepath.Dir(target), "."+filepath.Base(target)+".")
	if err != nil {
		return "", fmt.Errorf("cannot write in its folder, which a safe save needs: %w", cause(err))
	}
	if err = copyAccess(target, file); err != nil {
		file.Close()
	} else {
		err = writeAndClose(file, data)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return file.Name(), err
}

func writeAndClose(file *os.File, data []byte) error {
	_, err := file.Write(data)
	return cmp.Or(err, file.Sync(), file.Close())
}

// install swaps fresh in. A rename that fails may yet have removed its target, so
// fresh goes only if the old file is seen to be whole.
func install(fresh, target string, original []byte, swap func(from, to string) error) error {
	err := swap(fresh, target)
	if err == nil {
		return nil
	}
	if checkUnchanged(target, original) != nil {
		return fmt.Errorf("saving was interrupted (%w); the new version is in %s, so rename that", cause(err), fresh)
	}
	_ = os.Remove(fresh)
	return fmt.Errorf("cannot replace it (%w), so it is unchanged; close it in other programs, and try again", cause(err))
}

// renameInTwoSteps deletes nothing until from is in its place. SMB cannot rename
// over a file that anyone has open, as a polling daemon has. Linux then deletes the
// target and tries again, which fails too while the name is still taken.
func renameInTwoSteps(from, to string) error {
	aside := from + ".old"
	if err := os.Rename(to, aside); err != nil {
		return err
	}
	if err := os.Rename(from, to); err != nil {
		_ = os.Rename(aside, to)
		return err
	}
	_ = os.Remove(aside)
	return nil
}

func isSMB(file *os.File) bool {
	const cifsMagic, smb2Magic = 0xff534d42, 0xfe534d42
	var system unix.Statfs_t
	return unix.Fstatfs(int(file.Fd()), &system) == nil && (uint32(system.Type) == cifsMagic || uint32(system.Type) == smb2Magic)
}

// takeTurn makes two of our own saves take turns, until the folder is closed. A
// lock on the file itself would keep a share from reading or replacing it. It does
// not wait for ever, since any reader can hold the lock. Editors and other hosts do
// not heed it, so the comparison comes as late as it can.
func takeTurn(folder *os.File) {
	deadline := time.Now().Add(5 * time.Second)
	for errors.Is(unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB), unix.EWOULDBLOCK) && time.Now().Before(deadline) {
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
