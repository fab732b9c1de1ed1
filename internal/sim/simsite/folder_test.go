package simsite

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestAnEditedConfigurationOfTheFirstReleaseStays(t *testing.T) {
	f, err := openFolder(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer f.close()
	path := filepath.Join(f.path, "tpcd.toml")
	err = errors.Join(
		f.write(map[string]string{"tpcd.toml": "mode = 1\n"}),
		os.WriteFile(path, []byte("mode = 2\n"), 0o600),
		f.write(map[string]string{"tpcd.toml": "mode = 1\nrestart_time = \"0s\"\n"}))
	if text, _ := os.ReadFile(path); err != nil || string(text) != "mode = 2\n" {
		t.Errorf("got %q, %v", text, err)
	}
}
