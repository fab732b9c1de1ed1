package terminal

import (
	"fmt"
	"strings"
	"testing"
)

func TestHintsKeepTheConfiguration(t *testing.T) {
	var got strings.Builder
	fmt.Fprint(KeepConfig(&got, "my site/tpcd.toml"), "tpcd approve 3; tpcd trust --config x; tpcd plan l.toml; tpcd runs")
	if want := "tpcd approve 3 --config 'my site/tpcd.toml'; tpcd trust --config x; tpcd plan l.toml; tpcd runs"; got.String() != want {
		t.Errorf("got %s, want %s", &got, want)
	}
}
