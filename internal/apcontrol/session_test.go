package apcontrol

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"

	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

// record returns the states that radio 1 passes through, and fails if another changes.
func record(t *testing.T, ap *apsim.AP) func() []apsim.Radio {
	var mu sync.Mutex
	var states []apsim.Radio
	ap.OnChange(func(radio int, now apsim.Radio) {
		mu.Lock()
		defer mu.Unlock()
		if states = append(states, now); radio != 1 {
			t.Errorf("radio %d changed", radio)
		}
	})
	return func() []apsim.Radio {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(states)
	}
}

func on(powerDBm float64) apsim.Radio  { return apsim.Radio{On: true, PowerDBm: powerDBm} }
func off(powerDBm float64) apsim.Radio { return apsim.Radio{PowerDBm: powerDBm} }

func TestWriteChangesOnlyWhatDiffersInASafeOrder(t *testing.T) {
	changes := []Change{
		{On: true, PowerDBm: 20}, // as it is
		{KeepPower: true},        // which leaves no block in a short listing
		{On: true, PowerDBm: 3},
		{On: true, PowerDBm: 12.5},
		{PowerDBm: 0},
		{PowerDBm: 5, KeepOnOff: true, On: true},
		{On: true, PowerDBm: 5},
	}
	want := []apsim.Radio{off(20), off(3), on(3), on(12.5), off(12.5), off(0), off(5), on(5)}
	for name, options := range map[string]apsim.Options{
		"all forms": {},
		"typed":     {Dialect: apsim.TypedOnly, Pager: apsim.EraseWithANSI, LateMessages: true, SystemName: "AP 7"},
		"untyped":   {Dialect: apsim.UntypedOnly, Pager: apsim.EraseWithBackspaces, KeyboardInteractive: true},
		"bare":      {Dialect: apsim.BareOnly, SplitWrites: true, LateMessages: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			options.Radios = []apsim.Radio{on(20), on(9)}
			ap, target := simulate(t, options)
			states := record(t, ap)
			for _, change := range changes {
				got, err := write(t, target, 1, change)
				if err != nil || (apsim.Radio{On: got.On, PowerDBm: got.PowerDBm}) != ap.Radio(1) {
					t.Fatalf("%+v: read back %v, %v; the device has %+v", change, got, err, ap.Radio(1))
				}
			}
			if got := states(); !slices.Equal(got, want) {
				t.Errorf("went through %#v, want %#v", got, want)
			}
			if counts := ap.Counts(); counts.Writes != len(want) || counts.Configures != len(want) || counts.UncleanLogouts != 0 {
				t.Errorf("counts: %+v", counts)
			}
		})
	}
}

func TestSecondRadio(t *testing.T) {
	ap, target := simulate(t, apsim.Options{Dialect: apsim.UntypedOnly, Radios: []apsim.Radio{on(20), on(9)}})
	_, err := write(t, target, 2, Change{PowerDBm: 4})
	if err != nil || ap.Radio(1) != on(20) || ap.Radio(2) != off(4) {
		t.Errorf("radios are %+v and %+v; %v", ap.Radio(1), ap.Radio(2), err)
	}
	if got, err := read(t, target, 3); err != nil || got.BlockListed || got.On {
		t.Errorf("a radio that does not exist: %+v, %v", got, err)
	}
	_, err = write(t, target, 3, Change{On: true, PowerDBm: 4})
	wantFault(t, err, wlan.Refused, "interface wlan 0/3")
}

func TestFaultsOfADevice(t *testing.T) {
	for fault, want := range map[apsim.Fault]wlan.Fault{
		apsim.Down: wlan.Unreachable, apsim.Hang: wlan.Unreachable, apsim.Slow: wlan.Unreachable,
		apsim.Drop: wlan.Unreachable, apsim.DropListing: wlan.Unreachable, apsim.Endless: wlan.Unreadable,
		apsim.Refuse: wlan.Refused, apsim.Ignore: wlan.Ignored, apsim.NewHostKey: wlan.HostKeyChanged,
		apsim.WrongPassword: wlan.LoginRefused, apsim.FactoryFresh: wlan.FactoryFresh,
	} {
		t.Run(string(fault), func(t *testing.T) {
			t.Parallel()
			ap, target := simulate(t, apsim.Options{Dialect: apsim.UntypedOnly, SlowDelay: time.Hour, Radios: []apsim.Radio{off(20)}})
			impatient := target
			if fault == apsim.Hang || fault == apsim.Slow {
				impatient.Timeout = 200 * time.Millisecond
			}
			ap.SetFault(fault)
			_, err := write(t, impatient, 1, Change{On: true, PowerDBm: 3})
			wantFault(t, err, want)
			if ap.Radio(1).On {
				t.Error("switched on without a confirmed power")
			}

			counts := ap.Counts()
			leftCleanly := slices.Contains([]apsim.Fault{apsim.Refuse, apsim.Ignore, apsim.Endless}, fault)
			if counts.SetupAnswers > 0 || counts.FailedLogins > 1 || leftCleanly && counts.UncleanLogouts > 0 ||
				fault == apsim.NewHostKey && counts != (apsim.Counts{}) {
				t.Errorf("counts: %+v", counts)
			}
			ap.SetFault(apsim.Healthy)
			_, err = write(t, target, 1, Change{On: true, PowerDBm: 3})
			must(t, err)
		})
	}
}

