package web

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"image/png"
	"maps"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report/heatmap"
	"tpcd/internal/testfloor"
)

func TestTheManualListsEveryRouteAndField(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true})
	manual := readFile(t, "../../../docs/api.md")
	var documented, served []string
	for _, row := range regexp.MustCompile("(?m)^\\| `([A-Z]+ /.*?)` \\| (\\w+) \\|").FindAllStringSubmatch(manual, -1) {
		documented = append(documented, row[1]+" for "+row[2])
	}
	for _, route := range s.server.routes() {
		served = append(served, fmt.Sprint(strings.TrimSuffix(route.pattern, "{$}"), " for ", route.audience))
	}
	if !slices.Equal(documented, served) {
		t.Errorf("docs/api.md lists\n%s\nand the server has\n%s", strings.Join(documented, "\n"), strings.Join(served, "\n"))
	}

	replies := []reply{s.call("POST /api/v1/preview", s.edit(movedRack)), s.call("POST /api/v1/suggest", s.edit(movedRack))}
	for _, route := range []string{"reasons?plan=1", "session", "status", "history", "layout", "field", "spot?x=1&y=1"} {
		replies = append(replies, s.call("GET /api/v1/"+route, ""))
	}
	for _, r := range replies {
		for key := range maps.Keys(decoded[map[string]any](r)) {
			if !strings.Contains(manual, "`"+key+"`") {
				t.Errorf("docs/api.md does not explain %q of %s", key, r.request)
			}
		}
	}
}

func TestThePageComesWithItsPolicy(t *testing.T) {
	t.Parallel()
	s := start(t, setup{mode: config.ModeObserve})
	index := s.call("GET /", "").is(http.StatusOK, "<canvas")
	if policy := index.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") ||
		!strings.Contains(policy, "require-trusted-types-for 'script'") {
		t.Errorf("the policy is %q", policy)
	}
	s.call("GET /", "", header("If-None-Match", index.header.Get("ETag"))).is(http.StatusNotModified)
	if got := s.call("GET /page/js/main.js", "").is(http.StatusOK).header.Get("Content-Type"); got != "text/javascript; charset=utf-8" {
		t.Errorf("a script is sent as %q", got)
	}
	for _, path := range []string{"/page/js", "/page/", "/page/..%2fserver.go", "/other"} {
		s.call("GET "+path, "").is(http.StatusNotFound)
	}
}

// received is a raster as a client reads it.
type received struct {
	Columns, Rows    int
	Grid, Resolution float64
	Scale            struct{ Min float64 }
	Values, Holes    []byte
}

func TestMapsAndSpotsShowTheModelsValues(t *testing.T) {
	t.Parallel()
	s := start(t, setup{})
	// ap-3 sends 7 dBm from (72, 6), and the two antennas differ by 0.6 m in height.
	wantDBm := 7 + 3 + 2.15 - 12 - 39.87 - 17.8*math.Log10(math.Sqrt(12*12+4*4+0.6*0.6))

	field := decoded[received](s.call("GET /api/v1/field?view=full&layer=signal", ""))
	if got := field.Scale.Min + float64(field.Values[10*field.Columns+60])*field.Resolution; got > wantDBm || got < wantDBm-field.Resolution {
		t.Errorf("the field has %g dBm, want %g", got, wantDBm)
	}
	reference := testfloor.LoadReference(t, "hall-rack.best")
	if points := len(field.Values) - bytes.Count(field.Values, []byte{blankCell}); points != reference.Points {
		t.Errorf("the field has %d points, want %d", points, reference.Points)
	}
	if holes := bytes.Count(field.Holes, []byte{unreachableCell}); holes != reference.Points-reference.Reachable {
		t.Errorf("the field has %d unreachable points", holes)
	}

	open := decoded[spot](s.call("GET /api/v1/spot?view=full&x=60.2&y=9.9", ""))
	if open.Status != "covered" || open.X != 60 || len(open.Links) != 4 || open.Links[0].AP != "ap-3" || math.Abs(open.Links[0].RxDBm-wantDBm) > 1e-9 {
		t.Errorf("in the open: %+v", open)
	}
	if now := decoded[spot](s.call("GET /api/v1/spot?x=60&y=10", "")); *now.InterferenceDBm >= *open.InterferenceDBm {
		t.Errorf("now has %g dBm of interference, and full power %g", *now.InterferenceDBm, *open.InterferenceDBm)
	}
	s.call("GET /api/v1/spot?x=30&y=24", "").is(http.StatusOK, `"unreachable"`, `"obstacles":["rack-1"],"obstacle_loss_db":7.37`)
	s.call("GET /api/v1/spot?x=30&y=21", "").is(http.StatusOK, `"excluded"`, `"links":[]`)

	now, full := s.call("GET /api/v1/map.png", "").is(http.StatusOK), s.call("GET /api/v1/map.png?view=full", "").is(http.StatusOK)
	if size := must(png.DecodeConfig(bytes.NewReader(now.body)))(t); size.Width < 1000 || bytes.Equal(now.body, full.body) {
		t.Errorf("the picture is %d pixels wide, or the same at full power", size.Width)
	}
}

