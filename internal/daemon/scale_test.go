package daemon_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"go.uber.org/goleak"
	"go.uber.org/zap"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/server/metrics"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
	"tpcd/internal/wlan"
)

// Benchmark750APs starts the daemon on the campus with 14 more APs, all of them
// simulated behind SSH with 50 ms replies, and set so that each has to change.
// One operation is the whole job from a cold start: tables, first poll, search,
// second poll and writes. Meanwhile /metrics is scraped five times a second.
// Both ends of SSH share the machine.
func Benchmark750APs(b *testing.B) {
	l := testfloor.Load(b, "campus").Clone()
	for j := 0; len(l.APs) < 750; j += 50 {
		ap := l.APs[j]
		ap.Name, ap.X = fmt.Sprint("extra-", j), ap.X+3
		l.APs = append(l.APs, ap)
	}
	for range b.N {
		b.StopTimer()
		goroutines, descriptors := goleak.IgnoreCurrent(), openDescriptors(b)
		reconfigure(b, l)
		goleak.VerifyNone(b, goroutines)
		if now := openDescriptors(b); now > descriptors {
			b.Errorf("%d descriptors have leaked", now-descriptors)
		}
	}
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func openDescriptors(b *testing.B) int {
	httptest.NewServer(nil).Close() // the network poller's own stay open
	open, err := os.ReadDir("/dev/fd")
	must(b, err)
	return len(open)
}

func reconfigure(b *testing.B, l *layout.Layout) {
	dir := b.TempDir()
	path := filepath.Join(dir, "layout.toml")
	must(b, os.WriteFile(path, layout.Format(l), 0o600))
	site, err := simsite.Start(l, dir, simsite.Options{
		LayoutPath: path, PollInterval: time.Minute, FailureGrace: 2 * time.Minute, Timeout: 10 * time.Second,
		Sim: apsim.Options{Delay: 50 * time.Millisecond},
	})
	must(b, err)
	defer site.Close()
	for _, ap := range l.APs {
		site.AP(ap.Name).SetRadio(1, apsim.Radio{On: true, PowerDBm: ap.MaxPowerDBm + 1})
	}
	cfg, err := config.Load(site.ConfigPath)
	must(b, err)

	b.StartTimer()
	d, err := daemon.New(b.Context(), cfg, fleet.New(cfg), zap.NewNop())
	must(b, err)
	ctx, undo := parallel.LeaveRoom(b.Context()) // as tpcd run does
	defer undo()
	ctx, stop := context.WithCancel(ctx)
	ended := make(chan error)
	go func() { ended <- d.Run(ctx) }()
	server := httptest.NewServer(metrics.Handler(d))
	defer server.Close()
	var scrapes []time.Duration
	s := d.Snapshot()
	for ; s.Latest == nil || s.Latest.Outcome.Open(); s = d.Snapshot() {
		scrapes = append(scrapes, scrape(b, server))
		time.Sleep(200 * time.Millisecond)
	}
	b.StopTimer()
	stop()
	must(b, errors.Join(<-ended, d.Close()))

	if done := s.Latest.Count(history.Done); done != len(l.APs) {
		b.Errorf("%d of %d APs were changed: %s", done, len(l.APs), s.Summary)
	}
	for j, ap := range l.APs {
		if radio := site.AP(ap.Name).Radio(1); (wlan.Reading{On: radio.On, PowerDBm: radio.PowerDBm}).Setting() != s.Planned.Settings[j] {
			b.Errorf("%s is %s, want %s", ap.Name, radio, s.Planned.Settings[j])
		}
	}
	slices.Sort(scrapes)
	b.ReportMetric(s.Work.Searches.SumSeconds, "search-s")
	b.ReportMetric(scrapes[len(scrapes)/2].Seconds()*1e3, "median-scrape-ms")
	b.ReportMetric(scrapes[len(scrapes)-1].Seconds()*1e3, "slowest-scrape-ms")
}

func scrape(b *testing.B, server *httptest.Server) time.Duration {
	began := time.Now()
	response, err := server.Client().Get(server.URL)
	must(b, err)
	defer response.Body.Close()
	_, err = io.Copy(io.Discard, response.Body)
	if must(b, err); response.StatusCode != http.StatusOK {
		b.Fatal(response.Status)
	}
	return time.Since(began)
}
