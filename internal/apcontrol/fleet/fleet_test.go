package fleet

import (
	"crypto/ed25519"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

const password = "correct horse"

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// bench is one simulated AP with two radios, which are the devices "a" and "b".
type bench struct {
	*Fleet
	t   *testing.T
	ap  *apsim.AP
	dir string
}

func newBench(t *testing.T, options apsim.Options, keysOfA string) *bench {
	t.Parallel()
	options.Password = password
	if options.Radios == nil {
		options.Radios = []apsim.Radio{{On: true, PowerDBm: 10}}
	}
	options.Radios = append(options.Radios, apsim.Radio{On: true, PowerDBm: 15})
	ap, err := apsim.Start(options)
	must(t, err)
	t.Cleanup(ap.Close)
	b := &bench{t: t, ap: ap, dir: t.TempDir()}
	b.put("password", password+"\n")
	b.put("known_hosts", knownhosts.Line([]string{ap.Address()}, ap.HostKey())+"\n")
	b.Fleet = New(b.config(keysOfA))
	return b
}

func (b *bench) put(name, content string) {
	must(b.t, os.WriteFile(filepath.Join(b.dir, name), []byte(content), 0o600))
}

func (b *bench) config(keysOfA string) *config.Config {
	cfg, err := config.Parse(filepath.Join(b.dir, "tpcd.toml"), fmt.Appendf(nil, `layout = "layout.toml"
[ssh]
user = "admin"
password_file = "password"
known_hosts = "known_hosts"
timeout = "30s"
[[device]]
name = "a"
address = %[1]q
%s
[[device]]
name = "b"
address = %[1]q
radio = 2
`, b.ap.Address(), keysOfA))
	must(b.t, err)
	return cfg
}

func (b *bench) read(name string) error {
	_, err := b.Read(b.t.Context(), name)
	return err
}

func (b *bench) set(name string, setting layout.Setting) (wlan.Reading, error) {
	readings, err := b.Write(b.t.Context(), wlan.Write{Name: name, On: setting.On, PowerDBm: setting.PowerDBm})
	return readings[0], err
}

func (b *bench) restore(name string, original wlan.Reading) (wlan.Reading, error) {
	readings, err := b.Write(b.t.Context(), wlan.Write{Name: name, On: original.On, PowerDBm: original.PowerDBm, Restore: true})
	return readings[0], err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantFault(t *testing.T, err error, fault wlan.Fault, phrase string) {
	t.Helper()
	if wlan.FaultOf(err) != fault || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), password) {
		t.Fatalf("got fault %q (%v), want %q with %q", wlan.FaultOf(err), err, fault, phrase)
	}
}

func on(powerDBm float64) layout.Setting { return layout.Setting{On: true, PowerDBm: powerDBm} }

func TestGuardsAndRestore(t *testing.T) {
	original := wlan.Reading{PowerDBm: 18, Band: "5", OtherOn: true}
	b := newBench(t, apsim.Options{Radios: []apsim.Radio{{PowerDBm: 18}}}, "max_power_dbm = 12\nallow_off = false")
	_, err := b.set("a", on(13))
	wantFault(t, err, wlan.Forbidden, "max_power_dbm = 12")
	_, err = b.set("a", layout.Setting{})
	wantFault(t, err, wlan.Forbidden, "a ("+b.ap.Address()+"): not switched off")
	_, err = b.set("c", on(1))
	wantFault(t, err, wlan.Misconfigured, `no device named "c"`)
	if b.ap.Counts().Logins != 0 {
		t.Error("logged in for a forbidden setting")
	}

	if got, err := b.set("a", on(12)); err != nil || got.Setting() != on(12) {
		t.Errorf("at the cap: %v, %v", got, err)
	}
	if got, err := b.restore("a", original); err != nil || got != original || b.ap.Radio(1) != (apsim.Radio{PowerDBm: 18}) {
		t.Errorf("restored %v, %v", got, err)
	}
	if got, err := b.set("b", layout.Setting{}); err != nil || got != (wlan.Reading{PowerDBm: 15, Band: "5"}) || got.Setting() != (layout.Setting{}) {
		t.Errorf("switched off: %v, %v", got, err)
	}
}

