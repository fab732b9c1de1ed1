package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/daemon/store"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
	"tpcd/internal/wlan"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// radios are APs in memory, so that a test can run in made-up time.
type radios struct {
	mu       sync.Mutex
	readings map[string]wlan.Reading
	hanging  map[string]bool
	refused  map[string]bool
	writes   int
}

func (r *radios) session(ctx context.Context, name string, change func(*wlan.Reading)) (wlan.Reading, error) {
	r.mu.Lock()
	wait, err := 100*time.Millisecond, error(nil)
	if r.hanging[name] {
		wait, err = time.Hour, wlan.Unreachable.Errorf("%s: no answer", name)
	}
	if r.refused[name] {
		err = wlan.Unreachable.Errorf("%s: connection refused", name)
	}
	r.mu.Unlock()
	select {
	case <-time.After(wait):
	case <-ctx.Done():
		err = wlan.Canceled.Errorf("%w", ctx.Err())
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	reading := r.readings[name]
	if change != nil && err == nil {
		change(&reading)
		r.readings[name] = reading
		r.writes++
	}
	return reading, err
}

func (r *radios) Read(ctx context.Context, name string) (wlan.Reading, error) {
	return r.session(ctx, name, nil)
}

func (r *radios) Write(ctx context.Context, writes ...wlan.Write) ([]wlan.Reading, error) {
	readings := make([]wlan.Reading, len(writes))
	for i, w := range writes {
		var err error
		readings[i], err = r.session(ctx, w.Name, func(reading *wlan.Reading) {
			if reading.On = w.On; w.On || w.Restore {
				reading.PowerDBm = w.PowerDBm
			}
		})
		if err != nil {
			return readings, err
		}
	}
	return readings, nil
}

func (*radios) Reload(*config.Config) {}

func (*radios) Warnings() []string { return nil }

func (r *radios) state() (map[string]wlan.Reading, int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.readings), r.writes
}

func (r *radios) hang(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.hanging[name] = true
}

// site is the hall with one rack, in a folder.
type site struct {
	*Daemon
	t      *testing.T
	dir    string
	radios *radios
	read   func(path string) layout.Version // in place of the file system
	stop   func()
}

const devices = `
[ssh]
user = "admin"
password_file = "password"
`

func originals() map[string]wlan.Reading {
	return map[string]wlan.Reading{
		"ap-1": {On: true, PowerDBm: 7}, "ap-2": {On: true, PowerDBm: 20}, "ap-3": {PowerDBm: 11}, "ap-4": {On: true, PowerDBm: 7},
	}
}

// inSite runs a test in made-up time, with a site that is not started yet.
func inSite(t *testing.T, test func(t *testing.T, s *site)) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := &site{t: t, dir: t.TempDir(), radios: &radios{readings: originals(), hanging: map[string]bool{}}, stop: func() {}}
		hall, err := os.ReadFile(testfloor.Path("layouts", "hall-rack.toml"))
		s.must(err)
		s.write("layout.toml", string(hall))
		s.configure(`mode = "auto"`)
		defer func() { s.stop() }()
		test(t, s)
	})
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *site) want(ok bool, format string, args ...any) {
	s.t.Helper()
	if !ok {
		s.t.Fatalf(format+"\nsummary: %s", append(args, s.Snapshot().Summary)...)
	}
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) write(name, text string) { s.must(os.WriteFile(s.path(name), []byte(text), 0o600)) }

func (s *site) configure(top string) {
	text := top + "\n" + devices
	if !strings.Contains(top, "restart_time") {
		text = "restart_time = \"0s\"\n" + text
	}
	if !strings.Contains(top, "layout =") {
		text = "layout = \"layout.toml\"\n" + text
	}
	for j := range 4 {
		text += fmt.Sprintf("[[device]]\nname = \"ap-%d\"\naddress = \"192.0.2.%[1]d\"\n", j+1)
	}
	s.write("tpcd.toml", text)
}

func (s *site) config() *config.Config {
	cfg, err := config.Load(s.path("tpcd.toml"))
	s.must(err)
	return cfg
}

