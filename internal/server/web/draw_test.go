package web

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tpcd/internal/design/importer"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/testfloor"
)

// drawing is a sheet of 120 × 60 m at 5 pixels a metre. A black hall of
// 100 × 40 m lies in its middle.
func drawing(t *testing.T) string {
	sheet := image.NewGray(image.Rect(0, 0, 600, 300))
	draw.Draw(sheet, sheet.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(sheet, sheet.Rect.Inset(50), image.Black, image.Point{}, draw.Src)
	var file bytes.Buffer
	if err := png.Encode(&file, sheet); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// listedAPs is what "tpcd init" makes of a list without positions, on a floor of 60 × 30 m.
func listedAPs(t *testing.T) string {
	list := filepath.Join(t.TempDir(), "aps.csv")
	writeFile(t, list, "name,address,height\nwest,192.0.2.1,20\nmiddle,192.0.2.2,20\neast,192.0.2.3,20\n")
	l := must(importer.Import(list, nil, importer.Options{Width: 60, Depth: 30, Devices: true}))(t).Layout
	l.Area.Grid, l.Client.ThresholdDBm = 1, -80 // so that three APs are enough
	return string(must(importer.NewFile(l))(t))
}

func drawFloor(t *testing.T, browser chromium) {
	s := startDesk(t, listedAPs(t))
	p := s.open(browser, s.url)
	file := filepath.Join(t.TempDir(), "<b>plan.png")
	writeFile(t, file, drawing(t))
	p.sees("#form", "up to 20 MiB")
	p.do(chromedp.SetUploadFiles("#picture-file", []string{file}))

	// At first the sheet is as wide as the floor: half its true size.
	p.sees("#tool-hint", "Set the scale")
	p.click(5, 5, 55, 5)
	p.fill("metres", "100\r")
	p.sees("#tool-hint", "Set the origin")
	p.middle = &geometry.Point{X: 60, Y: 30}
	p.click(10, 10)
	p.isAccessible()
	p.press("confirm")
	p.sees("#tool-hint", "Set the floor")
	p.middle = &geometry.Point{X: 50, Y: 20}
	p.drag(0, 0, 100, 40)

	p.press("tool-obstacle")
	p.drag(10, 12, 11, 32)
	p.fill("name", "A-07")
	p.press("row")
	p.fill("count", "20")
	p.fill("pitch", "4")
	p.sees("#form", "3 m stay free")
	p.press("row-done")
	p.press("tool-route")
	p.click(5, 6, 95, 6, 95, 36, 95, 36)
	p.press("tool-ap")
	for _, ap := range []struct {
		name string
		x    float64
	}{{"west", 16}, {"middle", 48}, {"east", 80}} {
		p.sees("#tool-hint", ap.name)
		p.click(ap.x, 8)
	}

	p.do(chromedp.Reload())
	p.sees("#toast", "Your unsaved edits are back")
	p.sees("#preview", "the floor is covered")
	p.isAccessible()
	p.save()
	p.sees("#summary", "The floor is covered")
	checkDrawnFloor(s)

	p.do(chromedp.Navigate(evaluate[string](p, `document.querySelector("[data-key=report]").href`)))
	p.sees("main", "route-1 (critical)")
	p.waitUntil(`document.images[0].naturalWidth > 0 && getComputedStyle(document.body).maxWidth === "900px"`)
	p.isAccessible()
}

func checkDrawnFloor(s *site) {
	l, plan := s.saved(), s.server.Site.Snapshot().Planned
	b := l.Background
	if l.Area != (layout.Area{Width: 100, Depth: 40, Grid: 1}) || math.Abs(b.X+10)+math.Abs(b.Y+10)+math.Abs(b.Width-120) > 0.5 ||
		readFile(s.T, filepath.Join(b.Folder, b.File)) != drawing(s.T) {
		s.Errorf("the floor is %+v, on %+v", l.Area, b)
	}
	var racks []layout.Obstacle
	for i := range 20 {
		shape := layout.Shape{X: float64(10 + 4*i), Y: 12, Width: 1, Depth: 20}
		racks = append(racks, layout.Obstacle{Name: fmt.Sprintf("A-%02d", 7+i), Shape: shape, Height: 9, LossDB: 7.37})
	}
	if !reflect.DeepEqual(l.Obstacles, racks) {
		s.Errorf("the racks are %+v", l.Obstacles)
	}
	const lane = "[{3.5 4.5} {96.5 4.5} {96.5 37.5} {93.5 37.5} {93.5 7.5} {3.5 7.5}]"
	if len(l.Zones) != 1 || !l.Zones[0].Critical || fmt.Sprint(l.Zones[0].Polygon) != lane {
		s.Errorf("the zones are %+v", l.Zones)
	}
	if len(l.Unplaced) != 0 || len(l.APs) != 3 || l.APs[2] != (layout.AP{Name: "east", X: 80, Y: 8, Radio: l.APDefaults, Source: "aps"}) {
		s.Errorf("the APs are %+v, and %+v wait", l.APs, l.Unplaced)
	}
	if !plan.Feasible || plan.Zones[0].CoverageRatio != 1 || slices.Equal(plan.Settings, l.FullPower()) {
		s.Errorf("the plan is %v, with %+v", plan.Settings, plan.Figures)
	}
}

func typeNumbers(t *testing.T, browser chromium) {
	s := startDesk(t, hall(t))
	p := s.open(browser, s.url)
	p.choose("#item", "rack-1")
	p.fill("y", "10,5")
	for typed, message := range map[string]string{"12 m": "with no unit", "1,250": "either 1250 or 1.250", "-3": "more than 0", kb.Backspace: "Type a number"} {
		p.fill("width", typed)
		p.do(chromedp.Focus("#map"))
		p.sees("#form", message)
		p.sees("#edit-actions .bad", message)
		p.waitUntil(`document.querySelector("[data-key=save]").disabled`)
	}
	p.fill("x", "−1")
	p.press("undo")
	p.click(80, 20)
	p.save()
	if got := s.saved().Obstacles[0].Shape; got.X != 24 || got.Y != 10.5 || got.Width != 20 {
		t.Errorf("the rack is %+v", got)
	}
}

func severalThings(t *testing.T, browser chromium) {
	s := startDesk(t, strings.Replace(hall(t), `"rack-1"`, `"A-09"`, 1))
	p := s.open(browser, s.url)
	p.choose("#item", "A-09")
	p.do(chromedp.Focus("[data-key=duplicate]"), chromedp.KeyEvent("\r\r"))
	p.form("name=A-11 x=28 y=16")
	p.do(chromedp.Focus("#map"), chromedp.KeyEvent(kb.Delete))

	p.press("tool-several")
	p.drag(22, 16, 48, 25)
	p.sees("#form", "2 things selected")
	p.fill("height", "4")
	p.do(chromedp.Focus("#map"))
	p.control("c")
	x, y := p.pixel(75, 15)
	p.do(chromedp.MouseEvent("mouseMoved", x, y))
	p.control("v")
	p.do(chromedp.KeyEvent(kb.ArrowDown))

	p.press("tool-wall")
	p.choose("[name=wall]", "Glass")
	p.click(4, 2, 4, 12, 10, 12)
	p.press("finish")
	p.press("tool-zone")
	p.click(50, 2, 58, 2, 50, 8, 50, 2)
	p.press("tool-route") // a loop, which no single outline can hold
	p.click(90, 3, 99, 3, 99, 21, 90, 21, 90, 3)
	p.save()

	var got []string
	l := s.saved()
	for _, o := range l.Obstacles {
		got = append(got, fmt.Sprint(o.Name, " ", []float64{o.X, o.Y, o.Width, o.RotationDeg, o.Height, o.LossDB}))
	}
	want := []string{
		"A-09 [24 20 20 0 4 7.37]", "A-10 [26 18 20 0 4 7.37]", "A-11 [64 13.5 20 0 4 7.37]", "A-12 [66 11.5 20 0 4 7.37]",
		"glass-1 [4.1 2 10 90 3 2.49]", "glass-2 [4 11.9 6 0 3 2.49]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the obstacles are %q", got)
	}
	if len(l.Zones) != 3 || len(l.Zones[0].Polygon) != 3 || l.Zones[0].Critical || !l.Zones[2].Outline().Contains(geometry.Point{X: 90, Y: 12}) {
		t.Errorf("the zones are %+v", l.Zones)
	}
}

func moveAndAim(t *testing.T, browser chromium) {
	s := startDesk(t, strings.Replace(readFile(t, testfloor.Path("layouts", "highbay.toml")), "grid = 0.5", "grid = 2", 1))
	want := s.saved().Clone()
	p := s.open(browser, s.url)
	p.choose("#item", "aisle-1w-2g")
	p.fill("x", "20")
	p.do(chromedp.Focus("#map"), chromedp.KeyEvent(kb.ArrowUp))
	p.drag(20+7.8, 5.1, 24, 9) // the handle ahead of the panel
	p.form("azimuth_deg=45")
	p.sees("#bands [aria-pressed=true]", "5 GHz")
	for j := range 2 {
		want.APs[j].X, want.APs[j].Y = 20, 4.7
	}
	want.APs[0].AzimuthDeg = 45

	p.choose("#item", want.Obstacles[0].Name)
	p.form("loss_db-2.4=7.37 loss_db-5=10.5")
	p.fill("loss_db-5", "11")
	want.Obstacles[0].ByBand = layout.ByBand{"loss_db": {layout.Band2GHz: 7.37, layout.Band5GHz: 11}}
	p.choose("#item", want.Zones[0].Name)
	p.fill("name", "renamed")
	want.Zones[0].Name = "renamed"
	p.save()
	if changes := layout.Compare(want, s.saved()); !changes.Empty() {
		t.Errorf("beyond the edits: %q", changes.Details)
	}
}

func troubleInSight(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true, layout: hall(t) + "\n[[zone]]\nname = 'dock'\nx = 20\ny = 15\nwidth = 30\ndepth = 9\ncritical = true\n"})
	p := s.open(browser, s.url)
	p.sees("#summary > :nth-child(1)", "Critical zone dock has a hole")
	p.sees("#summary > :nth-child(2)", "No plan closes the holes")

	p.press("tab-edit")
	p.choose("#item", "rack-1")
	p.fill("x", "240")
	p.sees("#edit-actions .warn", "lies off the floor")
	for _, screen := range [][2]int64{{1366, 650}, {390, 700}} {
		p.do(chromedp.EmulateViewport(screen[0], screen[1]))
		p.press("verdict")
		p.waitUntil(`document.activeElement.id === "preview" && document.documentElement.scrollWidth <= innerWidth &&
			[...document.querySelectorAll("#preview > :first-child li, [data-key=save]")].every(e => {
				const r = e.getBoundingClientRect();
				return e.contains(document.elementFromPoint(r.x + 9, r.bottom - 4));
			})`)
	}
	p.isAccessible()

	p.press("discard")
	p.press("tool-ap")
	p.press("suggest")
	p.sees("#toast", "Added")
	p.sees("#preview", "has no device in tpcd's configuration")
}
