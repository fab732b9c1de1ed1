package textfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "layout.toml")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func TestReadIsBounded(t *testing.T) {
	path := oldFile(t)
	if data, err := Read(path, 3); string(data) != "old" {
		t.Errorf("got %q, %v", data, err)
	}
	for _, path := range []string{path, "/dev/zero"} {
		if _, err := Read(path, 2); err == nil || !strings.HasPrefix(err.Error(), path+": the file is larger") {
			t.Errorf("got %v", err)
		}
	}
	if _, err := Read(path+"x", 3); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestReplaceKeepsLinkModeAndGroup(t *testing.T) {
	path, link := oldFile(t), filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(path, link))
	must(t, os.Chmod(path, 0o664))
	if os.Geteuid() == 0 {
		must(t, os.Chown(path, 1234, 5678))
	}
	access := func() string {
		info, err := os.Stat(path)
		must(t, err)
		owner := info.Sys().(*syscall.Stat_t)
		return fmt.Sprint(info.Mode(), owner.Uid, owner.Gid)
	}
	before := access()
	must(t, Replace(link, []byte("old"), []byte("new")))
	if data, _ := os.ReadFile(path); string(data) != "new" || access() != before {
		t.Errorf("got %q with %s, want %s", data, access(), before)
	}
	if target, _ := os.Readlink(link); target != path {
		t.Error("the link was replaced")
	}
}

func TestReplaceKeepsAnAccessList(t *testing.T) {
	// The kernel's form of: owner rw, user 1234 rw, group r, mask rw, others nothing.
	const list = "\x02\x00\x00\x00" + "\x01\x00\x06\x00\xff\xff\xff\xff" + "\x02\x00\x06\x00\xd2\x04\x00\x00" +
		"\x04\x00\x04\x00\xff\xff\xff\xff" + "\x10\x00\x06\x00\xff\xff\xff\xff" + "\x20\x00\x00\x00\xff\xff\xff\xff"
	path := oldFile(t)
	if err := unix.Setxattr(path, accessList, []byte(list), 0); err != nil {
		t.Skipf("this file system has no access lists: %v", err)
	}
	must(t, Replace(path, []byte("old"), []byte("new")))
	got := make([]byte, len(list))
	if _, err := unix.Getxattr(path, accessList, got); string(got) != list {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestOneOfManySavesWinsAndNoneLeavesAFile(t *testing.T) {
	path := oldFile(t)
	var saved atomic.Int32
	var saves sync.WaitGroup
	for i := range 8 {
		saves.Go(func() {
			if err := Replace(path, []byte("old"), fmt.Append(nil, "old", i)); err == nil {
				saved.Add(1)
			} else if !errors.Is(err, ErrChanged) {
				t.Error(err)
			}
		})
	}
	saves.Wait()
	if files, _ := os.ReadDir(filepath.Dir(path)); saved.Load() != 1 || len(files) != 1 {
		t.Errorf("%d saves won, and left %v", saved.Load(), files)
	}
}

func TestReplaceLeavesAReadOnlyFile(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write any file")
	}
	path := oldFile(t)
	must(t, os.Chmod(path, 0o444))
	if err := Replace(path, []byte("old"), []byte("new")); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v", err)
	}
}

// Linux removes the target of a rename that an SMB server refuses, and may then fail again.
func TestAFailedRenameNeverCostsTheOnlyCopy(t *testing.T) {
	for name, test := range map[string]struct {
		swap func(from, to string) error
		want string
	}{
		"refused":        {func(string, string) error { return unix.EACCES }, "old"},
		"target removed": {func(_, to string) error { return errors.Join(os.Remove(to), unix.EACCES) }, "new"},
		"second step":    {func(from, to string) error { return errors.Join(os.Remove(from), renameInTwoSteps(from, to)) }, "old"},
	} {
		path := oldFile(t)
		fresh, err := writeBeside(path, []byte("new"))
		must(t, err)
		err = install(fresh, path, []byte("old"), test.swap)
		left, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*"))
		if len(left) != 1 || err == nil {
			t.Fatalf("%s: left %q; %v", name, left, err)
		}
		if data, _ := os.ReadFile(left[0]); string(data) != test.want || left[0] != path && !strings.Contains(err.Error(), left[0]) {
			t.Errorf("%s: %s holds %q; %v", name, left[0], data, err)
		}
	}
}

func TestRenameInTwoStepsLeavesOneFile(t *testing.T) {
	path := oldFile(t)
	fresh, err := writeBeside(path, []byte("new"))
	must(t, errors.Join(err, renameInTwoSteps(fresh, path)))
	files, _ := os.ReadDir(filepath.Dir(path))
	if data, _ := os.ReadFile(path); string(data) != "new" || len(files) != 1 {
		t.Errorf("got %q in %v", data, files)
	}
}
