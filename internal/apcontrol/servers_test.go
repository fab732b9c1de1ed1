package apcontrol

import (
	"bytes"
	"encoding/pem"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"tpcd/internal/wlan"

	"golang.org/x/crypto/ssh"
)

const (
	sandboxUser = "tpcd-test"
	// passwordHash is "openssl passwd -6" of testPassword.
	passwordHash = "$6$tpcdtest$VHrHB6r73z8kQBNun1Te8K.1q7MoP30YiZpCLntq8oaPjbbrqsW7QmHsWlZoqXe.MOm4/W5kpCpmzNJiuMbZY1"
)

// realServer is OpenSSH or Dropbear, started for each connection as inetd would.
type realServer struct {
	t       *testing.T
	home    string
	userKey ssh.Signer
}

func newRealServer(t *testing.T, programs ...string) *realServer {
	t.Helper()
	for _, program := range append(programs, "unshare") {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not installed", program)
		}
	}
	s := &realServer{t: t, home: t.TempDir(), userKey: newSigner(t, ed25519Key(t))}
	shell := filepath.Join(s.home, "cli.sh")
	for name, content := range map[string]string{
		"cli.sh":               readFile(t, "testdata/cli.sh"),
		"passwd":               sandboxUser + ":" + passwordHash + ":1000:1000::" + s.home + ":" + shell + "\n",
		"group":                sandboxUser + ":x:1000:\n",
		"shells":               shell + "\n",
		".ssh/authorized_keys": string(ssh.MarshalAuthorizedKey(s.userKey.PublicKey())),
	} {
		s.write(name, content)
	}
	must(t, os.Chmod(s.home, 0o700))
	if output, err := s.command("true").CombinedOutput(); err != nil {
		t.Skipf("no user namespace to run a server in: %v: %s", err, output)
	}
	return s
}

func (s *realServer) write(name, content string) string {
	path := filepath.Join(s.home, name)
	must(s.t, os.MkdirAll(filepath.Dir(path), 0o700))
	must(s.t, os.WriteFile(path, []byte(content), 0o700))
	return path
}

func (s *realServer) command(arguments ...string) *exec.Cmd {
	return exec.Command("unshare", append([]string{"-rm", "sh", "testdata/sandbox.sh", s.home}, arguments...)...)
}

// listen returns a target for the server, with the given host key enrolled.
func (s *realServer) listen(hostKey ssh.PublicKey, arguments ...string) Target {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(s.t, err)
	var running sync.WaitGroup
	s.t.Cleanup(func() { listener.Close(); running.Wait() })
	running.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() { s.serve(conn.(*net.TCPConn), arguments) })
		}
	})
	target := newTarget(s.t, listener.Addr().String(), hostKey)
	target.User = sandboxUser
	return target
}

func (s *realServer) serve(conn *net.TCPConn, arguments []string) {
	defer conn.Close()
	socket, err := conn.File()
	if err != nil {
		s.t.Error(err)
		return
	}
	defer socket.Close()
	var log bytes.Buffer
	server := s.command(arguments...)
	server.Stdin, server.Stdout, server.Stderr = socket, socket, &log
	s.t.Logf("server ended (%v): %s", server.Run(), &log)
}

func startOpenSSH(t *testing.T, settings string) (*realServer, Target) {
	s := newRealServer(t, "/usr/sbin/sshd")
	// The client would prefer another key to the enrolled one.
	var enrolled ssh.PublicKey
	for name, key := range map[string]any{"rsa": rsaKey(t), "ecdsa": ecdsaKey(t), "ed25519": ed25519Key(t)} {
		block, err := ssh.MarshalPrivateKey(key, "")
		must(t, err)
		settings += "\nHostKey " + s.write(name, string(pem.EncodeToMemory(block)))
		if wantsRSA := strings.Contains(settings, "ssh-rsa"); name == "rsa" && wantsRSA || name == "ecdsa" && !wantsRSA {
			enrolled = newSigner(t, key).PublicKey()
		}
	}
	config := s.write("sshd_config", settings+"\nStrictModes no\nUsePAM no\n")
	return s, s.listen(enrolled, "/usr/sbin/sshd", "-i", "-e", "-f", config)
}

func startDropbear(t *testing.T) (*realServer, Target) {
	s := newRealServer(t, "/usr/sbin/dropbear", "dropbearkey")
	keyFile := filepath.Join(s.home, "host_key")
	output, err := exec.Command("dropbearkey", "-t", "ecdsa", "-s", "521", "-f", keyFile).Output()
	must(t, err)
	hostKey, _, _, _, err := ssh.ParseAuthorizedKey(output)
	must(t, err)
	return s, s.listen(hostKey, "/usr/sbin/dropbear", "-i", "-r", keyFile)
}

func setPower(t *testing.T, target Target) error {
	session, err := Open(t.Context(), target)
	if err != nil {
		return err
	}
	defer session.Close(t.Context())
	got, err := session.Write(t.Context(), Change{Radio: 1, On: true, PowerDBm: -3})
	if want := (wlan.Reading{On: true, PowerDBm: -3}); got[0] != want {
		t.Errorf("read back %v, want %v", got, want)
	}
	return err
}

func TestRealServers(t *testing.T) {
	for name, start := range map[string]func(*testing.T) (*realServer, Target){
		"OpenSSH":  func(t *testing.T) (*realServer, Target) { return startOpenSSH(t, "") },
		"Dropbear": startDropbear,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server, target := start(t)
			if err := setPower(t, target); err != nil {
				t.Errorf("with a password: %v", err)
			}
			target.Password = func() string { return "wrong" }
			wantFault(t, setPower(t, target), wlan.LoginRefused)

			target.Password, target.Key = nil, server.userKey
			if err := setPower(t, target); err != nil {
				t.Errorf("with a key: %v", err)
			}

			target.KnownHosts = NewKnownHosts(tempFile(t, ""))
			key, err := FetchHostKey(t.Context(), target)
			must(t, err)
			target.KnownHosts = enrolled(t, target.Address, key)
			if err := setPower(t, target); err != nil {
				t.Errorf("with a freshly enrolled host key: %v", err)
			}

			target.KnownHosts = enrolled(t, target.Address, newSigner(t, ed25519Key(t)).PublicKey())
			wantFault(t, setPower(t, target), wlan.HostKeyChanged)
		})
	}
}

func TestOldAlgorithmsOfOpenSSHAreOptIn(t *testing.T) {
	for _, settings := range []string{
		"KexAlgorithms diffie-hellman-group1-sha1",
		"KexAlgorithms diffie-hellman-group14-sha1",
		"Ciphers aes128-cbc",
		"HostKeyAlgorithms ssh-rsa",
	} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			_, target := startOpenSSH(t, settings)
			wantFault(t, setPower(t, target), wlan.OldAlgorithms, "set legacy_algorithms = true", strings.Fields(settings)[1])
			target.LegacyAlgorithms = true
			must(t, setPower(t, target))
		})
	}
}