// edited returns the layout file with one piece of text replaced.
func (s *site) edited(old, replacement string) string {
	data, err := os.ReadFile(s.path("layout.toml"))
	s.must(err)
	return strings.Replace(string(data), old, replacement, 1)
}

// rackMoved needs other powers.
func (s *site) rackMoved() string { return s.edited("x = 24.0\ny = 20.0", "x = 40.0\ny = 12.0") }

// start runs the daemon, in place of one that runs, for long enough to settle.
func (s *site) start() {
	s.t.Helper()
	s.launch()
	settle()
}

func (s *site) launch() {
	s.t.Helper()
	s.stop()
	d, err := New(s.t.Context(), s.config(), s.radios, zap.NewNop())
	s.must(err)
	d.watch.Read = s.read
	d.watch.PollOnly = true // the kernel's events know nothing of made-up time
	ctx, cancel := context.WithCancel(s.t.Context())
	ended := make(chan error, 1)
	go func() { ended <- d.Run(ctx) }()
	s.Daemon, s.stop = d, sync.OnceFunc(func() {
		cancel()
		s.must(errors.Join(<-ended, d.Close()))
	})
}

func settle() {
	time.Sleep(10 * time.Second)
	synctest.Wait()
}

func (s *site) inSync() bool {
	readings, _ := s.radios.state()
	snapshot := s.Snapshot()
	return snapshot.Planned != nil && !slices.ContainsFunc(snapshot.APs, func(ap rollout.AP) bool {
		return ap.State != rollout.StateOK || *ap.Planned != readings[ap.Name].Setting()
	})
}

func (s *site) history() []history.Entry {
	entries, err := s.History(0)
	s.must(err)
	return entries
}

func TestAnEditReachesTheAPsAsPreviewed(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		first := s.Snapshot()
		s.want(s.inSync() && first.Observed == first.Planned && first.Observed.Feasible, "the first plan is not in force")

		moved := s.rackMoved()
		l, err := layout.Parse("layout.toml", []byte(moved))
		s.must(err)
		preview, err := s.Preview(t.Context(), l)
		s.must(err)
		s.want(len(preview.Changes) > 0 && !preview.Unchanged.Feasible && preview.Planned.Feasible, "preview: %+v", preview)
		s.want(s.Snapshot() == first, "the preview touched the loop")

		s.NoteEdit(layout.Checksum([]byte(moved)), "alice")
		s.write("layout.toml", moved)
		settle()
		s.want(s.inSync() && slices.Equal(s.Snapshot().Observed.Settings, preview.Planned.Settings), "the APs are not as previewed")
		entry, work := s.history()[0], s.Snapshot().Work
		s.want(entry.Who == "alice" && entry.Detail == `obstacle "rack-1" moved` && entry.Count(history.Done) == len(preview.Changes), "entry: %+v", entry)
		_, writes := s.radios.state()
		s.want(work.Searches.Count == 2 && work.Operations[Operation{"write", "ok"}] == uint64(writes), "work: %+v", work)

		s.start()
		_, after := s.radios.state()
		s.want(s.inSync() && after == writes && s.Snapshot().Work.Searches.Count == 0, "a clean restart wrote or searched")
	})
}

func TestUnknownIsNullAndListsAreNot(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		d, err := New(s.t.Context(), s.config(), s.radios, zap.NewNop())
		s.must(err)
		defer d.Close()
		document, err := json.Marshal(d.Snapshot().Status)
		s.must(err)
		for _, part := range []string{`"ready":false`, `"observed":null`, `"planned":null`, `"aps":[]`, `"warnings":[]`, `"problems":[]`} {
			if !strings.Contains(string(document), part) {
				t.Errorf("no %s in %s", part, document)
			}
		}
	})
}

