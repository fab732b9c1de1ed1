package apsim

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

const password = "correct horse"

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, options Options) *AP {
	options.Password = password
	ap, err := Start(options)
	must(t, err)
	t.Cleanup(ap.Close)
	return ap
}

func login(t *testing.T, ap *AP, password string) (*ssh.Client, error) {
	client, err := ssh.Dial("tcp", ap.Address(), &ssh.ClientConfig{
		User: "admin", Auth: []ssh.AuthMethod{ssh.Password(password)}, HostKeyCallback: ssh.FixedHostKey(ap.HostKey()),
	})
	if err == nil {
		t.Cleanup(func() { client.Close() })
	}
	return client, err
}

// openShell types keys and leaves the input open. It returns the output.
func openShell(t *testing.T, ap *AP, keys string) (*ssh.Client, io.Reader, error) {
	client, err := login(t, ap, password)
	must(t, err)
	session, err := client.NewSession()
	must(t, err)
	in, _ := session.StdinPipe()
	out, _ := session.StdoutPipe()
	must(t, session.RequestPty("vt100", 24, 80, nil))
	if err = session.Shell(); err == nil {
		_, _ = io.WriteString(in, keys) // the output shows whether they arrived
	}
	return client, out, err
}

// typeIn returns all that the device prints until it ends the shell.
func typeIn(t *testing.T, ap *AP, keys string) string {
	_, out, err := openShell(t, ap, keys)
	must(t, err)
	output, err := io.ReadAll(out)
	must(t, err)
	return string(output)
}

func wantInOrder(t *testing.T, output string, parts ...string) {
	t.Helper()
	rest := output
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("no %q where it belongs in\n%s", part, output)
		}
	}
}

func TestOpenSSHCanLogInAndTypeCommands(t *testing.T) {
	if _, err := exec.LookPath("ssh"); err != nil {
		t.Skip("ssh is not installed")
	}
	for _, keyboardInteractive := range []bool{false, true} {
		ap, dir := start(t, Options{KeyboardInteractive: keyboardInteractive}), t.TempDir()
		knownHosts, askPass := filepath.Join(dir, "known_hosts"), filepath.Join(dir, "askpass")
		must(t, os.WriteFile(knownHosts, []byte(knownhosts.Line([]string{ap.Address()}, ap.HostKey())+"\n"), 0o600))
		must(t, os.WriteFile(askPass, []byte("#!/bin/sh\necho "+password+"\n"), 0o700))

		client := exec.CommandContext(t.Context(), "ssh", "-tt", "-F", "/dev/null", "-p", strconv.Itoa(ap.Port()),
			"-o", "UserKnownHostsFile="+knownHosts, "-o", "StrictHostKeyChecking=yes", "-o", "PubkeyAuthentication=no", "admin@127.0.0.1")
		client.Env = []string{"SSH_ASKPASS=" + askPass, "SSH_ASKPASS_REQUIRE=force"}
		client.Stdin = strings.NewReader("configure terminal\ninterface wlan 0/1\nwlan max tx-power 5\nend\nshow running-config\n exit\n")
		output, err := client.CombinedOutput()
		if err != nil || ap.Radio(1).PowerDBm != 5 {
			t.Fatalf("%v; %+v\n%s", err, ap.Radio(1), output)
		}
		wantInOrder(t, string(output), "SIMATIC NET", "CLI(config-if-wlan-0-1)# ", " wlan max tx-power  5\r\n", "--More--", "\r\nend\r\n")
	}
}

