package web

import (
	"bytes"
	"image/png"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tpcd/internal/testfloor"
)

func highbay(t *testing.T) string {
	return strings.Replace(readFile(t, testfloor.Path("layouts", "highbay.toml")), "grid = 0.5", "grid = 2.0", 1)
}

func twoBands(t *testing.T, browser chromium) {
	s := startDesk(t, highbay(t))
	p := s.open(browser, s.url)
	p.sees("#summary", "covered at 2.4 GHz; the target is 97%.")
	p.sees("#summary", "covered at 5 GHz; the target is 100%.")
	p.press("tab-status")
	p.sees("#zones", "docks at 5 GHz")
	p.do(chromedp.MouseClickXY(p.pixel(50, 16)))
	p.sees("#spot", "-2g")
	p.press("band-5")
	p.press("layer-sir")
	p.sees("#scale", "Signal over co-channel interference")
	p.do(chromedp.MouseClickXY(p.pixel(50, 16)))
	p.sees("#spot", "needs 1 at −68 dBm")
	p.sees("#spot", "SIR here")
}

func TestMapsAndSpotsGoByBand(t *testing.T) {
	t.Parallel()
	s := startDesk(t, highbay(t))
	for query, want := range map[string]int{"": 11, "&band=2.4": 11, "&band=5": 18} {
		if got := decoded[struct{ APs []any }](s.call("GET /api/v1/field?view=full&layer=sir"+query, "")); len(got.APs) != want {
			t.Errorf("%q shows %d APs, want %d", query, len(got.APs), want)
		}
	}
	s.call("GET /api/v1/field?view=full&band=6", "").is(http.StatusBadRequest, "no AP at 6 GHz")
	s.call("GET /api/v1/spot?view=full&x=1&y=1&band=7", "").is(http.StatusBadRequest, "band must be")
	s.call("GET /api/v1/spot?view=full&x=0&y=44&band=2.4", "").is(http.StatusOK, `"threshold_dbm":-72`, `"sir_db"`, `"limits":["max_distance_m"]`)

	height := func(query string) int {
		return must(png.DecodeConfig(bytes.NewReader(s.call("GET /api/v1/map.png?view=full"+query, "").is(http.StatusOK).body)))(t).Height
	}
	if both, low, high := height(""), height("&band=2.4"), height("&band=5"); both != low+high {
		t.Errorf("the picture of both bands is %d pixels high, and those of each %d and %d", both, low, high)
	}
}