func TestIPCFNeedsPermission(t *testing.T) {
	b := newBench(t, apsim.Options{Radios: []apsim.Radio{{On: true, PowerDBm: 10, IPCF: true}}}, "")
	_, err := b.set("a", on(5))
	wantFault(t, err, wlan.IPCF, "allow_ipcf")
	_, err = b.restore("a", wlan.Reading{})
	wantFault(t, err, wlan.IPCF, "allow_ipcf")
	b.Reload(b.config("allow_ipcf = true"))
	_, err = b.set("a", on(5))
	must(t, err)
}

func TestOneSessionForAnAddressAndOneSearchForTheDialect(t *testing.T) {
	b := newBench(t, apsim.Options{Dialect: apsim.BareOnly}, "")
	var group sync.WaitGroup
	for _, name := range []string{"a", "b", "a", "b"} {
		group.Go(func() {
			b.Reload(b.config(""))
			if err := b.read(name); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if want := (apsim.Counts{Logins: 4, Listings: 2 + 4, PeakSessions: 1}); b.ap.Counts() != want {
		t.Errorf("counts: %+v", b.ap.Counts())
	}
}

func TestARefusedPasswordIsHeldBack(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	now := time.Date(2030, 1, 1, 8, 0, 0, 0, time.UTC)
	b.host(b.ap.Address()).logins.now = func() time.Time { return now }
	b.put("password", "wrong")
	for attempt, minutes := range []time.Duration{5, 10, 20, 40, 80, 80} {
		wantFault(t, b.read("a"), wlan.LoginRefused, "refused")
		now = now.Add(minutes*time.Minute - time.Second)
		b.Reload(b.config(""))
		wantFault(t, b.read("b"), wlan.LoginRefused, "not tried again before "+now.Add(time.Second).Format("15:04:05"))
		if failed := b.ap.Counts().FailedLogins; failed != attempt+1 {
			t.Fatalf("%d failed logins, want %d", failed, attempt+1)
		}
		now = now.Add(time.Second)
	}
	wantFault(t, b.read("a"), wlan.LoginRefused, "refused")
	b.put("password", password)
	must(t, b.read("a"))
}

func TestARestartDoesNotRetryARefusedPassword(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	b.put("password", "wrong")
	for range 3 {
		b.Fleet = NewUnattended(b.config(""))
		wantFault(t, b.read("a"), wlan.LoginRefused, "refused")
	}
	if failed := b.ap.Counts().FailedLogins; failed != 1 {
		t.Errorf("%d failed logins, want 1", failed)
	}
	b.put("password", password)
	b.Fleet = NewUnattended(b.config(""))
	must(t, b.read("a"))
}

func TestAPersonsLoginEndsThePause(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	b.Fleet = NewUnattended(b.config(""))
	b.ap.SetFault(apsim.WrongPassword)
	wantFault(t, b.read("a"), wlan.LoginRefused, "refused")
	b.ap.SetFault(apsim.Healthy)
	wantFault(t, b.read("a"), wlan.LoginRefused, "not tried again")
	_, err := New(b.config("")).Read(t.Context(), "a")
	must(t, errors.Join(err, b.read("a")))
}

func TestLoginsWithoutAnAnswerAreHeldBackToo(t *testing.T) {
	h := newHost(newLogins(t.TempDir(), "192.0.2.1:22", true))
	var id credentialID
	for attempt := 1; attempt <= maxUnansweredLogins; attempt++ {
		h.logins.failed(id, wlan.Unreachable.Errorf("no route to host"))
		h.logins.failed(id, wlan.Unreachable.Errorf("%w", apcontrol.ErrLoginUnanswered))
		if paused := h.logins.heldBack(id) != nil; paused != (attempt == maxUnansweredLogins) {
			t.Errorf("after %d: paused is %t", attempt, paused)
		}
	}
	wantFault(t, h.inSession(t.Context(), config.Device{}, apcontrol.Target{}, id, nil), wlan.Unreachable, "not tried again")
}

func TestLoginsWithoutAnAnswerAreExpectedAfterAChange(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	_, err := b.set("a", on(5))
	must(t, err)
	logins := b.host(b.ap.Address()).logins
	for _, later := range []time.Duration{0, time.Hour} {
		logins.now = func() time.Time { return time.Now().Add(later) }
		for range maxUnansweredLogins {
			logins.failed(logins.restartedBy, wlan.Unreachable.Errorf("%w", apcontrol.ErrLoginUnanswered))
		}
		if err := b.read("a"); (err != nil) != (later > 0) {
			t.Errorf("%s after the change: %v", later, err)
		}
	}
}

func TestKeyWithAPassphrase(t *testing.T) {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	authorized, err := ssh.NewPublicKey(public)
	must(t, err)
	b := newBench(t, apsim.Options{AuthorizedKey: authorized}, `key_file = "key"`)
	wantFault(t, b.read("a"), wlan.Misconfigured, "key_file")
	block, err := ssh.MarshalPrivateKeyWithPassphrase(private, "", []byte(password))
	must(t, err)
	b.put("key", string(pem.EncodeToMemory(block)))
	wantFault(t, b.read("a"), wlan.Misconfigured, "key_passphrase_file")
	b.Reload(b.config("key_file = 'key'\nkey_passphrase_file = 'password'"))
	must(t, b.read("a"))
}

func TestTrustTakesEffectAtOnce(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	trust := func(replace bool, want KeyStatus) {
		t.Helper()
		other, logins := New(b.config("")), b.ap.Counts().Logins
		keys, err := other.HostKeys(t.Context(), nil, replace)
		must(t, errors.Join(err, other.Enrol(keys)))
		if keys[0].Status != want || keys[1].Status != want || (keys[0].Error != "") != (want == KeyChanged || want == KeyFailed) {
			t.Fatalf("got %+v, want %s", keys, want)
		}
		if counts := b.ap.Counts(); counts.Logins != logins || counts.FailedLogins != 0 {
			t.Errorf("sent a credential: %+v", counts)
		}
	}
	must(t, os.Remove(filepath.Join(b.dir, "known_hosts")))
	wantFault(t, b.read("a"), wlan.HostKeyUnknown, "run: tpcd trust a")
	trust(false, KeyEnrolled)
	trust(false, KeyTrusted)
	must(t, b.read("a"))

	b.ap.SetFault(apsim.NewHostKey)
	trust(false, KeyChanged)
	wantFault(t, b.read("a"), wlan.HostKeyChanged, "run: tpcd trust --replace a")
	trust(true, KeyReplaced)
	must(t, b.read("a"))

	b.ap.SetFault(apsim.Healthy)
	b.put("known_hosts", "@revoked * "+string(ssh.MarshalAuthorizedKey(b.ap.HostKey())))
	trust(true, KeyFailed)
}

func TestCheck(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	if problems := Check(b.config("")); problems != nil {
		t.Fatal(problems)
	}
	b.put("known_hosts", "")
	b.put("password", "")
	b.put("profile.toml", "[comands]")
	problems := Check(b.config(`profile = "profile.toml"`))
	if len(problems) != 4 || b.ap.Counts() != (apsim.Counts{}) {
		t.Fatalf("%q; %+v", problems, b.ap.Counts())
	}
	wantFault(t, problems[0], wlan.Misconfigured, "profile.toml:1")
	wantFault(t, problems[1], wlan.HostKeyUnknown, "tpcd trust a")
	wantFault(t, problems[2], wlan.Misconfigured, "password_file")
}

func TestShellWord(t *testing.T) {
	for word, want := range map[string]string{"ap-1": "ap-1", "dock 3": "'dock 3'", "it's": `'it'\''s'`} {
		if got := ShellWord(word); got != want {
			t.Errorf("%s becomes %s", word, got)
		}
	}
}
