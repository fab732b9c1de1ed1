package printout

import (
	"fmt"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func written(t *testing.T, l *layout.Layout, settings []layout.Setting, phrases ...string) string {
	t.Helper()
	var text strings.Builder
	if err := (Report{Tables: testfloor.Tables(t, l), Settings: settings, Path: "/site/layout.toml"}).Write(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	for _, phrase := range phrases {
		if !strings.Contains(text.String(), phrase) {
			t.Errorf("the report lacks %q", phrase)
		}
	}
	return text.String()
}

func TestAReportHasTheReferenceFiguresAndOnlyText(t *testing.T) {
	t.Parallel()
	const markup = `<script>alert("x")</script>`
	l, best := testfloor.Load(t, "hall-rack").Clone(), testfloor.LoadReference(t, "hall-rack.best")
	l.Name, l.APs[0].Name, l.Obstacles[0].Name = markup, markup, markup
	l.Zones = []layout.Zone{{Name: "dock" + markup, Shape: layout.Shape{X: 20, Y: 15, Width: 30, Depth: 9}, Critical: true}}
	text := written(t, l, best.Settings(),
		"91% less interference", fmt.Sprintf("%d of %d points", best.Reachable, best.Points), "A critical zone has a hole: dock&lt;script&gt;",
		"No power closes all of it", "<td>39.87 dB</td>", "<td>9</td><td>7.37 dB</td>", "every spot covered")
	if strings.Contains(text, "<script") || strings.Contains(text, "/site") {
		t.Error("a name became markup, or the report tells the folder")
	}
}

func TestAReportHasEachBandAndEveryAP(t *testing.T) {
	t.Parallel()
	l := testfloor.Load(t, "highbay").Clone()
	l.Area.Grid = 4
	text := written(t, l, l.FullPower(), "Result at 2.4 GHz", "Result at 5 GHz", "<td>39.87 dB</td><td>46.93 dB</td>", "<td>7.37 dB</td><td>10.5 dB</td>", "87°, 10°")
	for _, ap := range l.APs {
		if !strings.Contains(text, ">"+ap.Name+"</th>") {
			t.Errorf("the table lacks %s", ap.Name)
		}
	}
}