func TestWritesThatNeverEnterConfiguration(t *testing.T) {
	ap, target := simulate(t, apsim.Options{Radios: []apsim.Radio{{On: true, PowerDBm: 5, IPCF: true}}})
	_, err := write(t, target, 1, Change{On: true, PowerDBm: 5})
	must(t, err)
	_, err = write(t, target, 1, Change{On: true, PowerDBm: 6})
	wantFault(t, err, wlan.IPCF, "allow_ipcf")
	_, err = write(t, target, 1, Change{On: true, PowerDBm: math.NaN(), AllowIPCF: true})
	wantFault(t, err, wlan.Misconfigured)
	if ap.Counts().Configures != 0 {
		t.Error("entered configuration")
	}
	_, err = write(t, target, 1, Change{On: true, PowerDBm: 6, AllowIPCF: true})
	must(t, err)

	_, target = simulate(t, apsim.Options{ReadOnly: true})
	_, err = write(t, target, 1, Change{On: true, PowerDBm: 6})
	wantFault(t, err, wlan.Refused, "read-only")
}

func TestCommit(t *testing.T) {
	ap, target := simulate(t, apsim.Options{NeedsCommit: true})
	got, err := write(t, target, 1, Change{On: true, PowerDBm: 6})
	if wantFault(t, err, wlan.Ignored, "commands.commit"); got.PowerDBm != 20 {
		t.Errorf("read back %v", got)
	}
	target.Profile = profileWith(t, `commands.commit = ["configure terminal", "wlan", "commit"]
terminal.enter = "\r\n"`)
	_, err = write(t, target, 1, Change{On: true, PowerDBm: 7})
	if err != nil || ap.Radio(1) != on(7) || ap.Counts().UncleanLogouts != 0 {
		t.Errorf("%v; %+v; %+v", err, ap.Radio(1), ap.Counts())
	}
}

func TestCancelledWriteLogsOut(t *testing.T) {
	ap, target := simulate(t, apsim.Options{Radios: []apsim.Radio{off(20)}})
	ctx, cancel := context.WithCancel(t.Context())
	ap.OnChange(func(int, apsim.Radio) { cancel() })
	session, err := Open(ctx, target)
	must(t, err)
	_, err = session.Write(ctx, Change{Radio: 1, On: true, PowerDBm: 3})
	wantFault(t, err, wlan.Canceled)
	session.Close(ctx)
	ap.Close()
	if !errors.Is(err, context.Canceled) || ap.Radio(1) != off(3) || ap.Counts().UncleanLogouts != 0 {
		t.Errorf("%v; %+v; %+v", err, ap.Radio(1), ap.Counts())
	}
}

func TestLogin(t *testing.T) {
	key := newSigner(t, ed25519Key(t))
	ap, target := simulate(t, apsim.Options{AuthorizedKey: key.PublicKey(), KeyboardInteractive: true, OldAlgorithms: true})
	_, err := read(t, target, 1)
	wantFault(t, err, wlan.OldAlgorithms, "legacy_algorithms", "diffie-hellman-group1-sha1")
	target.LegacyAlgorithms = true

	stranger := target
	stranger.KnownHosts = NewKnownHosts(tempFile(t, ""))
	_, err = read(t, stranger, 1)
	if wantFault(t, err, wlan.HostKeyUnknown); ap.Counts() != (apsim.Counts{}) {
		t.Errorf("a credential went to an unknown host: %+v", ap.Counts())
	}

	target.Key = newSigner(t, ed25519Key(t))
	_, err = read(t, target, 1) // falls back to the password
	must(t, err)
	target.Password = func() string { return "ssh" } // wrong, and part of the library's error
	_, err = read(t, target, 1)
	wantFault(t, err, wlan.LoginRefused, `"admin"`)
	target.Key = key
	_, err = read(t, target, 1)
	must(t, err)
	if failed := ap.Counts().FailedLogins; failed != 3 {
		t.Errorf("%d failed logins, want 3: the wrong key twice and the wrong password once", failed)
	}
}

