package report

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func mustReport(t *testing.T, l *layout.Layout, settings []layout.Setting) *Plan {
	t.Helper()
	plan, err := New(t.Context(), testfloor.Tables(t, l), settings)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.json")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAPlanReadsBackAsWritten(t *testing.T) {
	l, want := testfloor.Load(t, "assembly"), testfloor.LoadReference(t, "assembly.given").Settings()
	data, err := json.Marshal(mustReport(t, l, want))
	if err != nil {
		t.Fatal(err)
	}
	// As PowerShell's > leaves it: a byte-order mark first.
	if got, err := ReadSettings(save(t, "\ufeff"+string(data)), l); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestNoInterferenceIsNull(t *testing.T) {
	l := testfloor.Load(t, "hall-empty")
	l.APs = l.APs[:1]
	plan := mustReport(t, l, l.FullPower())
	plan.LowerBound = &Power{}
	data, err := json.Marshal(plan)
	if err != nil {
		t.Fatal(err)
	}
	for _, field := range []string{"interference_dbm", "full_power_interference_dbm", "interference_ratio", "lower_bound_dbm"} {
		if !strings.Contains(string(data), `"`+field+`":null`) {
			t.Errorf("%s is not null in %s", field, data)
		}
	}
}

func TestBadPlanFilesNameTheCause(t *testing.T) {
	l := testfloor.Load(t, "hall-empty")
	l.APs = l.APs[:1]
	for content, want := range map[string]string{
		``:                          "plan.json:1: not JSON",
		"{\n\"aps\": [,]}":          "plan.json:2: not JSON",
		`[]`:                        `no "aps" list`,
		`{"ap": []}`:                `no "aps" list`,
		`{"aps": []}`:               `no setting for the layout's AP "ap-1"`,
		`{"aps": [{"on": false}]}`:  `"name" is missing`,
		`{"aps": [{"name": "ap"}]}`: `entry 1 of aps ("ap"): "on" is missing`,

		`{"aps": [{"name": "ap-1", "on": "yes"}]}`:                                `plan.json:1: aps.on cannot be a JSON string`,
		`{"aps": [{"name": "ap-1", "on": true, "power_dbm": null}]}`:              `needs a "power_dbm"`,
		`{"aps": [{"name": "ap-1", "on": true, "power_dbm": 100}]}`:               `power_dbm = 100`,
		`{"aps": [{"name": "ap-1", "on": false}, {"name": "ap-1", "on": false}]}`: `listed twice`,
		`{"aps": [{"name": "ap-1", "on": false}, {"name": "ap-9", "on": false}]}`: `the layout has no AP "ap-9"`,
	} {
		if _, err := ReadSettings(save(t, content), l); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}

func TestWarningsSayWhatNoSettingCanGive(t *testing.T) {
	behindTheRack := layout.Shape{X: 20, Y: 22, Width: 30, Depth: 2}
	for _, c := range []struct {
		change func(*layout.Layout)
		want   []string
	}{
		{func(*layout.Layout) {}, []string{"the target of 100% cannot be met: 18 points"}},
		{func(l *layout.Layout) { l.Coverage.Target = 0.9 }, nil},
		{func(l *layout.Layout) { l.Coverage = layout.Coverage{Target: 0.9, Redundancy: 2} }, []string{"redundancy is lower than required"}},
		{func(l *layout.Layout) {
			l.Coverage.Target, l.Zones = 0.9, []layout.Zone{{Name: "lane", Shape: behindTheRack, Critical: true}}
		}, []string{`critical zone "lane" has 18 points`}},
	} {
		l := testfloor.Load(t, "hall-rack")
		c.change(l)
		if got := mustReport(t, l, l.FullPower()).Warnings(); !slices.EqualFunc(got, c.want, strings.HasPrefix) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestPercentNeverRoundsAHoleAway(t *testing.T) {
	for ratio, want := range map[float64]string{1: "100%", 0.999999: "99.99%", 0.95: "95%", 0.57: "57%", 0: "0%"} {
		if got := Percent(ratio); got != want {
			t.Errorf("Percent(%v) = %s, want %s", ratio, got, want)
		}
	}
}

func TestAPlanThatKeepsFewAPsOnIsWarnedOf(t *testing.T) {
	l := testfloor.Load(t, "warehouse-racks")
	settings := make([]layout.Setting, len(l.APs))
	copy(settings, l.FullPower()[:9])
	if got := Crowding(testfloor.Tables(t, l), settings); len(got) != 1 || !strings.HasPrefix(got[0], "the plan keeps only 9 of 75 APs on, ") {
		t.Errorf("got %q", got)
	}
	if got := Crowding(testfloor.Tables(t, l), testfloor.LoadReference(t, "warehouse-racks.best").Settings()); got != nil {
		t.Errorf("the best plan got %q", got)
	}
}

func TestAStatusGivesWhatWasReadAndNotWhatIsPlanned(t *testing.T) {
	l := testfloor.Load(t, "hall-empty")
	l.APs = l.APs[:2]
	const unread = `{"name": "ap-2", "state": "down", "observed": null, "planned": {"on": true, "power_dbm": 1}}`
	source, err := ParseSource("s", []byte(`{"aps": [{"name": "ap-1", "state": "out_of_sync", "observed": {"on": true, "power_dbm": 20},
		"planned": {"on": false}}, `+unread+`]}`))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := source.Settings(l); err != nil || !slices.Equal(got, []layout.Setting{{On: true, PowerDBm: 20}, {}}) || !slices.Equal(source.Unread, []string{"ap-2"}) {
		t.Errorf("got %v, %v; unread: %v", got, err, source.Unread)
	}
	const otherBand = `{"name": "ap-2", "state": "other_band", "observed": {"on": true, "power_dbm": 20}}`
	for _, only := range []string{unread, otherBand} {
		if _, err := ParseSource("s", []byte(`{"aps": [`+only+`]}`)); err == nil || !strings.Contains(err.Error(), "read none of the APs") {
			t.Errorf("%s: got %v", only, err)
		}
	}
}

func TestAHoleSaysHowMuchOfItNoPowerCloses(t *testing.T) {
	l := testfloor.Load(t, "hall-rack")
	for want, settings := range map[string][]layout.Setting{
		"; no power closes it": l.FullPower(), "; other settings can close all but 18 of its": make([]layout.Setting, len(l.APs)),
	} {
		if got := mustReport(t, l, settings).Holes[0].String(); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSavingIsNeverOverstated(t *testing.T) {
	for ratio, want := range map[float64]string{0.00001: "99.9% less", 0.25: "75.0% less", 1: "the same", 2: "100.0% more"} {
		if got := Saving(&ratio); !strings.HasPrefix(got, want) {
			t.Errorf("Saving(%v) = %s, want %s", ratio, got, want)
		}
	}
}
