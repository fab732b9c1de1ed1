package layout

import (
	"os"
	"testing"
)

// site is the least that a layout has.
const site = `[area]
width = 100
depth = 24
grid = 1
[propagation]
pl0_db = 39.87
exponent = 1.78
shadowing_margin_db = 7
fading_margin_db = 5
interference_margin_db = 0
[client]
height = 1.4
gain_db = 2.15
threshold_dbm = -68
[coverage]
target = 1
redundancy = 1
[ap_defaults]
height = 2
gain_db = 3
min_power_dbm = -5
max_power_dbm = 7
power_step_db = 1
`

const hall = site + "[[ap]]\nname = \"ap-1\"\nx = 14\ny = 5\n"

func mustParse(t testing.TB, text string) *Layout {
	t.Helper()
	l, err := Parse("layout.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}
