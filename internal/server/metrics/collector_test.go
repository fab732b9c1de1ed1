package metrics

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

type fixed struct{ snapshot *daemon.Snapshot }

func (f *fixed) Snapshot() *daemon.Snapshot { return f.snapshot }

// busySite gives every family a sample, and no two figures the same value.
func busySite() *daemon.Snapshot {
	on := func(dBm float64) *layout.Setting { return &layout.Setting{On: true, PowerDBm: dBm} }
	score := func(coverage, interferenceDBm float64) *daemon.Score {
		f := report.Figures{
			CoChannel:  &report.Power{MW: 1e-4},
			ThinPoints: 11, Points: 1000, ReachablePoints: 940, RequiredPoints: 940, CoverageRatio: coverage,
			InterferenceDBm: &interferenceDBm, FullPowerInterferenceDBm: new(-20.0), InterferenceRatio: new(0.1),
			Zones: []report.Zone{
				{Name: "route", Critical: true, Points: 30, ThinPoints: 3, ReachablePoints: 29, CoveredPoints: 20},
				{Name: "route", Critical: true, Points: 10, ReachablePoints: 10, CoveredPoints: 10},
				{Name: "route", Points: 8, ReachablePoints: 8, CoveredPoints: 4},
				{Name: "zone 4", Points: 5, ReachablePoints: 5, CoveredPoints: 5},
				{Name: "under a rack", CoverageRatio: 1},
			},
		}
		f.Bands = map[layout.Band]report.Figures{
			"2.4": {Points: 500, RequiredPoints: 450, CoverageRatio: 0.92, CoverageTarget: 0.91, Zones: f.Zones[:1]},
			"5": {
				Points: 500, RequiredPoints: 490, CoverageRatio: 0.88, CoverageTarget: 0.99, Zones: f.Zones[1:],
				InterferenceDBm: new(-31.0), CoChannel: &report.Power{MW: 1e-5},
			},
		}
		return &daemon.Score{Figures: f}
	}
	l := &layout.Layout{}
	l.Coverage.Target = 0.95
	return &daemon.Snapshot{
		Floor: &rollout.Floor{Layout: l},
		Status: daemon.Status{
			Version: "1.2.3", Mode: config.ModeApprove, Ready: true, Paused: true, Contested: true, OnReserve: true, StorageError: "disk full",
			Layout:   daemon.LayoutStatus{Name: `Hall "Süd"`, Checksum: "c0ffee", Loaded: time.UnixMilli(1000_500), Error: "line 3", Stale: true},
			Observed: score(0.9, -30),
			Planned:  score(0.94, -33),
			Progress: &rollout.Progress{},
			Waiting:  &rollout.Waiting{Reason: rollout.ReasonPaused, Since: time.Unix(2000, 0)},
			APs: []rollout.AP{
				{Name: "at-zero", State: rollout.StateOK, Up: new(true), Observed: on(0), Planned: on(0), InSync: new(true), Restarting: true},
				{Name: "off", State: rollout.StateRefusing, Up: new(true), Observed: &layout.Setting{}, Planned: on(7), InSync: new(false), Refusing: true, Bridge: true},
				{Name: "down", State: rollout.StateDown, Up: new(false), Planned: &layout.Setting{}},
				{Name: "no-device", State: rollout.StateUnmanaged},
			},
		},
		Work: daemon.Work{
			Operations: map[daemon.Operation]uint64{{Kind: "read", Result: "ok"}: 12, {Kind: "write", Result: "refused"}: 2},
			Restarts:   7, DarkM2Seconds: 120.5,
			Plans:    map[history.Cause]uint64{history.CauseLayout: 3},
			Searches: daemon.Histogram{Count: 3, SumSeconds: 4.5, Buckets: map[float64]uint64{1: 2, 10: 3}},
		},
	}
}

// scrape returns the lines of /metrics that are samples.
func scrape(t *testing.T, handler http.Handler) []string {
	t.Helper()
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	if response.Code != http.StatusOK {
		t.Fatalf("status %d: %s", response.Code, response.Body)
	}
	text := strings.ReplaceAll(strings.TrimSpace(response.Body.String()), runtime.Version(), "go")
	return slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return line[0] == '#' })
}

func matching(lines []string, pattern string) []string {
	matches := regexp.MustCompile(pattern).MatchString
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !matches(line) })
}

