package web

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
)

// patch saves an edit, and waits for its plan.
func (s *site) patch(changes string) {
	s.Helper()
	s.call("PATCH /api/v1/layout", s.edit(changes)).is(http.StatusOK)
	s.settle()
}

func TestAPictureMakesNoPlanAndMayBeLost(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true})
	folder, bare := filepath.Dir(s.layoutPath), s.call("GET /api/v1/map.png", "").body
	s.call("GET /api/v1/background", "").is(http.StatusNotFound)
	s.call("POST /api/v1/background", "<svg onload='alert(1)'/>").is(http.StatusBadRequest, "neither a PNG nor a JPEG")
	s.call("POST /api/v1/background", drawing(t)[:200]).is(http.StatusBadRequest, "cut off")
	s.call("POST /api/v1/background", strings.Repeat("x", picture.MaxBytes+1)).is(http.StatusRequestEntityTooLarge, "20 MiB")
	name := decoded[struct{ File string }](s.call("POST /api/v1/background", drawing(t))).File
	if stored := must(filepath.Glob(filepath.Join(folder, "*background*")))(t); !slices.Equal(stored, []string{filepath.Join(folder, name)}) {
		t.Fatalf("the folder has %q", stored)
	}
	writeFile(t, filepath.Join(folder, "private.png"), drawing(t))
	for _, other := range []string{"private.png", "layout.toml", "../" + filepath.Base(folder) + "/" + name} {
		s.call("GET /api/v1/background?file="+other, "").is(http.StatusNotFound)
	}

	searches := s.daemon.Snapshot().Work.Searches.Count
	s.patch(fmt.Sprintf(`"background": {"file": %q, "width": 100, "opacity": 1}`, name))
	if got := s.call("GET /api/v1/background", "").is(http.StatusOK); string(got.body) != drawing(t) || got.header.Get("Content-Type") != "image/png" {
		t.Errorf("the picture comes back as %s", got.header.Get("Content-Type"))
	}
	if bytes.Equal(s.call("GET /api/v1/map.png", "").body, bare) || s.daemon.Snapshot().Work.Searches.Count != searches {
		t.Error("the map lacks the picture, or the picture caused a search")
	}

	if err := os.Remove(filepath.Join(folder, name)); err != nil {
		t.Fatal(err)
	}
	s.patch(movedRack)
	s.call("GET /api/v1/background", "").is(http.StatusNotFound, "no such file")
	s.call("GET /api/v1/map.png", "").is(http.StatusOK)
	s.patch(`"background": {"file": "tpcd.toml", "width": 100}`)
	s.call("GET /api/v1/background", "").is(http.StatusNotFound, "neither a PNG")
	if s.patch(`"background": null`); strings.Contains(s.file(), "background") {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

func TestAnAPKeepsWhatThePageDoesNotShow(t *testing.T) {
	t.Parallel()
	s := startDesk(t, strings.Replace(hall(t), `name = "ap-1"`, "name = \"ap-1\"\nmax_power_dbm = 5\nsource = \"list\"", 1)+
		"\n[[unplaced_ap]]\nname = \"dock\"\nheight = 7\nsource = \"list\"\n")
	want := s.saved().Clone()
	s.patch(`"antennas": [{"name": "panel", "horizontal_beamwidth_deg": 60, "vertical_beamwidth_deg": 30}], "aps": [
		{"index": 0, "to": {"name": "ap-1", "x": 1, "y": 2, "antenna": "panel", "azimuth_deg": 90}}, {"index": 1, "remove": true},
		{"to": {"name": "gate", "like": "dock", "x": 3, "y": 4}}, {"to": {"name": "copy", "like": "ap-1", "x": 5, "y": 6}}]`)
	moved, placed := want.APs[0], want.Unplaced[0]
	moved.X, moved.Y, moved.Antenna, moved.AzimuthDeg = 1, 2, "panel", 90
	placed.Name, placed.X, placed.Y = "gate", 3, 4
	aps := []layout.AP{moved, want.APs[2], want.APs[3], placed, {Name: "copy", X: 5, Y: 6, Radio: want.APs[0].Radio}}
	if got := s.saved(); !slices.Equal(got.APs, aps) || len(got.Unplaced) != 0 || got.Antenna("panel").FrontToBackDB != 30 {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

func TestRadiosAreGroupedByDevice(t *testing.T) {
	l := &layout.Layout{
		APs:      []layout.AP{{Name: "a"}, {Name: "remote", X: 9}, {Name: "beside"}, {Name: "b", X: 5}, {Name: "same-spot", X: 5}},
		Unplaced: []layout.AP{{Name: "c"}, {Name: "c-radio2"}, {Name: "d"}},
	}
	cfg := &config.Config{Devices: []config.Device{
		{Name: "a", Address: "192.0.2.1"}, {Name: "remote", Address: "192.0.2.1"}, {Name: "beside", Address: "192.0.2.2"}, {Name: "e", Address: "192.0.2.3"},
	}}
	placed, unplaced := apsOf(l, cfg)
	device := func(a ap) string { return a.Device }
	if got := fmt.Sprint(convert(placed, device), convert(unplaced, device)); got != "[a a beside b b] [c c d e]" {
		t.Errorf("the devices are %s", got)
	}
}

func TestSuggestedAPsReachTheRest(t *testing.T) {
	t.Parallel()
	s := startDesk(t, listedAPs(t))
	rack := strings.Replace(movedRack, `"index": 0, `, "", 1)
	s.call("POST /api/v1/preview", s.edit(rack)).is(http.StatusOK, `"planned":null`)
	suggested := decoded[struct{ APs []ap }](s.call("POST /api/v1/suggest", s.edit(rack))).APs
	added := convert(suggested, func(a ap) string { return fmt.Sprintf(`{"to": {"name": %q, "x": %g, "y": %g}}`, a.Name, a.X, a.Y) })
	s.patch(rack + `, "aps": [` + strings.Join(added, ", ") + "]")
	if plan := s.server.Site.Snapshot().Planned; plan == nil || plan.CoverageRatio != 1 {
		t.Errorf("%v give %+v", added, plan)
	}
}

func TestAnOlderEditIsUndoneAlone(t *testing.T) {
	t.Parallel()
	s := start(t, setup{demo: true, mode: config.ModeObserve})
	undoLast := func() string {
		s.await("its entry", func(now *daemon.Snapshot) bool {
			entries := must(s.daemon.History(1))(t)
			return entries[0].Layout == now.Layout.Checksum
		})
		return fmt.Sprintf(`"undo": %d`, must(s.daemon.History(1))(t)[0].ID)
	}
	original := s.file()
	writeFile(t, s.layoutPath, strings.Replace(original, "threshold_dbm = -68", "threshold_dbm = -69", 1))
	s.settle()
	typo := undoLast()
	s.patch(movedRack)
	move := undoLast()
	if s.patch(typo); s.file() != strings.Replace(original, "x = 24.0\ny = 20.0", "x = 16.0\ny = 10.0", 1) {
		t.Errorf("the file is now:\n%s", s.file())
	}
	s.patch(strings.Replace(movedRack, "16", "17", 1))
	s.call("PATCH /api/v1/layout", s.edit(move)).is(http.StatusConflict, `obstacle \"rack-1\" has been changed again`)
}

func TestTheDeskIsGuardedAndSteersNothing(t *testing.T) {
	t.Parallel()
	s := startDesk(t, hall(t))
	s.refusesEveryWrite(http.StatusForbidden, "another site", header("Sec-Fetch-Site", "cross-site"))
	s.call("GET /api/v1/layout", "", host("evil.example")).is(http.StatusForbidden)
	if status := s.behindToolkit(net.IPv4zero, "POST /api/v1/preview"); status != http.StatusForbidden {
		t.Errorf("beyond loopback, an edit gives %d", status)
	}
	for _, line := range []string{"POST /api/v1/pause", "POST /api/v1/rollback", "GET /metrics"} {
		s.call(line, "").is(http.StatusNotFound)
	}
	report := s.call("GET /api/v1/report?view=planned", "").is(http.StatusOK, "Factory hall, one rack")
	if policy := report.header.Get("Content-Security-Policy"); strings.Contains(policy, "script") || !strings.HasPrefix(policy, "default-src 'none'") {
		t.Errorf("the report's policy is %q", policy)
	}
}
