package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain lets tests run this binary as "tpcd".
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tpcd": main})
}

// TestScripts runs the sessions in testdata/script as a user would type them.
func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Condition: func(name string) (bool, error) {
			if name != "installed" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			_, err := os.Stat(defaultConfigPath)
			return !errors.Is(err, fs.ErrNotExist), nil
		},
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("LAYOUTS", filepath.Join(root, "testdata/layouts"))
			env.Setenv("EXPECTED", filepath.Join(root, "testdata/expected"))
			// The race detector otherwise waits a second whenever a process ends.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
	})
}