func TestThinningOutAFineGridKeepsItsHoles(t *testing.T) {
	l := &layout.Layout{Area: layout.Area{Width: 150, Depth: 100, Grid: 0.1}}
	cells := l.Area.Columns() * l.Area.Rows()
	m := heatmap.Map{Layout: l, Layer: heatmap.Layer{Scale: heatmap.SignalScale(l), Values: make([]float32, cells)}, Status: make([]radio.Status, cells)}
	m.Status[3*l.Area.Columns()+5] = radio.Uncovered
	r := newRaster("", m)
	if r.Columns != 751 || r.Rows != 501 || r.Grid != 0.2 || bytes.IndexByte(r.Holes, uncoveredCell) != r.Columns+2 {
		t.Errorf("%d × %d cells of %g m, with the hole at %d", r.Columns, r.Rows, r.Grid, bytes.IndexByte(r.Holes, uncoveredCell))
	}
}

func TestBadRequestsAreExplained(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true})
	for path, phrase := range map[string]string{
		"field?layer=heat": "choose one of signal", "map.png?view=later": "choose now", "history?limit=0": "from 1 to 200",
		"reasons?plan=x": "id of an entry", "report?view=later": "choose now", "spot?x=1": "must be numbers", "spot?x=NaN&y=1": "must be numbers",
	} {
		s.call("GET /api/v1/"+path, "").is(http.StatusBadRequest, phrase)
	}
	s.call("GET /api/v1/spot?x=-Inf&y=3", "").is(http.StatusNotFound, "off the floor")
	s.call("GET /api/v1/field?view=preview-old", "").is(http.StatusGone)
	s.call("POST /api/v1/approve", "").is(http.StatusConflict)
	s.call("POST /api/v1/demo/fail", `{"ap": "ap-9"}`).is(http.StatusBadRequest, "ap-9")

	before := s.file()
	for _, c := range []struct {
		body   string
		status int
		phrase string
	}{
		{"", 400, "checksum is missing"},
		{`{"checksum": `, 400, "not the JSON"},
		{s.edit(movedRack) + "{}", 400, "more than one"},
		{s.edit(`"client": {}`), 400, "unknown field"},
		{s.edit(`"aps": [{"index": 0, "to": {"name": "ap-1", "max_power_dbm": 30}}]`), 400, "unknown field"},
		{s.edit(`"aps": [{"to": {"name": "ap-1"}}]`), 422, "duplicate name"},
		{s.edit(`"aps": [{"to": {"name": "new", "like": "ap-9"}}]`), 400, "not in the layout"},
		{s.edit(`"aps": [{"to": {"name": "new", "antenna": "panel"}}]`), 422, "panel"},
		{s.edit(`"aps": [{"index": 0, "remove": true}, {"index": 1, "remove": true}, {"index": 2, "remove": true}, {"index": 3, "remove": true}]`), 409, "at least one AP"},
		{s.edit(`"area": {"width": 1e5, "depth": 1e5, "grid": 0.1}`), 422, "10 million"},
		{s.edit(`"background": {"file": "../secret.png", "width": 9}`), 422, "plain name"},
		{s.edit(`"background": {"path": "hall.png"}`), 400, "unknown field"},
		{s.edit(`"undo": 99`), 404, "no plan 99"},
		{s.edit(`"undo": 1`), 409, "not caused by an edit"},
		{s.edit(`"obstacles": [{"index": 0}]`), 400, "must have"},
		{s.edit(`"obstacles": [{"remove": true}]`), 400, "must have"},
		{s.edit(`"zones": [{"index": 0, "remove": true}]`), 400, "no index 0"},
		{s.edit(`"obstacles": [{"index": 0, "remove": true}, {"index": 0, "remove": true}]`), 400, "twice"},
		{s.edit(`"zones": [{"to": {"polygon": [[0, 0], [9, 0], [9]]}}]`), 400, "x and y"},
		{s.edit(`"zones": [{"to": {"name": "dock", "width": -1, "depth": 2}}]`), 422, `zone \"dock\"`},
		{s.edit(`"zones": [{"to": {"width": 1, "depth": 2, "redundancy": 0}}]`), 400, "null"},
		{s.edit(`"zones": [{"to": {"polygon": [[0, 0], [9, 9], [9, 0], [0, 9]]}}]`), 422, "polygon"},
		{s.edit(`"zones": [{"to": {"name": "` + strings.Repeat("x", maxRequestBytes) + `"}}]`), 413, "larger than 1 MiB"},
		{`{"checksum": "older", ` + movedRack + "}", 409, "has changed"},
	} {
		s.call("POST /api/v1/preview", c.body).is(c.status, c.phrase)
		s.call("PATCH /api/v1/layout", c.body).is(c.status, c.phrase)
	}
	if s.file() != before {
		t.Error("a bad edit was saved")
	}
}