func TestCommandLine(t *testing.T) {
	ap := start(t, Options{SystemName: "ap-7", MinPowerDBm: -5, MaxPowerDBm: 7})
	var changes []Radio
	ap.OnChange(func(_ int, now Radio) { changes = append(changes, now) })
	output := typeIn(t, ap, "shutdown\r\nconfigure terminal;interface wlan 0/2;interface wlan 0/1\rhelp\r"+
		"wlan max tx-power 8\rwlan max tx-power -4\x7f5\rno shutdown\rshutdown\rexit\rexit\rshow running-config all\rqexit\r")
	wantInOrder(t, output, "\x1b[27map-7# shutdown\r\n% Invalid Command\r\n\x1b[27map-7# configure", string(invalidInput),
		"<-5 to 7>", "power 8\r\n"+string(invalidInput), "ap-7(config)# exit", "--More--\r        \r\x1b[27map-7# exit")
	ap.Close()
	if want := []Radio{{On: true, PowerDBm: -5}, {PowerDBm: -5}}; !slices.Equal(changes, want) {
		t.Errorf("changes: %#v", changes)
	}
	if want := (Counts{Logins: 1, Listings: 1, Configures: 1, Writes: 4, Restarts: 2, PeakSessions: 1}); ap.Counts() != want {
		t.Errorf("counts: %+v", ap.Counts())
	}
}

func TestDialects(t *testing.T) {
	const commands = "show running-config interface wlan 0/1 all\rshow running-config all\rshow running-config\rexit\r"
	for dialect, want := range map[Dialect][2]int{AllForms: {0, 2}, TypedOnly: {2, 1}, UntypedOnly: {1, 1}, BareOnly: {2, 0}} {
		output := typeIn(t, start(t, Options{Dialect: dialect, Pager: NoPager, Radios: []Radio{{PowerDBm: DefaultPowerDBm}}}), commands)
		if got := [2]int{strings.Count(output, "% Invalid"), strings.Count(output, "\ninterface wlan 0/1")}; got != want {
			t.Errorf("dialect %d: refusals and blocks are %v, want %v", dialect, got, want)
		}
	}
}

func TestReadOnlyAccount(t *testing.T) {
	output := typeIn(t, start(t, Options{ReadOnly: true}), "configure terminal\rwrite startup-config\rexit\r")
	wantInOrder(t, output, "CLI> ", string(invalidCommand), string(needsAdmin))
}

func TestReboot(t *testing.T) {
	const keys = "configure terminal;interface wlan 0/1;wlan max tx-power 5;end;write startup-config;configure terminal;interface wlan 0/1;shutdown;end;exit\r"
	for trial, want := range map[bool]Radio{false: {PowerDBm: 5}, true: {On: true, PowerDBm: 5}} {
		ap := start(t, Options{Trial: trial})
		wantInOrder(t, typeIn(t, ap, keys), "[OK]")
		client, err := login(t, ap, password)
		must(t, err)
		ap.Reboot()
		if _ = client.Wait(); ap.Radio(1) != want {
			t.Errorf("Trial mode %t: %#v", trial, ap.Radio(1))
		}
	}
}

func TestLockout(t *testing.T) {
	ap := start(t, Options{LockoutAfter: 2, LockoutFor: time.Hour})
	for i, attempt := range []string{"wrong", password, "wrong", "wrong", password} {
		if _, err := login(t, ap, attempt); (err == nil) != (i == 1) {
			t.Errorf("attempt %d: %v", i+1, err)
		}
	}
	ap.Reboot()
	_, err := login(t, ap, password)
	must(t, err)
}

func TestAnAbandonedShellHoldsItsLine(t *testing.T) {
	ap := start(t, Options{MaxSessions: 1, KeepAbandoned: true})
	typeIn(t, ap, "exit\r")
	client, _, err := openShell(t, ap, "")
	must(t, err)
	client.Close()
	for ap.Counts().UncleanLogouts == 0 {
		time.Sleep(time.Millisecond)
	}
	if _, _, err := openShell(t, ap, ""); err == nil {
		t.Error("got a second shell")
	}
	ap.Reboot()
	typeIn(t, ap, "exit\r")
}

func TestAnIdleShellIsClosed(t *testing.T) {
	wantInOrder(t, typeIn(t, start(t, Options{IdleTimeout: time.Second}), ""), "CLI# ")
}

func TestAFaultReachesAnOpenShell(t *testing.T) {
	ap := start(t, Options{})
	_, out, err := openShell(t, ap, "")
	must(t, err)
	_, err = bufio.NewReader(out).ReadString('#')
	must(t, err)
	ap.SetFault(Down)
	_, _ = io.ReadAll(out) // returns only because the connection is gone
	if _, err := login(t, ap, password); err == nil {
		t.Error("logged in to a device that is down")
	}
}
