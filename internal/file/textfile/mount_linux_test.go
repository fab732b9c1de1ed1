package textfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func mount(t *testing.T, source, target string, flags uintptr, options string) {
	if err := unix.Mount(source, target, "tmpfs", flags, options); err != nil {
		t.Skipf("cannot mount: %v", err)
	}
	t.Cleanup(func() { must(t, unix.Unmount(target, unix.MNT_DETACH)) })
}

func TestReplaceAFileThatIsMountedByItself(t *testing.T) {
	small, path := t.TempDir(), oldFile(t)
	mount(t, "tmpfs", small, 0, "size=64k")
	source := filepath.Join(small, "layout.toml")
	must(t, os.WriteFile(source, []byte("old"), 0o600))
	mount(t, source, path, unix.MS_BIND, "")

	for _, save := range []struct {
		original, data, want string
		err                  error
	}{
		{"old", "longer", "longer", nil},
		{"old", "stale", "longer", ErrChanged},
		{"longer", strings.Repeat("x", 1<<20), "longer", unix.ENOSPC},
		{"longer", "new", "new", nil},
	} {
		err := Replace(path, []byte(save.original), []byte(save.data))
		files, _ := os.ReadDir(filepath.Dir(path))
		if data, _ := os.ReadFile(source); !errors.Is(err, save.err) || string(data) != save.want || len(files) != 1 {
			t.Errorf("saving %.9q: got %.9q in %v; %v", save.data, data, files, err)
		}
	}
}

// TestReplaceOnAShare needs a folder on a mounted share, which CI does not have.
func TestReplaceOnAShare(t *testing.T) {
	share := os.Getenv("TPCD_TEST_SHARE")
	if share == "" {
		t.Skip("TPCD_TEST_SHARE names no folder")
	}
	path := filepath.Join(share, t.Name())
	must(t, os.WriteFile(path, nil, 0o600))
	defer os.Remove(path)
	for i := range 20 {
		reader, err := os.Open(path)
		must(t, err)
		if i%2 == 0 {
			reader.Close()
		}
		old := strings.Repeat("x", i)
		must(t, Replace(path, []byte(old), []byte(old+"x")))
		reader.Close()
		if data, err := os.ReadFile(path); string(data) != old+"x" {
			t.Fatalf("save %d: got %q, %v", i, data, err)
		}
	}
}
