package web

import (
	"context"
	"fmt"
	"os"
	"os/exec"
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
	p := tab{s, ctx}
	p.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(url))
	p.sees("#scale", "Signal (dBm)")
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
	button := fmt.Sprintf("document.querySelector(%q)", fmt.Sprintf("[data-key=%q]:enabled", key))
	p.waitUntil(button + " !== null")
	at := evaluate[geometry.Point](p, fmt.Sprintf(`(b => {
		b.scrollIntoView({block: "nearest"});
		const r = b.getBoundingClientRect();
		return {x: r.x + r.width / 2, y: r.y + r.height / 2};
	})(%s)`, button))
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// pixel finds a position of the floor on the unmoved map, as a person would: by
// the scale bar, and with y up.
func (p tab) pixel(x, y float64) (float64, float64) {
	p.Helper()
	m := evaluate[struct{ X, Y, PerMetre float64 }](p, `(() => {
		const map = document.getElementById("map").getBoundingClientRect(), bar = document.getElementById("scale-bar");
		return {X: map.x + map.width / 2, Y: map.y + map.height / 2, PerMetre: bar.getBoundingClientRect().width / parseFloat(bar.innerText)};
	})()`)
	a := p.daemon.Snapshot().Floor.Layout.Area
	return m.X + (x-a.X-a.Width/2)*m.PerMetre, m.Y - (y-a.Y-a.Depth/2)*m.PerMetre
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
		p.waitUntil(fmt.Sprintf(`document.querySelector("#form [name=%s]")?.value === %q`, name, value))
	}
}

func (p tab) fill(name, value string) {
	p.Helper()
	evaluate[any](p, fmt.Sprintf(`(input => { input.focus(); input.select(); return null })(document.querySelector("#form [name=%s]"))`, name))
	p.do(chromedp.KeyEvent(value))
}

func (p tab) save() {
	p.Helper()
	p.press("save")
	p.sees("#toast", "saved")
	p.settle()
}
