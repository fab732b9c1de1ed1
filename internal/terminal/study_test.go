package terminal

import (
	"strings"
	"testing"

	"tpcd/internal/design/study"
)

func TestAStudyIsATableWithItsNotes(t *testing.T) {
	row := func(name, level, share string) study.Row {
		return study.Row{{Heading: "AP", Shown: name}, {Heading: "level", Shown: level}, {Heading: "share", Shown: share}}
	}
	result := &study.Result{Layout: "Hall", Notes: []string{"Note."}, Rows: []study.Row{row("=a", "-36.93 dBm", "99.99%"), row("b", "none", "none")}}
	const want = "Hall\n\nAP  LEVEL       SHARE\n=a  -36.93 dBm  99.99%\nb   none        none\n\nNote.\n"
	var got strings.Builder
	if err := WriteStudy(&got, result); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, &got, want)
	}
}
