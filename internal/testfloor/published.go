package testfloor

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"
)

// Published returns the path of a real survey, map or floor plan. Others publish
// these files, so they are not part of the project. A missing file fails the
// test if TPCD_TEST_DATA names their folder, and skips it otherwise.
//
//	ekahau/building.esx, small.esx  TheWlan/Ekahau-Python-Scripts, © Haydn Andrews, MIT
//	antennas/anonymous.msi          mrdvt92/perl-RF-Antenna-Planet-MSI-Format, MIT
//	antennas/B800A065-18-4E.pln     Strang00/python_antenna_pattern, Apache-2.0
//	nav2-depot/                     ros-navigation/navigation2, Apache-2.0
//	wepa-warehouse/floor.csv        malerinc/slapstack, © 2021 Alexandru Rinciog, MIT
//	lecture-theatre/, uji-library/  see docs/calibration.md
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