func TestSavingChangesOnlyWhatWasEdited(t *testing.T) {
	t.Parallel()
	s := start(t, setup{webConfig: users(t)})
	before, radios := s.file(), s.radios()
	preview := decoded[struct {
		View    string
		Changes []history.Change
	}](s.call("POST /api/v1/preview", s.edit(movedRack), as("alice")))
	s.call("GET /api/v1/spot?x=20&y=11&view="+preview.View, "", as("alice")).is(http.StatusOK, "excluded")
	if len(preview.Changes) == 0 || s.file() != before || !slices.Equal(s.radios(), radios) {
		t.Fatalf("the preview has %d changes, or it touched the file or an AP", len(preview.Changes))
	}

	s.call("PATCH /api/v1/layout", s.edit(movedRack), as("alice")).is(http.StatusOK, `obstacle \"rack-1\" moved`)
	if got := s.file(); got != strings.Replace(before, "x = 24.0\ny = 20.0", "x = 16.0\ny = 10.0", 1) {
		t.Errorf("the file is now:\n%s", got)
	}
	s.settle()
	for _, change := range preview.Changes {
		if want := fmt.Sprint(change.Name, " ", change.To); !slices.Contains(s.radios(), want) {
			t.Errorf("the preview promised %s, and the APs are %q", want, s.radios())
		}
	}
	s.call("GET /api/v1/history?limit=1", "", as("prometheus")).is(http.StatusOK, `"cause":"layout"`, `"who":"alice"`)
}

func TestEveryKeyOfAnItemSurvivesThePage(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true, mode: config.ModeObserve, layout: hall(t) + `
[[obstacle]]
polygon = [[1.5, 1], [9, 1], [9, 4]]
base = 1
height = 3
loss_db_per_m = 0.5
walkable = true
source = "map"

[[zone]]
name = "dock"
x = 1
y = 2
width = 3
depth = 4
rotation_deg = 5
critical = true
threshold_dbm = -60
redundancy = 2
source = "survey"

[[zone]]
polygon = [[50, 1], [59, 1], [59, 4]]
ignore = true
`})
	sent := decoded[struct{ Obstacles, Zones []json.RawMessage }](s.call("GET /api/v1/layout", ""))
	before := s.file()
	s.call("PATCH /api/v1/layout", s.edit(fmt.Sprintf(`"obstacles": [{"index": 1, "to": %s}], "zones": [{"index": 0, "to": %s}, {"index": 1, "to": %s}]`,
		sent.Obstacles[1], sent.Zones[0], sent.Zones[1]))).is(http.StatusOK, "no change")
	if s.file() != before {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

func TestSavingNeverOverwritesAnotherEdit(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true, mode: config.ModeObserve})
	// The daemon waits a second before it reads this.
	theirs := s.file() + "heigth = 3\n"
	writeFile(t, s.layoutPath, theirs)
	s.call("PATCH /api/v1/layout", s.edit(movedRack)).is(http.StatusConflict)
	s.await("the mistake", func(now *daemon.Snapshot) bool { return now.Layout.Error != "" })
	s.call("PATCH /api/v1/layout", s.edit(movedRack)).is(http.StatusConflict, "fix the file")
	if s.file() != theirs {
		t.Error("their edit is lost")
	}
}

// staleFile has a layout file that hangs.
type staleFile struct{ *daemon.Daemon }

func (d staleFile) Snapshot() *daemon.Snapshot {
	now := *d.Daemon.Snapshot()
	now.Layout.Reject(fmt.Errorf("%w: check the network share", layout.ErrStale))
	return &now
}

func TestSavingOverAStaleFileNamesTheCause(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true, mode: config.ModeObserve, wrap: func(d *daemon.Daemon) Daemon { return staleFile{d} }})
	before := s.file()
	s.call("PATCH /api/v1/layout", s.edit(movedRack)).is(http.StatusConflict, "cannot be read just now", "check the network share")
	if s.file() != before {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

// slowPreviews holds each preview until its request ends.
type slowPreviews struct {
	*daemon.Daemon
	begun chan struct{}
}

func (d slowPreviews) Preview(ctx context.Context, _ *layout.Layout) (*daemon.Preview, error) {
	d.begun <- struct{}{}
	<-ctx.Done()
	return nil, ctx.Err()
}

func TestOnePreviewAtATime(t *testing.T) {
	t.Parallel()
	begun := make(chan struct{})
	s := start(t, setup{demo: true, wrap: func(d *daemon.Daemon) Daemon { return slowPreviews{d, begun} }})
	// The second round shows that a client that gives up frees the slot.
	for round := range 2 {
		giveUp := inBackground(t, func(ctx context.Context) error {
			r, _ := http.NewRequestWithContext(ctx, http.MethodPost, s.url+"api/v1/preview", strings.NewReader(s.edit(movedRack)))
			if response, err := s.client.Do(r); err == nil {
				defer response.Body.Close()
				return fmt.Errorf("the preview ended with %s", response.Status)
			}
			return nil
		})
		<-begun
		if round == 0 {
			s.call("POST /api/v1/preview", s.edit(movedRack)).is(http.StatusTooManyRequests, "another preview")
			s.call("POST /api/v1/pause", "").is(http.StatusOK)
		}
		giveUp()
	}
}
