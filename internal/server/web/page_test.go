package web

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// TestPage runs its stories in turn, since only the tab in front is drawn.
func TestPage(t *testing.T) {
	t.Parallel()
	browser := startBrowser(t)
	for _, story := range []struct {
		name string
		run  func(*testing.T, chromium)
	}{
		{"a dragged rack reaches the APs", dragPreviewSave},
		{"every edit can be made and undone", editAndUndo},
		{"a polygon is redrawn", redrawPolygon},
		{"a floor is drawn from a picture and a list of APs", drawFloor},
		{"numbers are read as they are meant", typeNumbers},
		{"several things are copied and moved", severalThings},
		{"a device is moved and aimed", moveAndAim},
		{"trouble is in sight on every screen", troubleInSight},
		{"a write is refused", refusedWrite},
		{"somebody else saves first", concurrentEdit},
		{"markup stays text", markupStaysText},
		{"an operator steers", steering},
		{"restarts are told before and while they happen", restarts},
		{"a typo is held, and undone", heldEdit},
		{"a rollback tells its coverage first", rollbackWithHoles},
		{"a rollback is only partly made", partialRollback},
		{"each band has its map and figures", twoBands},
		{"faults are told", faults},
	} {
		t.Run(story.name, func(t *testing.T) { story.run(t, browser) })
	}
}

func dragPreviewSave(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true})
	file, radios := s.file(), s.radios()
	p := s.open(browser, s.url)
	p.sees("#summary", "less interference")
	p.do(chromedp.MouseClickXY(p.pixel(30, 23.8)))
	p.sees("#spot", "behind rack-1")

	p.press("tab-edit")
	p.drag(34, 21.5, 26, 11.5)
	p.form("x=16 y=10")
	p.sees("#preview", "would change")
	p.sees("#preview .remark", " m² ")
	promised := evaluate[[]string](p, `[...document.querySelectorAll("#preview .changes tr:not(.remark)")].map(row => row.cells[0].innerText + " " + row.cells[3].innerText.replace("−", "-"))`)
	if len(promised) == 0 || s.file() != file || !slices.Equal(s.radios(), radios) {
		t.Fatalf("the preview lists %q, or it touched the file or an AP", promised)
	}

	p.save()
	if got := s.file(); got != strings.Replace(file, "x = 24.0\ny = 20.0", "x = 16.0\ny = 10.0", 1) {
		t.Errorf("the file is now:\n%s", got)
	}
	for _, want := range promised {
		if slices.Contains(radios, want) || !slices.Contains(s.radios(), want) {
			t.Errorf("the preview promised %s, and the APs went from %q to %q", want, radios, s.radios())
		}
	}
	p.press("tab-history")
	p.sees("#history", `obstacle "rack-1" moved`)
	p.sees("#history", "by demo")
	id := s.daemon.Snapshot().Latest.ID
	p.press(fmt.Sprint("entry-", id))
	p.sees("#history .remark", " m² ")
	p.isAccessible()

	p.press(fmt.Sprint("undo-", id))
	p.sees("#dialog", `"rack-1" moved`)
	p.press("confirm")
	p.sees("#toast", "undone")
	if s.file() != file {
		t.Errorf("after the undo, the file is:\n%s", s.file())
	}
}

