package layout

import (
	"path/filepath"
	"testing"
)

func TestSharedLayoutsLoad(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/layouts/*.toml")
	for _, path := range paths {
		if l, err := Load(path); err != nil || len(l.APs) == 0 {
			t.Errorf("%s: %v", path, err)
		}
	}
}