func TestAHangingAPHoldsUpNothing(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		s.radios.hang("ap-4")
		time.Sleep(time.Minute)
		began := time.Now()
		s.must(errors.Join(s.Alive(t.Context()), s.Pause(t.Context(), "alice")))
		s.want(time.Since(began) < time.Second && s.Snapshot().Pause.Who == "alice", "the pause took %s", time.Since(began))
		s.write("layout.toml", s.rackMoved())
		settle()
		s.want(s.Snapshot().Waiting != nil, "the edit was not planned")
		began = time.Now()
		s.stop()
		s.want(time.Since(began) == 0 && errors.Is(s.Alive(t.Context()), ErrStopped), "stopping took %s", time.Since(began))
	})
}

func TestABrokenLayoutNeverReplacesAGoodOne(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		good, broken := s.edited("", ""), s.edited("height = 9.0", "heigth = 9.0")
		s.write("layout.toml", broken)
		if _, err := New(s.t.Context(), s.config(), s.radios, zap.NewNop()); err == nil || store.Exists(s.config().StateDir) {
			t.Fatalf("a first start with a broken layout gave %v", err)
		}
		s.write("layout.toml", good)
		s.start()
		checksum := s.Snapshot().Layout.Checksum
		rejected := func(words string) {
			t.Helper()
			file := s.Snapshot().Layout
			s.want(strings.Contains(file.Error, words) && len(file.Problems) > 0 && file.Checksum == checksum && s.inSync(), "layout: %+v", file)
		}
		s.write("layout.toml", broken)
		settle()
		rejected("layout.toml:57")
		s.start()
		rejected("layout.toml:57")
		half, _, _ := strings.Cut(good, "[[ap]]")
		s.write("layout.toml", half)
		settle()
		rejected("no APs")
		s.must(os.Remove(s.path("layout.toml")))
		settle()
		rejected("no such file")
		s.write("layout.toml", good)
		settle()
		s.want(s.Snapshot().Layout.Error == "" && len(s.history()) == 1, "not as before")
	})
}

func TestReload(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.configure(`mode = "observe"`)
		s.start()
		s.configure(`mode = "atuo"`)
		s.must(s.Reload(t.Context()))
		s.want(strings.Contains(s.Snapshot().ConfigError, "mode") && s.Snapshot().Mode == config.ModeObserve, "a bad configuration was taken")

		s.write("other.toml", s.rackMoved())
		s.configure("mode = \"auto\"\nlayout = \"other.toml\"\nstate_dir = \"elsewhere\"")
		s.must(s.Reload(t.Context()))
		settle()
		now := s.Snapshot()
		s.want(now.ConfigError == "" && now.Floor.Layout.Obstacles[0].X == 40 && s.inSync(), "the new configuration is not in force")
		s.want(now.Config.StateDir == s.path("state") && strings.Contains(now.Warnings[0], "state_dir"), "warnings: %q", now.Warnings)
		s.want(len(s.history()) == 2 && s.history()[1].Count(history.Done) == 0, "the plan for the file before was applied")
	})
}

// A named pipe stands in for a file on a share that has gone.
func TestAHangingReadHoldsUpNoShutdown(t *testing.T) {
	s := &site{t: t, dir: t.TempDir()}
	s.configure(fmt.Sprintf("layout = %q", testfloor.Path("layouts", "hall-rack.toml")))
	d, err := New(t.Context(), s.config(), &radios{}, zap.NewNop())
	s.must(err)
	defer d.Close()
	s.must(errors.Join(os.Remove(s.path("tpcd.toml")), syscall.Mkfifo(s.path("tpcd.toml"), 0o600)))
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- d.Reload(ctx) }()
	pipe, err := os.OpenFile(s.path("tpcd.toml"), os.O_WRONLY, 0) // returns once the read has begun
	s.must(err)
	defer pipe.Close()
	stop()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("the reload ended with %v", err)
	}
}

