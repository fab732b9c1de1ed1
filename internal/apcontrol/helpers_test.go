package apcontrol

import (
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"

	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

const testPassword = "correct horse"

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantFault also holds every error to the rule that it quotes no secret.
func wantFault(t *testing.T, err error, fault wlan.Fault, phrases ...string) {
	t.Helper()
	if wlan.FaultOf(err) != fault || !errors.Is(err, fault) {
		t.Fatalf("got fault %q (%v), want %q", wlan.FaultOf(err), err, fault)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("%q lacks %q", err, phrase)
		}
	}
	if strings.Contains(err.Error(), testPassword) || strings.Contains(err.Error(), apsim.Secret) {
		t.Errorf("%q holds a secret", err)
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

func tempFile(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// profileWith returns the built-in profile with a site's corrections.
func profileWith(t testing.TB, corrections string) *Profile {
	t.Helper()
	profile, err := LoadProfile(tempFile(t, corrections))
	must(t, err)
	return profile
}

func ed25519Key(t *testing.T) any {
	_, key, err := ed25519.GenerateKey(nil)
	must(t, err)
	return key
}

func ecdsaKey(t *testing.T) any {
	key, err := ecdsa.GenerateKey(elliptic.P521(), rand.Reader)
	must(t, err)
	return key
}

func rsaKey(t *testing.T) any {
	key, err := rsa.GenerateKey(rand.Reader, 1024) // as on old firmware, and quick to make
	must(t, err)
	return key
}

func newSigner(t *testing.T, key any) ssh.Signer {
	signer, err := ssh.NewSignerFromKey(key)
	must(t, err)
	return signer
}

func enrolled(t *testing.T, address string, key ssh.PublicKey) *KnownHosts {
	hosts := NewKnownHosts(filepath.Join(t.TempDir(), "known_hosts"))
	must(t, hosts.Enrol(map[string]ssh.PublicKey{address: key}))
	return hosts
}

func newTarget(t *testing.T, address string, hostKey ssh.PublicKey) Target {
	return Target{
		Address: address, User: "admin", Password: func() string { return testPassword },
		KnownHosts: enrolled(t, address, hostKey), Timeout: 30 * time.Second, Profile: profileWith(t, ""),
	}
}

func simulate(t *testing.T, options apsim.Options) (*apsim.AP, Target) {
	t.Helper()
	options.Password = testPassword
	ap, err := apsim.Start(options)
	must(t, err)
	t.Cleanup(ap.Close)
	return ap, newTarget(t, ap.Address(), ap.HostKey())
}

func read(t *testing.T, target Target, radio int) (Listing, error) {
	session, err := Open(t.Context(), target)
	if err != nil {
		return Listing{}, err
	}
	defer session.Close(t.Context())
	return session.Read(t.Context(), radio)
}

func write(t *testing.T, target Target, radio int, change Change) (wlan.Reading, error) {
	session, err := Open(t.Context(), target)
	if err != nil {
		return wlan.Reading{}, err
	}
	defer session.Close(t.Context())
	change.Radio = radio
	readings, err := session.Write(t.Context(), change)
	return readings[0], err
}
