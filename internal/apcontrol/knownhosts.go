package apcontrol

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"

	"tpcd/internal/wlan"

	"golang.org/x/crypto/ssh"
	"golang.org/x/crypto/ssh/knownhosts"
)

// KnownHosts is a file in OpenSSH's known_hosts format. It is read at each use
// and parsed when it has changed. A file that does not exist knows no host.
type KnownHosts struct {
	path string

	mu     sync.Mutex
	parsed *hostKeys
}

// NewKnownHosts returns the file at path, without reading it yet.
func NewKnownHosts(path string) *KnownHosts { return &KnownHosts{path: path} }

// Keys returns the keys that the file holds for host:port.
func (k *KnownHosts) Keys(address string) ([]ssh.PublicKey, error) {
	hosts, err := k.load()
	if err != nil {
		return nil, err
	}
	return hosts.keys(address), nil
}

// Knows returns nil if the file holds a key for host:port.
func (k *KnownHosts) Knows(address string) error {
	keys, err := k.Keys(address)
	if err == nil && len(keys) == 0 {
		return errUnknownHost(k.path)
	}
	return err
}

// Verify returns nil if key is trusted for host:port.
func (k *KnownHosts) Verify(address string, key ssh.PublicKey) error {
	hosts, err := k.load()
	if err != nil {
		return err
	}
	return hosts.verify(address, key)
}

func (k *KnownHosts) load() (*hostKeys, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	content, err := os.ReadFile(k.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, wlan.Misconfigured.Errorf("known_hosts: %w", err)
	}
	if k.parsed == nil || !bytes.Equal(content, k.parsed.content) {
		check, err := parseKnownHosts(k.path, content)
		if err != nil {
			return nil, wlan.Misconfigured.Errorf("%w", err)
		}
		k.parsed = &hostKeys{path: k.path, content: content, check: check}
	}
	return k.parsed, nil
}

// hostNames matches the names on a line, unless they are hashed.
var hostNames = regexp.MustCompile(`(?m)^[ \t]*(@\S+[ \t]+)?[^\s|@#]\S*`)

// parseKnownHosts takes host names in any letter case, as OpenSSH does. The library
// does not, and reads only files, so it gets the names in lower case through a pipe.
func parseKnownHosts(path string, content []byte) (ssh.HostKeyCallback, error) {
	lower := hostNames.ReplaceAllFunc(content, bytes.ToLower)
	switch {
	case len(content) == 0:
		return knownhosts.New()
	case bytes.Equal(lower, content):
		return knownhosts.New(path)
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	go func() {
		defer writer.Close()
		_, _ = writer.Write(lower) // fails only if the parser has given up
	}()
	pipe := fmt.Sprint("/dev/fd/", reader.Fd())
	check, err := knownhosts.New(pipe)
	if err != nil {
		return nil, errors.New(strings.ReplaceAll(err.Error(), pipe, path))
	}
	return check, nil
}

// Twins returns, for each address, the others that have the same key. Give it the
// same addresses each time, since it keeps the result while the file stays the same.
func (k *KnownHosts) Twins(addresses []string) (map[string][]string, error) {
	hosts, err := k.load()
	if err != nil {
		return nil, err
	}
	hosts.findTwins.Do(func() {
		owners := map[string][]string{}
		for _, address := range slices.Compact(slices.Sorted(slices.Values(addresses))) {
			for _, key := range hosts.ownKeys(address) {
				owners[key] = append(owners[key], address)
			}
		}
		hosts.twins = map[string][]string{}
		for _, key := range slices.Sorted(maps.Keys(owners)) {
			for i, address := range owners[key] {
				hosts.twins[address] = slices.Concat(hosts.twins[address], owners[key][:i], owners[key][i+1:])
			}
		}
	})
	return hosts.twins, nil
}

// ownKeys leaves out keys that have rivals of their type, as when a pattern lets
// a range of addresses have any key of a list.
func (h *hostKeys) ownKeys(address string) []string {
	keys := h.keys(address)
	var own []string
	for _, key := range keys {
		wire := string(key.Marshal())
		isRival := func(other ssh.PublicKey) bool { return other.Type() == key.Type() && string(other.Marshal()) != wire }
		if !slices.ContainsFunc(keys, isRival) && !slices.Contains(own, wire) {
			own = append(own, wire)
		}
	}
	return own
}

// hostKeys is one version of the file.
type hostKeys struct {
	path    string
	content []byte
	check   ssh.HostKeyCallback

	findTwins sync.Once
	twins     map[string][]string
}

// entries asks about a key that no host has, since the library tells what it
// knows of a host only in the error for a mismatch.
func (h *hostKeys) entries(address string) []knownhosts.KnownKey {
	nobody, _ := ssh.NewPublicKey(make(ed25519.PublicKey, ed25519.PublicKeySize))
	if mismatch, ok := errors.AsType[*knownhosts.KeyError](h.check(address, &net.TCPAddr{}, nobody)); ok {
		return mismatch.Want
	}
	return nil
}

func (h *hostKeys) keys(address string) []ssh.PublicKey {
	var keys []ssh.PublicKey
	for _, entry := range h.entries(address) {
		keys = append(keys, entry.Key)
	}
	return keys
}

// ErrRevoked marks a HostKeyChanged error that enrolling the key cannot mend.
var ErrRevoked = errors.New("revoked")

func (h *hostKeys) verify(address string, key ssh.PublicKey) error {
	err := h.check(address, &net.TCPAddr{}, key)
	if err == nil {
		return nil
	}
	if revoked, ok := errors.AsType[*knownhosts.RevokedError](err); ok {
		return wlan.HostKeyChanged.Errorf("host key %s is %w in %s:%d", ssh.FingerprintSHA256(key), ErrRevoked, h.path, revoked.Revoked.Line)
	}
	if len(h.entries(address)) == 0 {
		return errUnknownHost(h.path)
	}
	return wlan.HostKeyChanged.Errorf("host key changed to %s", ssh.FingerprintSHA256(key))
}

func errUnknownHost(path string) error { return wlan.HostKeyUnknown.Errorf("no host key in %s", path) }