func editAndUndo(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true, mode: config.ModeObserve})
	p := s.open(browser, s.url)
	p.press("tab-edit")
	p.drag(34, 21.5, 34, 11.5)
	p.drag(45, 11.5, 49, 11.5) // the handle on its right
	p.form("x=24 y=10 width=24 depth=3")
	p.drag(36, 17.6, 30, 11.5) // the round handle, a quarter turn about the middle
	p.form("x=37.5 y=-0.5 rotation_deg=90")
	p.press("undo")
	p.form("rotation_deg=0 width=24")
	p.do(chromedp.KeyEvent("z", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	p.form("width=20")
	p.press("redo")

	p.do(chromedp.Focus("#map"), chromedp.KeyEvent(kb.ArrowUp+kb.ArrowUp+kb.ArrowLeft))
	p.form("x=23 y=12 width=24")
	p.press("duplicate")
	p.form("name=rack-2")
	p.press("delete")
	p.press("tool-zone")
	p.press("add-zone")
	p.fill("name", "dock")
	p.fill("threshold_dbm", "-6")
	p.sees("#edit-actions .bad", "must be from -110 to -20")
	p.waitUntil(`document.querySelector("[data-key=save]").disabled`)
	p.fill("threshold_dbm", "-65.5")
	p.save()

	l := s.daemon.Snapshot().Floor.Layout
	if rack := l.Obstacles[0]; len(l.Obstacles) != 1 || rack.X != 23 || rack.Y != 12 || rack.Width != 24 || !strings.Contains(s.file(), rackComment) ||
		len(l.Zones) != 1 || l.Zones[0].Name != "dock" || l.Zones[0].ThresholdDBm != -65.5 {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

func redrawPolygon(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true, mode: config.ModeObserve, layout: hall(t) + "\n[[zone]]\npolygon = [[50, 2], [66, 2], [50, 14]]\n"})
	p := s.open(browser, s.url)
	p.press("tab-edit")
	p.do(chromedp.MouseClickXY(p.pixel(54, 5)))
	p.drag(54, 5, 52, 9)  // its body
	p.drag(64, 6, 70, 18) // a corner
	p.waitUntil(`document.querySelector("#form textarea").value === "48  6\n70  18\n48  18"`)
	p.fill("polygon", "48 6\r70 18\r70 6\r48 18")
	p.sees("#preview .bad", "crosses")
	p.waitUntil(`document.querySelector("[data-key=save]").disabled`)
	p.fill("polygon", "48,5 6\r70 18\r48 18")
	p.save()
	if got := fmt.Sprint(s.daemon.Snapshot().Floor.Layout.Zones[0].Polygon); got != "[{48.5 6} {70 18} {48 18}]" {
		t.Errorf("the corners are %s", got)
	}
}

func refusedWrite(t *testing.T, browser chromium) {
	s := start(t, setup{mode: config.ModeApprove})
	file := s.file()
	p := s.open(browser, s.url)
	p.sees("#notices", "waits for approval")
	p.press("tab-edit")
	p.sees("#tab-edit", "read-only until IT sets up a login")
	p.drag(34, 21.5, 26, 11.5)
	if n := evaluate[int](p, `document.querySelectorAll("[data-key=save], [data-key=pausing], [data-key^=approve], [data-key^=fault]").length`); n > 0 {
		t.Errorf("a read-only page offers %d ways to write", n)
	}
	script := fmt.Sprintf(`fetch("api/v1/layout", {method: "PATCH", body: %q}).then(response => response.status)`, s.edit(movedRack))
	if status := evaluate[int](p, script); status != 403 || s.file() != file {
		t.Errorf("a write from the page's console gives %d", status)
	}
}

func concurrentEdit(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true, mode: config.ModeObserve})
	p := s.open(browser, s.url)
	p.press("tab-edit")
	p.drag(34, 21.5, 26, 11.5)
	// Their obstacle goes first, so the rack's index changes.
	theirs := strings.Replace(s.file(), rackComment, "[[obstacle]]\nx = 80\ny = 20\nwidth = 2\ndepth = 2\nheight = 3\nloss_db = 4\n\n"+rackComment, 1)
	writeFile(t, s.layoutPath, theirs)
	p.sees("#preview", "Somebody else has changed the layout")
	p.waitUntil(`document.querySelector("[data-key=save]").disabled`)
	p.press("catch-up")
	p.save()
	if got := s.file(); got != strings.Replace(theirs, "x = 24.0\ny = 20.0", "x = 16.0\ny = 10.0", 1) {
		t.Errorf("the file is now:\n%s", got)
	}
}