func TestLegacyAlgorithmsAreSuggestedOnlyIfTheyHelp(t *testing.T) {
	for offered, helps := range map[string]bool{
		"diffie-hellman-group14-sha1": true, "aes256-cbc 3des-cbc": true, "hmac-sha1-96": true, "ssh-dss ssh-rsa": true,
		"aes256-cbc": false, "arcfour": false, "hmac-md5": false, "ssh-dss": false, "diffie-hellman-group18-sha512": false,
	} {
		err := new(login).explain(&ssh.AlgorithmNegotiationError{RequestedAlgorithms: strings.Fields(offered)})
		if wantFault(t, err, wlan.OldAlgorithms); strings.Contains(err.Error(), "legacy_algorithms") != helps {
			t.Errorf("%s: %v", offered, err)
		}
	}
}

func TestThePasswordIsSentOnce(t *testing.T) {
	target := Target{Password: func() string { return testPassword }, Profile: profileWith(t, "")}
	attempt := &login{target: target}
	server := &ssh.ClientAuthContext{AllowedMethods: []string{"keyboard-interactive", "password"}}
	first, _ := attempt.nextMethod(server)
	if second, _ := attempt.nextMethod(server); first == nil || second != nil {
		t.Errorf("tried %T, then %T", first, second)
	}

	for question, fault := range map[string]wlan.Fault{"Password: ": wlan.LoginRefused, "Enter a new non-default admin password:": wlan.FactoryFresh} {
		attempt = &login{target: target}
		answers, err := attempt.answer("", "", []string{"Password: "}, []bool{false})
		if err != nil || answers[0] != testPassword {
			t.Fatalf("first answer: %q, %v", answers, err)
		}
		_, err = attempt.answer("", "", []string{question}, []bool{false})
		wantFault(t, attempt.explain(err), fault)
	}
}

func TestALoginWithoutAnAnswerIsMarked(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer listener.Close()
	hostKey := newSigner(t, ed25519Key(t))
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		config := &ssh.ServerConfig{PasswordCallback: func(ssh.ConnMetadata, []byte) (*ssh.Permissions, error) { return nil, conn.Close() }}
		config.AddHostKey(hostKey)
		_, _, _, _ = ssh.NewServerConn(conn, config)
	}()
	_, err = read(t, newTarget(t, listener.Addr().String(), hostKey.PublicKey()), 1)
	if wantFault(t, err, wlan.Unreachable, "closed the connection"); !errors.Is(err, ErrLoginUnanswered) {
		t.Errorf("%v is not marked", err)
	}
}

func TestTheKnownKeyTypeIsNegotiated(t *testing.T) {
	keys := []ssh.Signer{newSigner(t, ed25519Key(t)), newSigner(t, ecdsaKey(t)), newSigner(t, rsaKey(t))}
	_, target := simulate(t, apsim.Options{HostKeys: keys})
	for _, key := range keys {
		target.KnownHosts = enrolled(t, target.Address, key.PublicKey())
		if _, err := read(t, target, 1); err != nil {
			t.Errorf("%s: %v", key.PublicKey().Type(), err)
		}
	}
}

func TestAllSessionsInUse(t *testing.T) {
	_, target := simulate(t, apsim.Options{MaxSessions: 1})
	session, err := Open(t.Context(), target)
	must(t, err)
	defer session.Close(t.Context())
	_, err = read(t, target, 1)
	wantFault(t, err, wlan.Unreachable, "sessions may all be in use")
}

func TestTranscript(t *testing.T) {
	_, target := simulate(t, apsim.Options{Dialect: apsim.UntypedOnly})
	target.Transcript = new(Transcript)
	_, err := read(t, target, 1)
	must(t, err)
	text := target.Transcript.String() + fmt.Sprintf("%+v %#v", target, target)
	for _, want := range []string{
		"\n% Invalid input detected at '^' marker\nCLI# show running-config all\n# Building configuration...\n",
		"\ninterface wlan 0/1\n", "\n wlan max tx-power \"20\"\n", "\nend\nCLI# exit\n",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("lacks %q", want)
		}
	}
	for _, secret := range []string{apsim.Secret, testPassword, "shop floor", "192.0.2.1"} {
		if strings.Contains(text, secret) {
			t.Errorf("holds %q", secret)
		}
	}
}

func TestRedact(t *testing.T) {
	profile := profileWith(t, "")
	for line, want := range map[string]string{
		" wlan  transmit power -5":     " wlan  transmit power -5",
		" wlan some-new-secret 123 no": " wlan [removed]",
		" wlan password wlan":          " wlan [removed]",
		" wlan 12345678":               " wlan [removed]",
		"  123":                        "  [removed]",
		"# key 1":                      "# [removed]",
		"% hunter2":                    "% [removed]",
	} {
		if got := profile.redact(line); got != want {
			t.Errorf("%q becomes %q, want %q", line, got, want)
		}
	}
}