// Dashboards rely on the lines of these files. Add to them; change none.
func TestSamples(t *testing.T) {
	for file, snapshot := range map[string]*daemon.Snapshot{
		"testdata/busy.prom":     busySite(),
		"testdata/starting.prom": {Status: daemon.Status{Version: "1.2.3", Mode: config.ModeObserve}},
	} {
		want, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(matching(scrape(t, Handler(&fixed{snapshot})), "^tpcd_"), "\n") + "\n"
		if got != string(want) {
			t.Errorf("the samples differ from %s:\n%s", file, got)
		}
	}
}

func TestUnknownFiguresHaveNoSample(t *testing.T) {
	site := busySite()
	site.Observed = nil
	site.Planned.InterferenceDBm, site.Planned.FullPowerInterferenceDBm, site.Planned.Bands = nil, nil, nil
	got := matching(scrape(t, Handler(&fixed{site})), `^tpcd_\w*(coverage|interference|uncovered|unreachable_points )`)
	want := []string{
		"tpcd_coverage_required_ratio 0.94", "tpcd_coverage_target_ratio 0.95",
		"tpcd_planned_coverage_ratio 0.94", "tpcd_unreachable_points 60",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSeriesLeaveWithTheirAP(t *testing.T) {
	source := &fixed{busySite()}
	handler := Handler(source)
	if got := matching(scrape(t, handler), `ap="at-zero"`); len(got) == 0 {
		t.Fatal("the AP has no series to begin with")
	}
	source.snapshot.APs = source.snapshot.APs[1:]
	if got := matching(scrape(t, handler), `ap="at-zero"`); len(got) > 0 {
		t.Errorf("left behind: %q", got)
	}
}

func TestBadLabelCostsOnlyItsOwnSample(t *testing.T) {
	site := busySite()
	site.Layout.Name = "\xff"
	got := matching(scrape(t, Handler(&fixed{site})), `^(tpcd_layout_info|tpcd_coverage_ratio|go_goroutines|process_open_fds)`)
	if len(got) != 3 {
		t.Errorf("got %q, want all but tpcd_layout_info", got)
	}
}

func TestNamesFollowTheConventions(t *testing.T) {
	problems, err := testutil.CollectAndLint(newCollector(&fixed{busySite()}))
	if err != nil || len(problems) > 0 {
		t.Errorf("problems %v, error %v", problems, err)
	}
}

func TestReferenceListsEveryMetric(t *testing.T) {
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(newCollector(&fixed{busySite()}))
	gathered, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	types := map[string]string{}
	for _, f := range gathered {
		types[f.GetName()] = strings.ToLower(f.GetType().String())
	}

	page, err := os.ReadFile("../../../docs/monitoring.md")
	if err != nil {
		t.Fatal(err)
	}
	documented := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(tpcd_[^`]+)` \\| (\\w+) \\|").FindAllStringSubmatch(string(page), -1) {
		documented[row[1]] = row[2]
	}
	for _, f := range families() {
		series := f.name
		if len(f.labels) > 0 {
			series += "{" + strings.Join(f.labels, ",") + "}"
		}
		if kind, ok := documented[series]; !ok || kind != types[f.name] {
			t.Errorf("docs/monitoring.md needs the row | `%s` | %s |", series, types[f.name])
		}
		delete(documented, series)
	}
	if len(documented) > 0 {
		t.Errorf("docs/monitoring.md lists metrics that do not exist: %q", slices.Sorted(maps.Keys(documented)))
	}
}

func TestAnEditThatWaitsHidesNothingOfTheLayoutInControl(t *testing.T) {
	want, edited := scrape(t, Handler(&fixed{busySite()})), busySite()
	edited.InControl = &daemon.InControl{Observed: edited.Observed, Planned: edited.Planned, APs: edited.APs, Floor: edited.Floor}
	edited.Floor, edited.APs, edited.Observed, edited.Planned = &rollout.Floor{Layout: &layout.Layout{}}, edited.APs[:1], &daemon.Score{}, nil
	got := scrape(t, Handler(&fixed{edited}))
	for _, sample := range want {
		if strings.HasPrefix(sample, "tpcd_") && !slices.Contains(got, sample) {
			t.Errorf("%s is gone", sample)
		}
	}
}
