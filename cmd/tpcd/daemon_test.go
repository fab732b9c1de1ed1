package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
)

// These tests run the real binary against simulated APs over SSH.

// background is a program that runs until it is signalled.
type background struct {
	t      *testing.T
	cmd    *exec.Cmd
	output string // a file
	url    string
}

func tpcdCommand(args ...string) *exec.Cmd {
	cmd := exec.Command("tpcd", args...)
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0", "NOTIFY_SOCKET=")
	return cmd
}

func startInBackground(t *testing.T, args ...string) *background {
	t.Helper()
	b := startProcess(t, tpcdCommand(args...))
	b.url = b.waitToPrint(`(http://127\.0\.0\.1:\d+/)`)
	return b
}

func startProcess(t *testing.T, cmd *exec.Cmd) *background {
	t.Helper()
	b := &background{t: t, cmd: cmd, output: filepath.Join(t.TempDir(), "output")}
	file, err := os.Create(b.output)
	noError(t, err)
	defer file.Close()
	b.cmd.Stdout, b.cmd.Stderr = file, file
	noError(t, b.cmd.Start())
	t.Cleanup(func() {
		_ = b.end(syscall.SIGKILL)
		if t.Failed() {
			t.Log(b.printed())
		}
	})
	return b
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func waitUntil(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

func (b *background) printed() string {
	text, _ := os.ReadFile(b.output)
	return string(text)
}

// waitToPrint returns the pattern's last group.
func (b *background) waitToPrint(pattern string) string {
	b.t.Helper()
	var match []string
	waitUntil(b.t, "tpcd prints "+pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(b.printed())
		return match != nil
	})
	return match[len(match)-1]
}

func (b *background) end(signal syscall.Signal) error {
	_ = b.cmd.Process.Signal(signal)
	return b.cmd.Wait()
}

func (b *background) get(route string) string {
	b.t.Helper()
	response, err := http.Get(b.url + route)
	noError(b.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	noError(b.t, err)
	return string(body)
}

func (b *background) waitForStatus(what string, holds func(s daemon.Status) bool) (s daemon.Status) {
	b.t.Helper()
	waitUntil(b.t, what, func() bool {
		s = daemon.Status{}
		noError(b.t, json.Unmarshal([]byte(b.get("api/v1/status")), &s))
		return holds(s)
	})
	return s
}

func (b *background) waitForPlan(cause history.Cause) daemon.Status {
	b.t.Helper()
	return b.waitForStatus(fmt.Sprintf("a %s plan is applied", cause), func(s daemon.Status) bool {
		return s.Latest != nil && s.Latest.Cause == cause && s.Latest.Outcome == history.Applied && s.Observed != nil
	})
}

// simulated is the hall with one rack, and its APs.
type simulated struct {
	*simsite.Site
	t          *testing.T
	layoutPath string
}

func simulate(t *testing.T, options simsite.Options) simulated {
	t.Parallel()
	// So deep that the socket's path does not fit in its address.
	dir := filepath.Join(t.TempDir(), strings.Repeat("deep", 25))
	options.LayoutPath, options.Listen, options.PollInterval = filepath.Join(dir, "layout.toml"), "127.0.0.1:0", 500*time.Millisecond
	options.Timeout = time.Minute // a busy machine must not pass for a silent AP
	l := testfloor.Load(t, "hall-rack")
	noError(t, os.Mkdir(dir, 0o700))
	noError(t, os.WriteFile(options.LayoutPath, layout.Format(l), 0o600))
	site, err := simsite.Start(l, dir, options)
	noError(t, err)
	t.Cleanup(func() { site.Close() })
	return simulated{site, t, options.LayoutPath}
}

func (s simulated) run() *background { return startInBackground(s.t, "run", "--config", s.ConfigPath) }

// tpcd runs a command, which must end with the status and print the words.
func (s simulated) tpcd(status int, command string, words ...string) []byte {
	s.t.Helper()
	cmd := tpcdCommand(append(strings.Fields(command), "--config", s.ConfigPath)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, _ := cmd.Output()
	all := string(stdout) + stderr.String()
	if got := cmd.ProcessState.ExitCode(); got != status || slices.ContainsFunc(words, func(w string) bool { return !strings.Contains(all, w) }) {
		s.t.Fatalf("tpcd %s ended with %d, want %d and %q:\n%s", command, got, status, words, all)
	}
	return stdout
}

func replaceInFile(t *testing.T, path, old, replacement string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if noError(t, err); !bytes.Contains(data, []byte(old)) {
		t.Fatalf("no %q in %s", old, path)
	}
	noError(t, os.WriteFile(path, bytes.Replace(data, []byte(old), []byte(replacement), 1), 0o600))
}

func (s simulated) moveRack() {
	replaceInFile(s.t, s.layoutPath, "x = 24.0\ny = 20.0", "x = 40.0\ny = 12.0")
}

func (s simulated) settings() (settings []layout.Setting, writes int) {
	for j := range 4 {
		ap := s.AP(fmt.Sprint("ap-", j+1))
		setting := layout.Setting{}
		if r := ap.Radio(1); r.On {
			setting = layout.Setting{On: true, PowerDBm: r.PowerDBm}
		}
		settings, writes = append(settings, setting), writes+ap.Counts().Writes
	}
	return settings, writes
}

// score judges what the APs really do, on the layout file as it is.
func (s simulated) score() radio.Score {
	l, err := layout.Load(s.layoutPath)
	noError(s.t, err)
	tables, err := radio.Build(s.t.Context(), l)
	noError(s.t, err)
	settings, _ := s.settings()
	score, err := tables.Score(s.t.Context(), settings)
	noError(s.t, err)
	return score
}

func TestAnEditReachesTheAPsAndTheMetrics(t *testing.T) {
	site := simulate(t, simsite.Options{})
	tpcd := site.run()
	tpcd.waitForPlan(history.CauseStart)
	before, _ := site.settings()
	site.moveRack()
	if site.score().Feasible() {
		t.Fatal("the edit needs no change")
	}
	tpcd.waitForPlan(history.CauseLayout)
	after, writes := site.settings()
	score, metrics := site.score(), tpcd.get("metrics")
	if !score.Feasible() {
		t.Errorf("the APs went from %v to %v, which leaves a hole", before, after)
	}
	samples := []string{fmt.Sprint("tpcd_coverage_ratio ", score.Ratio()), "tpcd_layout_last_reload_successful 1"}
	for j, setting := range after {
		samples = append(samples, fmt.Sprintf(`tpcd_ap_in_sync{ap="ap-%d"} 1`, j+1))
		if setting.On {
			samples = append(samples, fmt.Sprintf(`tpcd_ap_tx_power_dbm{ap="ap-%d"} %g`, j+1, setting.PowerDBm))
		}
	}
	for _, sample := range samples {
		if !strings.Contains(metrics, "\n"+sample+"\n") {
			t.Errorf("the metrics lack %s", sample)
		}
	}

	site.tpcd(1, "run", "another tpcd is using this state")
	second := simulated{&simsite.Site{ConfigPath: site.ConfigPath + "2"}, t, ""}
	text, err := os.ReadFile(site.ConfigPath)
	noError(t, errors.Join(err, os.WriteFile(second.ConfigPath, bytes.Replace(text, []byte(`"state"`), []byte(`"other"`), 1), 0o600)))
	second.tpcd(1, "run", "another tpcd on this host manages radio 1")
	second.tpcd(1, "restore", "another tpcd on this host manages radio 1")
	site.tpcd(0, "status", "Factory hall, one rack", "plan 2, applied")
	noError(t, tpcd.end(syscall.SIGTERM))
	site.tpcd(1, "status", "daemon is not running")
	site.tpcd(0, "history", `layout: obstacle "rack-1" moved`)
	if text := tpcd.printed(); strings.Contains(text, apsim.Secret) || strings.Contains(text, "WARN") {
		t.Error("the log has a secret or a warning")
	}

	logins := site.AP("ap-1").Counts().Logins
	site.run()
	waitUntil(t, "the APs were polled thrice", func() bool { return site.AP("ap-1").Counts().Logins >= logins+3 })
	if _, now := site.settings(); now != writes {
		t.Errorf("%d writes after a clean restart", now-writes)
	}
}

func TestARestartFinishesWhatAKilledDaemonBegan(t *testing.T) {
	// The first AP to change answers only once the daemon is dead.
	changed, killed := make(chan struct{}), make(chan struct{})
	var first sync.Once
	site := simulate(t, simsite.Options{OnChange: func(string, apsim.Radio) {
		first.Do(func() { close(changed) })
		<-killed
	}})
	replaceInFile(t, site.ConfigPath, "[ssh]", "parallel = 1\n[ssh]")
	release := sync.OnceFunc(func() { close(killed) })
	t.Cleanup(release)
	tpcd := site.run()
	select {
	case <-changed:
	case <-time.After(time.Minute):
		t.Fatal("no AP was changed")
	}
	_ = tpcd.end(syscall.SIGKILL)
	release()
	site.tpcd(0, "history 1", "pending")

	tpcd = site.run()
	if entry := tpcd.waitForPlan(history.CauseStart).Latest; entry.ID != 1 || len(entry.Changes) < 2 || !site.score().Feasible() {
		t.Errorf("the plan was not finished: %+v", entry)
	}
	_ = tpcd.end(syscall.SIGKILL)
	site.tpcd(0, "restore", "Control is paused")
	if settings, _ := site.settings(); !slices.Equal(settings, testfloor.Load(t, "hall-rack").FullPower()) {
		t.Errorf("restored %v", settings)
	}
}

func TestFromObserveToApprove(t *testing.T) {
	site := simulate(t, simsite.Options{Mode: config.ModeObserve})
	tpcd := site.run()
	tpcd.waitForStatus("a plan waits", func(s daemon.Status) bool { return s.Waiting != nil })
	site.tpcd(1, "approve", "observe mode")
	site.tpcd(2, "approve first", "not the number of a plan")

	replaceInFile(t, site.ConfigPath, `"observe"`, `"aprove"`)
	noError(t, tpcd.cmd.Process.Signal(syscall.SIGHUP))
	tpcd.waitToPrint("configuration rejected")
	replaceInFile(t, site.ConfigPath, `"aprove"`, `"approve"`)
	noError(t, tpcd.cmd.Process.Signal(syscall.SIGHUP))
	tpcd.waitForStatus("it can be approved", func(s daemon.Status) bool { return s.Waiting != nil && s.Waiting.Approvable })
	site.tpcd(0, "status", "7 dBm -> off", "Interference", "tpcd approve 1")
	site.tpcd(1, "approve 2", "plan 2 is not the one waiting")
	if _, writes := site.settings(); writes > 0 {
		t.Fatalf("%d writes before approval", writes)
	}

	var entry history.Entry
	noError(t, json.Unmarshal(site.tpcd(0, "approve 1 --json"), &entry))
	planned, _ := site.settings()
	if l := testfloor.Load(t, "hall-rack"); entry.ApprovedBy == "" || !slices.Equal(entry.APs.InOrder(l), planned) {
		t.Errorf("the APs have %v after %+v", planned, entry)
	}
	site.tpcd(0, "pause --json", `"paused": true`)
	site.tpcd(0, "resume --json", `"paused": false`)
	site.tpcd(0, "history 2", "control paused by "+entry.ApprovedBy)

	noError(t, site.SetFault(entry.Changes[0].Name, apsim.Refuse))
	site.tpcd(1, "rollback", "with the current layout: 99.27% covered", "failed: "+entry.Changes[0].Name, "plan 4 is incomplete")
	noError(t, site.Revive(entry.Changes[0].Name))
	site.tpcd(0, "restore", "Plan 5: applied")
	site.tpcd(1, "rollback 2", "entry 2 is a pause")
	site.tpcd(1, "rollback 99", "no plan 99")
	site.tpcd(0, "history 1 --layout", `name = "rack-1"`)
	site.tpcd(0, "history --json --limit 1", `"cause": "restore"`)
	site.tpcd(0, "rollback 1", "Plan 1 with the current layout", "back to plan 1")
	if now, _ := site.settings(); !slices.Equal(now, planned) {
		t.Errorf("the APs have %v, want %v again", now, planned)
	}
}

func TestARejectedConfigurationStillLeadsToItsDaemon(t *testing.T) {
	site := simulate(t, simsite.Options{Mode: config.ModeObserve})
	tpcd := site.run()
	tpcd.waitForStatus("a plan waits", func(s daemon.Status) bool { return s.Waiting != nil })
	replaceInFile(t, site.ConfigPath, "[[device]]", "[[device]]\nallow_of = false")
	noError(t, tpcd.cmd.Process.Signal(syscall.SIGHUP))
	tpcd.waitToPrint("configuration rejected")
	site.tpcd(0, "pause", "Control is paused")
	site.tpcd(0, "status", `unknown key "allow_of"`)

	noError(t, tpcd.end(syscall.SIGTERM))
	for _, command := range []string{"status", "history", "restore"} {
		site.tpcd(1, command, `unknown key "allow_of"`)
	}
}

func TestDemo(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	demo := startInBackground(t, "demo", "--dir", dir, "--listen", "127.0.0.1:0")
	path := demo.waitToPrint(`Layout +(\S+)\n`)
	first := demo.waitForPlan(history.CauseStart)
	if !first.Observed.TargetMet || len(first.Warnings)+len(first.Layout.Warnings) > 0 {
		t.Errorf("the demo starts as: %s; %q", first.Summary, first.Warnings)
	}
	suggested := demo.waitToPrint(`Move rack-1: .* x = 8.0 to (x = \S+)`)
	replaceInFile(t, path, "\"rack-1\"\nx = 8.0", "\"rack-1\"\n"+suggested)
	if moved := demo.waitForPlan(history.CauseLayout); len(moved.Latest.Changes) == 0 || !moved.Observed.TargetMet {
		t.Errorf("moving a rack gave %d changes: %s", len(moved.Latest.Changes), moved.Summary)
	}
	demo.waitToPrint(`"rack-1" moved: these APs changed\n +ap-\d+ .* -> `)
	replaceInFile(t, path, "loss_db = 7.37", "loss_db = 7.3699")
	demo.waitToPrint(`"rack-1" .*: no AP had to change`)
	replaceInFile(t, path, "[area]", "# A remark.\n[area]")
	demo.waitToPrint(`layout saved: no AP had to change`)
	replaceInFile(t, path, "[[ap]]", "[[ap]]\nname = \"new\"\nx = 70.0\ny = 5.0\n\n[[ap]]")
	demo.waitForStatus("a new AP answers", func(s daemon.Status) bool { return s.APs[0].Name == "new" && s.APs[0].Observed != nil })
	noError(t, demo.end(syscall.SIGINT))

	edited, err := os.ReadFile(path)
	noError(t, err)
	output, err := tpcdCommand("demo", "--dir", dir, "--listen", "127.0.0.1:0", "--layout", testfloor.Path("layouts", "hall-rack.toml")).CombinedOutput()
	if now, _ := os.ReadFile(path); err == nil || !bytes.Equal(now, edited) || !bytes.Contains(output, []byte("is there already")) {
		t.Errorf("a second demo with another layout: %v\n%s", err, output)
	}
}
