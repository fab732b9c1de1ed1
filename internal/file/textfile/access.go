package textfile

import (
	"fmt"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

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
		return errGroup(int(want.Gid))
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

func errGroup(group int) error {
	remedy := "add this user to the group"
	if groups, _ := os.Getgroups(); os.Geteuid() == 0 || slices.Contains(groups, group) {
		remedy = "a sandbox or the file system forbids setting it, so give the folder that group and the setgid bit"
	}
	return fmt.Errorf("after saving, the file would no longer belong to its group %d; %s", group, remedy)
}
