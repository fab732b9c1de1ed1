package testfloor

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
)

// Published returns the path of a real survey, map or floor plan. Others publish
// these files, so they are not part of the project: docs/import.md and
// docs/calibration.md name their sources. A missing file fails the test if
// TPCD_TEST_DATA names their folder, and skips it otherwise.
func Published(tb testing.TB, name string) string {
	tb.Helper()
	folder := os.Getenv("TPCD_TEST_DATA")
	path := filepath.Join(cmp.Or(folder, Path("..", "..", "shared", "data")), name)
	if _, err := os.Stat(path); err != nil {
		if folder != "" {
			tb.Fatalf("TPCD_TEST_DATA lacks a published file: %v", err)
		}
		tb.Skipf("needs the published file %s; TPCD_TEST_DATA names the folder that holds it", name)
	}
	return path
}
