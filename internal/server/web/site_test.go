package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/zap"
	"golang.org/x/crypto/bcrypt"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/layout"
	"tpcd/internal/server/desk"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
)

const (
	password    = "correct horse"
	rackComment = "# Kept here on purpose.\n"
)

// site is the real daemon and this server, over simulated APs.
type site struct {
	*testing.T
	aps        *simsite.Site
	daemon     *daemon.Daemon
	server     *Server
	url        string
	layoutPath string
	client     *http.Client
	stopServer func()
}

type setup struct {
	layout    string // the hall with one rack, unless given
	mode      config.Mode
	demo      bool
	poll      time.Duration // each poll is four SSH logins, so there is none unless given
	restart   time.Duration
	webConfig string
	wrap      func(*daemon.Daemon) Daemon
}

func hall(t *testing.T) string {
	return strings.Replace(readFile(t, testfloor.Path("layouts", "hall-rack.toml")), "[[obstacle]]", rackComment+"[[obstacle]]", 1)
}

// users returns a web configuration with alice, an operator, and prometheus, who is none.
func users(t *testing.T) string {
	hash := must(bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost))(t)
	return fmt.Sprintf("basic_auth_users:\n  alice: %s\n  prometheus: %s\n", hash, hash)
}

func start(t *testing.T, with setup) *site {
	t.Helper()
	dir := t.TempDir()
	s := &site{T: t, layoutPath: filepath.Join(dir, "layout.toml"), client: &http.Client{Transport: &http.Transport{}}}
	writeFile(t, s.layoutPath, cmp.Or(with.layout, hall(t)))
	s.aps = must(simsite.Start(must(layout.Load(s.layoutPath))(t), dir, simsite.Options{
		LayoutPath: s.layoutPath, Mode: with.mode, Sim: apsim.Options{RestartTime: with.restart},
		PollInterval: cmp.Or(with.poll, time.Hour), FailureGrace: 500 * time.Millisecond, Timeout: time.Minute,
	}))(t)
	t.Cleanup(func() { _ = s.aps.Close() })

	cfg := must(config.Load(s.aps.ConfigPath))(t)
	cfg.Operators, cfg.AllowedHosts = []string{"alice"}, []string{"tpcd.example.com"}
	if with.webConfig != "" {
		cfg.WebConfigFile = filepath.Join(dir, "web.yml")
		writeFile(t, cfg.WebConfigFile, with.webConfig)
	}
	log := slog.New(slog.DiscardHandler)
	s.daemon = must(daemon.New(t.Context(), cfg, fleet.New(cfg), zap.NewNop()))(t)
	t.Cleanup(func() { _ = s.daemon.Close() })
	inBackground(t, s.daemon.Run)

	options := Options{Daemon: s.daemon, Log: log, Metrics: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintln(w, "metrics")
	})}
	if with.demo {
		options.Demo = s.aps
	}
	if with.wrap != nil {
		options.Daemon = with.wrap(s.daemon)
	}
	s.server = must(New(options))(t)
	s.serve("127.0.0.1:0")
	t.Cleanup(s.client.CloseIdleConnections)
	s.settle()
	return s
}

// startDesk serves a layout as "tpcd edit" does.
func startDesk(t *testing.T, text string) *site {
	t.Helper()
	s := &site{T: t, layoutPath: filepath.Join(t.TempDir(), "layout.toml"), client: &http.Client{Transport: &http.Transport{}}}
	writeFile(t, s.layoutPath, text)
	d := must(desk.Open(t.Context(), s.layoutPath))(t)
	inBackground(t, d.Run)
	s.server = must(New(Options{Site: d, Log: slog.New(slog.DiscardHandler)}))(t)
	s.serve("127.0.0.1:0")
	t.Cleanup(s.client.CloseIdleConnections)
	s.settle()
	return s
}

func (s *site) settleDesk(checksum string) {
	s.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		if now := s.server.Site.Snapshot(); now.Latest != nil && now.Latest.Layout == checksum {
			return
		} else if time.Now().After(deadline) {
			s.Fatalf("the desk has no plan: %+v", now.Layout)
		}
	}
}