func TestAnAPThatWasNeverReadIsUnknownUntilItsGraceEnds(t *testing.T) {
	inSite(t, func(_ *testing.T, s *site) {
		s.radios.refused = map[string]bool{"ap-1": true}
		s.start()
		now := s.Snapshot()
		s.want(now.Observed == nil && now.APs[0].State == rollout.StateUnreachable, "within the grace time: %+v", now.APs[0])
		s.want(now.Latest.Outcome == history.Applied && !now.Planned.Settings[0].On, "it held up the others")
		time.Sleep(now.Config.FailureGrace)
		now = s.Snapshot()
		s.want(now.Observed == now.Planned && now.APs[0].State == rollout.StateDown, "after the grace time: %+v", now.APs[0])
	})
}

func TestSilenceEverywhereIsNotCalledAHole(t *testing.T) {
	inSite(t, func(_ *testing.T, s *site) {
		s.radios.refused = map[string]bool{"ap-1": true, "ap-2": true, "ap-3": true, "ap-4": true}
		s.start()
		time.Sleep(s.Snapshot().Config.FailureGrace)
		summary := s.Snapshot().Summary
		s.want(strings.HasPrefix(summary, "no AP answers") && !strings.Contains(summary, "covered"), "the summary misleads")
	})
}

func TestNoChangeWithoutARecord(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		_, writes := s.radios.state()
		s.must(os.Rename(s.path("state/history.db"), s.path("aside")))
		s.write("layout.toml", s.rackMoved())
		settle()
		_, after := s.radios.state()
		s.want(after == writes && s.Snapshot().StorageError != "", "%d writes without a record", after-writes)
		s.want(s.Pause(t.Context(), "alice") != nil && s.Snapshot().Paused, "a pause that is not saved must hold, and say so")

		s.must(os.Rename(s.path("aside"), s.path("state/history.db")))
		settle()
		s.must(s.Resume(t.Context(), "alice"))
		settle()
		s.want(s.inSync() && s.Snapshot().StorageError == "" && len(s.history()) == 4, "it did not carry on with two plans, the pause and the resume")
	})
}

func TestTheHistorySaysWhoPausedAndResumed(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		ctx := t.Context()
		s.must(errors.Join(s.Pause(ctx, "alice"), s.Pause(ctx, "in vain")))
		s.start()
		s.must(errors.Join(s.Resume(ctx, "bob"), s.Resume(ctx, "in vain")))
		_, err := s.Rollback(ctx, 0, "carol")
		s.must(err)
		settle()
		s.must(s.Resume(ctx, "dave"))
		settle()
		var got []string
		for _, e := range slices.Backward(s.history()) {
			got = append(got, fmt.Sprintf("%s/%s/%s", e.Cause, e.Who, e.Outcome))
		}
		want := []string{"start//applied", "pause/alice/applied", "resume/bob/applied", "rollback/carol/applied", "resume/dave/applied"}
		s.want(slices.Equal(got, want) && s.inSync(), "history: %q", got)
	})
}

func TestAnApprovalRightAfterAStartWaitsForTheLayout(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.configure(`mode = "approve"`)
		s.start()
		s.launch()
		_, err := s.Approve(t.Context(), 1, "alice")
		s.must(err)
		settle()
		s.want(s.inSync(), "the plan was not applied")
	})
}

func TestAPlanThatOnlyWaitedClaimsNoChange(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.configure(`mode = "approve"`)
		s.start()
		byHand := s.Snapshot().Waiting.Changes[0]
		_, err := s.radios.Write(t.Context(), wlan.Write{Name: byHand.Name, On: byHand.To.On, PowerDBm: byHand.To.PowerDBm})
		s.must(err)
		time.Sleep(2 * s.Snapshot().Config.PollInterval)
		entry := s.history()[0]
		s.want(entry.Outcome == history.Waiting && entry.Count(history.Done) == 0 && entry.Count(history.Skipped) == 1, "entry: %+v", entry)
	})
}

func TestRestoreAfterTheHistoryWasLost(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		s.stop()
		s.must(os.Remove(s.path("state/history.db")))
		s.start()
		s.want(s.Snapshot().Paused, "not paused")
		entry, err := s.Restore(t.Context(), "alice")
		s.must(err)
		entry, err = s.Await(t.Context(), entry.ID)
		s.must(err)
		readings, _ := s.radios.state()
		s.want(entry.Outcome == history.Applied && maps.Equal(readings, originals()), "%s: %v", entry.Outcome, readings)
	})
}

