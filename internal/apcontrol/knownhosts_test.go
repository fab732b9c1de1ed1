package apcontrol

import (
	"errors"
	"os"
	"strings"
	"testing"

	"tpcd/internal/wlan"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

func TestEnrolReplacesOneHostAndKeepsTheRest(t *testing.T) {
	oldKey, newKey := newSigner(t, ed25519Key(t)).PublicKey(), newSigner(t, ecdsaKey(t)).PublicKey()
	expand := strings.NewReplacer(
		"OLD", strings.TrimSpace(string(ssh.MarshalAuthorizedKey(oldKey))),
		"NEW", strings.TrimSpace(string(ssh.MarshalAuthorizedKey(newKey))),
		"HASH", knownhosts.HashHostname("192.0.2.1"),
	).Replace
	path := tempFile(t, expand(`# hall 3
192.0.2.1 OLD
HASH OLD
ap-1.example,192.0.2.1	OLD spare
192.0.2.* OLD

[192.0.2.1]:2222 OLD
something else
192.0.2.10 OLD`))
	must(t, os.Chmod(path, 0o640))
	must(t, os.Symlink(path, path+".link"))
	hosts := NewKnownHosts(path + ".link")
	wantFault(t, hosts.Verify("192.0.2.1:22", newKey), wlan.HostKeyChanged, ssh.FingerprintSHA256(newKey))
	wantFault(t, hosts.Verify("[2001:db8::1]:22", newKey), wlan.HostKeyUnknown)

	must(t, hosts.Enrol(map[string]ssh.PublicKey{"192.0.2.1:22": newKey, "[2001:db8::1]:22": newKey}))
	want := expand(`# hall 3
ap-1.example	OLD spare
192.0.2.*,!192.0.2.1 OLD

[192.0.2.1]:2222 OLD
something else
192.0.2.10 OLD
192.0.2.1 NEW
2001:db8::1 NEW
`)
	if got := readFile(t, path); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("the mode changed: %v, %v", info, err)
	}
	must(t, errors.Join(hosts.Verify("192.0.2.1:22", newKey), hosts.Verify("[2001:db8::1]:22", newKey), hosts.Verify("192.0.2.2:22", oldKey)))
	wantFault(t, hosts.Verify("192.0.2.1:22", oldKey), wlan.HostKeyChanged)
}

func TestRevokedAndUnreadableKnownHosts(t *testing.T) {
	key := newSigner(t, ed25519Key(t)).PublicKey()
	line := string(ssh.MarshalAuthorizedKey(key))
	err := NewKnownHosts(tempFile(t, "192.0.2.1 "+line+"@revoked * "+line)).Verify("192.0.2.1:22", key)
	wantFault(t, err, wlan.HostKeyChanged, "is revoked in", "file:2")

	path := tempFile(t, "not a known_hosts file")
	wantFault(t, NewKnownHosts(path).Enrol(map[string]ssh.PublicKey{"192.0.2.1:22": key}), wlan.Misconfigured, path)
}

func TestHostNamesMatchInAnyLetterCase(t *testing.T) {
	key, other := newSigner(t, ed25519Key(t)).PublicKey(), newSigner(t, ed25519Key(t)).PublicKey()
	const address = "ap-1.example.com:22"
	tail := " " + string(ssh.MarshalAuthorizedKey(key))
	for _, names := range []string{"AP-1.Example.COM", "  Other,AP-*.EXAMPLE.com", knownhosts.HashHostname("ap-1.example.com")} {
		path := tempFile(t, "# Hall 1\nUPPER"+tail+names+tail)
		hosts := NewKnownHosts(path)
		must(t, hosts.Verify(address, key))
		must(t, hosts.Enrol(map[string]ssh.PublicKey{address: other}))
		wantFault(t, hosts.Verify(address, key), wlan.HostKeyChanged)
		if !strings.HasPrefix(readFile(t, path), "# Hall 1\nUPPER ") {
			t.Errorf("other lines changed:\n%s", readFile(t, path))
		}
	}
	path := tempFile(t, "Not a known_hosts file")
	wantFault(t, NewKnownHosts(path).Knows(address), wlan.Misconfigured, path)
}

func TestAListOfKeysForARangeMakesNoTwins(t *testing.T) {
	line := func() string {
		return "192.0.2.* " + string(ssh.MarshalAuthorizedKey(newSigner(t, ed25519Key(t)).PublicKey()))
	}
	for content, want := range map[string]int{line(): 1, line() + line(): 0} {
		twins, err := NewKnownHosts(tempFile(t, content)).Twins([]string{"192.0.2.1:22", "192.0.2.1:22", "192.0.2.2:22"})
		if must(t, err); len(twins["192.0.2.1:22"]) != want {
			t.Errorf("got %v for\n%s", twins, content)
		}
	}
}
