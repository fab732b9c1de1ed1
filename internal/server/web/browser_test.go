package web

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"tpcd/internal/layout/geometry"
)

type chromium struct{ ctx context.Context }

// startBrowser starts one headless Chromium, which resolves no host name.
func startBrowser(t *testing.T) chromium {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed, so the page is not tested")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(stop)
	browser, closeBrowser := chromedp.NewContext(allocator)
	t.Cleanup(closeBrowser)
	if err := chromedp.Do(browser); err != nil {
		t.Fatal(err)
	}
	return chromium{browser}
}

// tab is the page of a site, open in the browser.
type tab struct {
	*site
	ctx context.Context
	// middle is the point in the middle of the map, unless that is the saved floor's.
	middle *geometry.Point
}

// open fails the test if a script throws, or breaks the content security policy.
func (s *site) open(browser chromium, url string) tab {
	s.Helper()
	ctx, closeTab := chromedp.NewContext(browser.ctx)
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	messages, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || message.Source == "security" {
				s.Errorf("in the browser: %v", message)
			}
		}
	}()
	s.Cleanup(func() {
		closeTab()
		cancel()
		<-read
	})
	p := tab{site: s, ctx: ctx}
	p.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(url))
	if p.sees("#scale-bar", " m"); s.daemon != nil {
		p.sees("#scale", "Signal (dBm)")
	}
	return p
}

func (p tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p tab, script string) T {
	p.Helper()
	return must(chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise)))(p.T)
}

func (p tab) waitUntil(condition string) {
	p.Helper()
	if err := chromedp.Do(p.ctx, chromedp.Poll[chromedp.Void](condition, chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(time.Minute))); err != nil {
		p.Fatalf("waiting for %s: %v; the page reads:\n%s", condition, err, evaluate[string](p, "document.body.innerText"))
	}
}

func (p tab) sees(selector, text string) {
	p.Helper()
	p.waitUntil(fmt.Sprintf("document.querySelector(%q)?.innerText.includes(%q)", selector, text))
}

// press clicks a button with the mouse, once it is enabled.
func (p tab) press(key string) {
	p.Helper()
	button := fmt.Sprintf("[...document.querySelectorAll(%q)].find(b => b.checkVisibility())", fmt.Sprintf("[data-key=%q]:not(:disabled)", key))
	p.waitUntil(button + " !== undefined")
	// As a person would, wait until it has stopped moving.
	at := evaluate[geometry.Point](p, fmt.Sprintf(`(async () => {
		for (let before = {}; ; await new Promise(requestAnimationFrame), await new Promise(requestAnimationFrame)) {
			const b = %s;
			b?.scrollIntoView({block: "nearest"});
			const r = b?.getBoundingClientRect(), at = r && {x: r.x + r.width / 2, y: r.y + r.height / 2};
			if (at && at.x === before.x && at.y === before.y) return at;
			before = at ?? {};
		}
	})()`, button))
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// pixel finds a position of the floor on the unmoved map, as a person would: by
// the scale bar, and with y up.
func (p tab) pixel(x, y float64) (float64, float64) {
	p.Helper()
	m := evaluate[struct{ X, Y, PerMetre float64 }](p, `(async () => {
		// The map is drawn in the frame after a change, and one of its size in the next.
		for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
		const map = document.getElementById("map").getBoundingClientRect(), bar = document.getElementById("scale-bar");
		return {X: map.x + map.width / 2, Y: map.y + map.height / 2, PerMetre: bar.getBoundingClientRect().width / parseFloat(bar.innerText)};
	})()`)
	a := p.saved().Area
	middle := cmp.Or(p.middle, &geometry.Point{X: a.X + a.Width/2, Y: a.Y + a.Depth/2})
	return m.X + (x-middle.X)*m.PerMetre, m.Y - (y-middle.Y)*m.PerMetre
}

// click takes pairs of x and y.
func (p tab) click(coordinates ...float64) {
	p.Helper()
	for pair := range slices.Chunk(coordinates, 2) {
		p.do(chromedp.MouseClickXY(p.pixel(pair[0], pair[1])))
	}
}

func (p tab) drag(fromX, fromY, toX, toY float64) {
	p.Helper()
	fromX, fromY = p.pixel(fromX, fromY)
	toX, toY = p.pixel(toX, toY)
	p.do(chromedp.DragAndDropXY(fromX, fromY, toX, toY, 3))
}

// form waits until the form holds some values, given as "x=1 y=2".
func (p tab) form(values string) {
	p.Helper()
	for pair := range strings.FieldsSeq(values) {
		name, value, _ := strings.Cut(pair, "=")
		p.waitUntil(fmt.Sprintf(`document.querySelector("#form [name='%s']")?.value === %q`, name, value))
	}
}

func (p tab) fill(name, value string) {
	p.Helper()
	input := fmt.Sprintf(`document.querySelector(":is(dialog[open], #form) [name='%s']")`, name)
	p.waitUntil(input + " !== null")
	evaluate[any](p, fmt.Sprintf(`(input => { input.focus(); input.select(); return null })(%s)`, input))
	p.do(chromedp.KeyEvent(value))
}

// choose picks the first option that starts with a text.
func (p tab) choose(selector, text string) {
	p.Helper()
	evaluate[any](p, fmt.Sprintf(`(select => {
		select.value = [...select.options].find(option => option.text.startsWith(%q)).value;
		for (const type of ["input", "change"]) select.dispatchEvent(new Event(type, {bubbles: true}));
		return null;
	})(document.querySelector(%q))`, text, selector))
}

func (p tab) control(key string) {
	p.do(chromedp.KeyEvent(key, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
}

// isAccessible fails the test if axe-core finds anything serious on the page as it stands.
func (p tab) isAccessible() {
	p.Helper()
	axe, err := os.ReadFile("node_modules/axe-core/axe.min.js")
	if err != nil {
		p.Log("axe-core is not installed; run npm ci")
		return
	}
	found := evaluate[[]string](p, string(axe)+`;axe.run().then(({violations}) => violations
		.filter(v => v.impact === "serious" || v.impact === "critical").map(v => v.id + ": " + v.nodes.map(n => n.target)))`)
	if len(found) > 0 {
		p.Errorf("axe-core finds %q", found)
	}
}

func (p tab) save() {
	p.Helper()
	p.press("save")
	p.sees("#toast", "saved")
	p.settle()
}