func TestRestoreStopped(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		if _, err := RestoreStopped(t.Context(), s.config(), s.radios, "root"); err == nil || store.Exists(s.config().StateDir) {
			t.Fatalf("without a state: %v", err)
		}
		s.start()
		s.stop()
		s.configure(`mode = "observe"`)
		s.must(os.Remove(s.path("layout.toml")))
		entry, err := RestoreStopped(t.Context(), s.config(), s.radios, "root")
		s.must(err)
		readings, writes := s.radios.state()
		s.want(entry.Outcome == history.Applied && maps.Equal(readings, originals()), "%s: %v", entry.Outcome, readings)
		s.configure(`mode = "auto"`)
		s.start()
		_, after := s.radios.state()
		s.want(s.Snapshot().Paused && after == writes, "the next start undid the restore")
	})
}

func TestAStartHealsWhateverKeepsTheLayoutFromBeingRead(t *testing.T) {
	for name, read := range map[string]func(over <-chan struct{}) layout.Version{
		"a share hangs":     func(over <-chan struct{}) layout.Version { <-over; return layout.Version{} },
		"saves never cease": func(<-chan struct{}) layout.Version { return layout.Version{Checksum: time.Now().String()} },
	} {
		t.Run(name, func(t *testing.T) {
			inSite(t, func(_ *testing.T, s *site) {
				s.start()
				s.stop()
				planned, _ := s.radios.state()
				s.radios.readings["ap-1"] = wlan.Reading{PowerDBm: 7}
				over := make(chan struct{})
				defer close(over)
				s.read = func(string) layout.Version { return read(over) }
				s.start()
				now, _ := s.radios.state()
				s.want(planned["ap-1"].On && now["ap-1"] == planned["ap-1"] && !s.Snapshot().Layout.Stale, "ap-1 is %s", now["ap-1"])
				time.Sleep(layout.Deadline)
				s.want(s.Snapshot().Layout.Stale && strings.Contains(s.Snapshot().Summary, "layout file stale"), "layout: %+v", s.Snapshot().Layout)
			})
		})
	}
}

func TestTheWayBackShowsWhatItLeavesUncovered(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		s.start()
		s.write("layout.toml", s.rackMoved())
		settle()
		way, err := s.WayBack(t.Context(), 0)
		s.must(err)
		s.want(way.ID == 1 && strings.Contains(way.Warning, "covers only") && way.Warning == s.Snapshot().Previous.Warning, "way back: %+v", way)
		_, err = s.Rollback(t.Context(), 9, "alice")
		s.want(errors.As(err, new(rollout.Refusal)), "a plan that does not exist: %v", err)
		_, err = s.Rollback(t.Context(), way.ID, "alice")
		s.must(err)
		settle()
		s.want(s.Snapshot().Observed.CoveredPoints == way.Coverage.CoveredPoints, "it had shown %+v", way.Coverage.Figures)
	})
}

func TestThinPointsAreWarnedOf(t *testing.T) {
	inSite(t, func(t *testing.T, s *site) {
		const zone = "[[zone]]\nname = \"route\"\nx = 0\ny = 0\nwidth = 100\ndepth = 2\ncritical = true\nredundancy = 3\n\n[[ap]]"
		s.write("layout.toml", s.edited("[[ap]]", zone))
		s.start()
		now := s.Snapshot()
		preview, err := s.Preview(t.Context(), now.Floor.Layout)
		s.must(err)
		for _, warnings := range []string{fmt.Sprint(now.Warnings), fmt.Sprint(preview.Warnings)} {
			s.want(strings.Contains(warnings, `critical zone "route" has`) && strings.Contains(warnings, "lower than required"), "warnings: %s", warnings)
		}
		s.want(strings.Contains(now.Summary, "less redundancy than required"), "the summary is silent")
	})
}