func markupStaysText(t *testing.T, browser chromium) {
	const markup = `<img src=x onerror=alert(1)><b>&amp;"`
	named := strings.NewReplacer(`"Factory hall, one rack"`, "'site"+markup+"'", `"ap-1"`, "'ap"+markup+"'", `"rack-1"`, "'rack"+markup+"'")
	s := start(t, setup{demo: true, layout: named.Replace(hall(t)) + "\n[[zone]]\nname = 'zone" + markup + "'\nx = 20\ny = 15\nwidth = 30\ndepth = 9\n"})
	p := s.open(browser, s.url)
	p.sees("h1", "site"+markup)
	p.sees("#aps", "ap"+markup)
	p.sees("#zones", "zone"+markup)
	p.do(chromedp.MouseClickXY(p.pixel(30, 23.8)))
	p.sees("#spot", "rack"+markup)
	p.press("tab-edit")
	p.drag(34, 21.5, 26, 11.5)
	p.sees("#item", "rack"+markup)
	p.sees("#preview", "rack<img")
	if n := evaluate[int](p, `document.querySelectorAll("img[src=x], b").length`); n > 0 {
		t.Errorf("%d elements were made from a name", n)
	}
}

func steering(t *testing.T, browser chromium) {
	s := start(t, setup{mode: config.ModeApprove, webConfig: users(t)})
	atFullPower := s.radios()
	address := must(url.Parse(s.url))(t)
	address.User = url.UserPassword("alice", password)
	p := s.open(browser, address.String())
	p.sees("#summary", "waits for approval")
	p.sees("#notices .remark", " m² ")
	p.isAccessible()
	// The moment between an approval and the first write is too short to catch.
	approved := evaluate[string](p, `(async () => {
		const { concernsOf } = await import(location.origin + "/page/js/panel/concerns.js");
		const status = await (await fetch(location.origin + "/api/v1/status")).json();
		return concernsOf({ ...status, waiting: null, progress: { id: 1, step: 1, steps: [[]] } })[0]?.title ?? "";
	})()`)
	if approved != "Changing the APs: step 1 of 1" {
		t.Errorf("before the first write the summary is %q", approved)
	}
	p.press(fmt.Sprint("approve-", s.daemon.Snapshot().Waiting.ID))
	p.sees("#summary", "Nothing is waiting or wrong")
	if slices.Equal(s.radios(), atFullPower) {
		t.Fatal("no AP has changed")
	}
	p.press("tab-history")
	p.sees("#history", "approved by alice")

	p.press("rollback")
	p.press("confirm")
	p.sees("#summary", "Control is paused")
	s.await("the rollback", func(*daemon.Snapshot) bool { return slices.Equal(s.radios(), atFullPower) })
	p.press("pausing")
	p.sees("#summary", "waits for approval")
	p.press("pausing")
	p.press("confirm")
	s.await("the pause", func(now *daemon.Snapshot) bool { return now.Paused && now.Pause.Who == "alice" })
	p.sees("#history li", "Control paused")
	p.sees("#history li", "by alice")
}

