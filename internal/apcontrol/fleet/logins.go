package fleet

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/google/renameio/v2"

	"tpcd/internal/apcontrol"
	"tpcd/internal/wlan"
)

// A device locks an account after failed logins, and restarts the lock's timer
// at each attempt. The pause doubles so that it comes to outlast the lock.
const (
	firstPause   = 5 * time.Minute
	longestPause = 80 * time.Minute

	// A login without an answer may be a slow refusal, or just a reboot.
	maxUnansweredLogins = 3
)

// logins holds back the credentials that have failed at one address. Its file
// only carries them over a restart, so a full disk or a damaged file stops nothing.
type logins struct {
	path       string
	unattended bool // reads and writes the file
	onDisk     bool
	now        func() time.Time
	failures   map[string]loginFailures // by the credential's mark

	// While the device restarts, the credential that changed it is not in doubt.
	restartedBy credentialID
	restartEnds time.Time
}

type loginFailures struct {
	Unanswered int           `json:"unanswered"`
	Pause      time.Duration `json:"pause_ns"`
	Until      time.Time     `json:"until"`
	Fault      wlan.Fault    `json:"fault"`
	Cause      string        `json:"cause"`
}

// mark is long enough to notice a change, and too short to confirm a guessed password.
func (id credentialID) mark() string { return hex.EncodeToString(id[:2]) }

func newLogins(stateDir, address string, unattended bool) *logins {
	l := &logins{
		path:       filepath.Join(stateDir, "failed-logins", url.QueryEscape(address)+".json"),
		unattended: unattended, now: time.Now, failures: map[string]loginFailures{},
	}
	if unattended {
		var stored map[string]loginFailures
		if data, err := os.ReadFile(l.path); err == nil && json.Unmarshal(data, &stored) == nil && stored != nil {
			l.failures, l.onDisk = stored, true
		}
	}
	return l
}

// heldBack returns why a credential must not be tried now, or nil.
func (l *logins) heldBack(id credentialID) error {
	f := l.failures[id.mark()]
	switch left := f.Until.Sub(l.now()); {
	case left <= 0 || left > f.Pause: // the latter if the clock was set back
		return nil
	case l.lifted():
		l.failures, l.onDisk = map[string]loginFailures{}, false
		return nil
	}
	return f.Fault.Errorf("%s (not tried again before %s, unless the credential changes or tpcd probe logs in)",
		f.Cause, f.Until.Format("15:04:05 MST"))
}

// lifted reports whether a person's command has logged in, and removed the file.
func (l *logins) lifted() bool {
	_, err := os.Stat(l.path)
	return l.onDisk && errors.Is(err, fs.ErrNotExist)
}

// failed starts a pause if the device may have counted a failed login.
func (l *logins) failed(id credentialID, err error) {
	f, refused := l.failures[id.mark()], errors.Is(err, wlan.LoginRefused)
	restarting := id == l.restartedBy && l.now().Before(l.restartEnds)
	if !refused && (restarting || !errors.Is(err, apcontrol.ErrLoginUnanswered)) {
		return
	}
	if !refused {
		f.Unanswered++
	}
	if refused || f.Unanswered >= maxUnansweredLogins {
		f.Pause = min(max(2*f.Pause, firstPause), longestPause)
		f.Until, f.Fault, f.Cause = l.now().Add(f.Pause), wlan.FaultOf(err), err.Error()
	}
	l.failures[id.mark()] = f
	l.save()
}

func (l *logins) expectRestart(id credentialID, longest time.Duration) {
	l.restartedBy, l.restartEnds = id, l.now().Add(longest)
}

func (l *logins) succeeded(id credentialID) {
	if !l.unattended {
		_ = os.Remove(l.path)
	}
	if _, known := l.failures[id.mark()]; known {
		delete(l.failures, id.mark())
		l.save()
	}
}

func (l *logins) save() {
	if !l.unattended {
		return
	}
	if len(l.failures) == 0 {
		l.onDisk = os.Remove(l.path) != nil
		return
	}
	dir := filepath.Dir(l.path)
	data, err := json.Marshal(l.failures)
	l.onDisk = err == nil && os.MkdirAll(dir, 0o750) == nil && renameio.WriteFile(l.path, data, 0o600, renameio.WithTempDir(dir)) == nil
}