func (s *site) saved() *layout.Layout { return must(layout.Load(s.layoutPath))(s.T) }

func (s *site) serve(address string) {
	listener := must(net.Listen("tcp", address))(s.T)
	s.url = s.server.URL(listener.Addr())
	s.stopServer = inBackground(s.T, func(ctx context.Context) error { return s.server.Serve(ctx, listener) })
}

// inBackground runs until the test ends, or stop is called.
func inBackground(t *testing.T, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(stop)
	return stop
}

func (s *site) await(what string, holds func(*daemon.Snapshot) bool) {
	s.Helper()
	ctx, cancel := context.WithTimeout(s.Context(), time.Minute)
	defer cancel()
	snapshot := s.daemon.Snapshot()
	for !holds(snapshot) {
		next, err := s.daemon.Next(ctx, snapshot)
		if err != nil {
			s.Fatalf("waiting for %s: %v; the status is: %s", what, err, snapshot.Summary)
		}
		snapshot = next
	}
}

// settle waits until the plan for the file on disk is on the APs, or waits for a person.
func (s *site) settle() {
	s.Helper()
	checksum := layout.Checksum([]byte(s.file()))
	if s.daemon == nil {
		s.settleDesk(checksum)
		return
	}
	s.await("a plan", func(now *daemon.Snapshot) bool {
		return now.Layout.Checksum == checksum && now.Observed != nil && now.Planned != nil && !now.Searching &&
			(now.Waiting != nil || fmt.Sprint(now.Observed.Settings) == fmt.Sprint(now.Planned.Settings))
	})
}

// radios returns what the simulated APs really do, such as "ap-1 4 dBm".
func (s *site) radios() (settings []string) {
	for _, ap := range s.daemon.Snapshot().Floor.Layout.APs {
		radio := s.aps.AP(ap.Name).Radio(1)
		settings = append(settings, fmt.Sprint(ap.Name, " ", layout.Setting{On: radio.On, PowerDBm: radio.PowerDBm}))
	}
	return settings
}

func (s *site) file() string { return readFile(s.T, s.layoutPath) }

// reply is a whole HTTP response.
type reply struct {
	*testing.T
	request string
	status  int
	header  http.Header
	body    []byte
}

type option func(*http.Request)

func as(user string) option            { return func(r *http.Request) { r.SetBasicAuth(user, password) } }
func header(name, value string) option { return func(r *http.Request) { r.Header.Set(name, value) } }
func host(name string) option          { return func(r *http.Request) { r.Host = name } }

// call sends a request such as "GET /healthz".
func (s *site) call(line, body string, options ...option) reply {
	s.Helper()
	method, path, _ := strings.Cut(line, " /")
	r := must(http.NewRequestWithContext(s.Context(), method, s.url+path, strings.NewReader(body)))(s.T)
	for _, apply := range options {
		apply(r)
	}
	response, err := s.client.Do(r)
	if err != nil {
		s.Fatal(err)
	}
	defer response.Body.Close()
	return reply{s.T, line, response.StatusCode, response.Header, must(io.ReadAll(response.Body))(s.T)}
}

func (r reply) is(status int, phrases ...string) reply {
	r.Helper()
	for _, phrase := range append(phrases, "") {
		if r.status != status || !bytes.Contains(r.body, []byte(phrase)) {
			r.Fatalf("%s: got %d %.400s, want %d with %q", r.request, r.status, r.body, status, phrase)
		}
	}
	return r
}

func decoded[T any](r reply) (value T) {
	r.Helper()
	if err := json.Unmarshal(r.is(http.StatusOK).body, &value); err != nil {
		r.Fatal(err)
	}
	return value
}

// edit returns a request body with these changes to the layout in use.
func (s *site) edit(changes string) string {
	return fmt.Sprintf(`{"checksum": %q, %s}`, s.server.Site.Snapshot().Layout.Checksum, changes)
}

// movedRack stands between ap-1 and the middle of the hall.
const movedRack = `"obstacles": [{"index": 0, "to": {"name": "rack-1", "x": 16, "y": 10, "width": 20, "depth": 3, "height": 9, "loss_db": 7.37}}]`

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	return string(must(os.ReadFile(path))(t))
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