func restarts(t *testing.T, browser chromium) {
	// Each end of the hall hears only one AP, and the dock there asks for two.
	l := must(layout.Parse("", []byte(hall(t))))(t)
	l.APs = []layout.AP{{Name: "west", X: 25, Y: 12, Radio: l.APDefaults}, {Name: "east", X: 77, Y: 12, Radio: l.APDefaults}}
	l.Obstacles[0].Height = 1
	l.Zones = []layout.Zone{{Name: "dock", Shape: layout.Shape{Width: 9, Depth: 9}, Critical: true, Redundancy: 2}}
	s := start(t, setup{demo: true, mode: config.ModeApprove, restart: 10 * time.Minute, layout: string(layout.Format(l))})
	s.await("the steps", func(now *daemon.Snapshot) bool { return now.Waiting != nil && now.Waiting.Rollout != nil })
	waiting := s.daemon.Snapshot().Waiting
	if len(waiting.Interruptions) == 0 {
		t.Fatal("the first plan should darken an area")
	}
	dark := waiting.Interruptions[0]
	area := fmt.Sprintf("%g m² at x %g, y %g", dark.AreaM2, dark.X, dark.Y)
	p := s.open(browser, s.url)
	p.sees("#notices", "2 steps, with 20 min of restarts")
	p.sees("#summary", "too few APs in critical dock")
	p.sees("#thin-title", "Too few APs")
	p.sees("#notices", fmt.Sprintf("For 10 min in step %d, while %s restarts", dark.Step, dark.AP))
	p.sees("#key", "Loses the network")

	p.press("tab-edit")
	p.drag(34, 21.5, 35, 21.5)
	p.sees("#preview", "2 areas lose the network for up to 10 min each, also in a critical zone")
	p.press("discard")

	p.press("tab-status")
	p.press(fmt.Sprint("approve-", waiting.ID))
	p.sees("#dialog", area)
	p.press("confirm")
	p.sees("#summary", "step 1 of 2")
	p.sees("#aps", "Restarting")
	p.sees("#key", "Restarting")
}

func heldEdit(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true})
	file, covered := s.file(), report.Percent(s.daemon.Snapshot().Observed.CoverageRatio)
	p := s.open(browser, s.url)
	writeFile(t, s.layoutPath, strings.Replace(file, "threshold_dbm = -68", "threshold_dbm = -86", 1))
	p.sees("#notices", "An unusual edit waits for approval")
	p.sees("#summary > :first-child", covered+" covered") // and not the 100% that the typo claims
	p.sees("#map-note", "stays in use")
	p.press(fmt.Sprint("undo-", s.daemon.Snapshot().Waiting.ID))
	p.sees("#dialog", "from -86.0 to -68.0")
	p.press("confirm")
	p.sees("#summary", "Nothing is waiting or wrong")
	if s.file() != file {
		t.Errorf("the file is now:\n%s", s.file())
	}
}

func rollbackWithHoles(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true})
	s.patch(movedRack)
	s.await("a way back", func(now *daemon.Snapshot) bool { return now.Previous != nil && now.Previous.Warning != "" })
	p := s.open(browser, s.url)
	p.press("rollback")
	p.sees("#dialog .bad", "holes")
	p.sees("#dialog", "After the rollback\t"+report.Percent(s.daemon.Snapshot().Previous.Coverage.CoverageRatio))
}

func partialRollback(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true})
	p := s.open(browser, s.url)
	if err := s.aps.Fail("ap-2"); err != nil {
		t.Fatal(err)
	}
	p.press("rollback")
	p.press("confirm")
	p.sees("#summary", "The rollback was only partly made")
	p.sees("#notices", "did not go back: ap-2")
}

func faults(t *testing.T, browser chromium) {
	s := start(t, setup{demo: true, poll: 500 * time.Millisecond})
	p := s.open(browser, s.url)
	if s.aps.AP("ap-2").Radio(1).On {
		t.Fatal("ap-2 should be off to begin with")
	}
	p.press("fault-ap-1")
	p.sees("#summary", "1 AP does not answer")
	s.await("its neighbour", func(*daemon.Snapshot) bool { return s.aps.AP("ap-2").Radio(1).On })

	for _, name := range []string{"ap-2", "ap-3", "ap-4"} {
		p.press("fault-" + name)
	}
	s.await("silence", func(now *daemon.Snapshot) bool { return now.Observed != nil && now.Observed.CoverageRatio == 0 })
	p.sees("#summary", "Coverage is not known yet")

	good := s.file()
	writeFile(t, s.layoutPath, good+"heigth = 3\n")
	p.sees("#notices", fmt.Sprintf(`Line %d, obstacle "rack-1": unknown key "heigth"`, strings.Count(good, "\n")+1))

	s.stopServer()
	p.sees("#lost", "No contact with tpcd")
	s.serve(must(url.Parse(s.url))(t).Host)
	p.waitUntil(`document.getElementById("lost").innerText === ""`)
}
