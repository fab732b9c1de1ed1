package testfloor

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
)

// Published returns the path of a real survey, map or floor plan, and skips the
// test if it is not there. Others publish these files, so they are not part of
// the project: docs/import.md and docs/calibration.md name their sources.
func Published(tb testing.TB, name string) string {
	tb.Helper()
	path := filepath.Join(cmp.Or(os.Getenv("TPCD_TEST_DATA"), Path("..", "..", "shared", "data")), name)
	if _, err := os.Stat(path); err != nil {
		tb.Skipf("needs the published file %s; TPCD_TEST_DATA names the folder that holds it", name)
	}
	return path
}
