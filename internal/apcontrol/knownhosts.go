package apcontrol

import (
	"bytes"
	"crypto/ed25519"
	"errors"
	"io/fs"
	"net"
	"os"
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
	files := []string{k.path}
	if errors.Is(err, fs.ErrNotExist) {
		files, err = nil, nil
	}
	if err != nil {
		return nil, wlan.Misconfigured.Errorf("known_hosts: %w", err)
	}
	if k.parsed == nil || !bytes.Equal(content, k.parsed.content) {
		check, err := knownhosts.New(files...)
		if err != nil {
			return nil, wlan.Misconfigured.Errorf("%w", err)
		}
		k.parsed = &hostKeys{path: k.path, content: content, check: check}
	}
	return k.parsed, nil
}

// hostKeys is one version of the file.
type hostKeys struct {
	path    string
	content []byte
	check   ssh.HostKeyCallback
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
