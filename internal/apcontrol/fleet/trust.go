package fleet

import (
	"context"
	"errors"

	"golang.org/x/crypto/ssh"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// KeyStatus says how a device's host key relates to known_hosts.
type KeyStatus string

// The values of KeyStatus.
const (
	KeyTrusted  KeyStatus = "trusted"
	KeyNew      KeyStatus = "new"
	KeyChanged  KeyStatus = "changed"
	KeyEnrolled KeyStatus = "enrolled" // was new
	KeyReplaced KeyStatus = "replaced" // had changed
	KeyFailed   KeyStatus = "failed"   // could not be fetched, or is revoked
)

// HostKey is the key that a device presents.
type HostKey struct {
	Outcome
	Status      KeyStatus `json:"status"`
	Type        string    `json:"type,omitempty"`
	Fingerprint string    `json:"fingerprint,omitempty"`
	Previous    []string  `json:"previous_fingerprints,omitempty"` // of a changed key

	key ssh.PublicKey
}

// Pending reports whether Enrol would store the key.
func (k HostKey) Pending() bool { return k.Status == KeyNew || k.Status == KeyChanged && k.Error == "" }

// HostKeys fetches the keys of the named devices, or of all, and sends no
// credential. A changed key is its device's failure, unless replace is set.
func (f *Fleet) HostKeys(ctx context.Context, names []string, replace bool) ([]HostKey, error) {
	inventory := f.inventory.Load()
	return forEach(inventory, names, func(device config.Device) HostKey {
		k, err := inventory.hostKey(ctx, device)
		if k.Status == KeyNew || k.Status == KeyChanged && replace {
			err = nil
		}
		k.Outcome = outcome(device, describe(device, err))
		return k
	})
}

func (s *inventory) hostKey(ctx context.Context, device config.Device) (HostKey, error) {
	key, err := apcontrol.FetchHostKey(ctx, s.endpoint(device))
	if err != nil {
		return HostKey{Status: KeyFailed}, err
	}
	k := HostKey{Status: KeyFailed, Type: key.Type(), Fingerprint: ssh.FingerprintSHA256(key), key: key}
	switch err = s.knownHosts.Verify(device.Address, key); {
	case err == nil:
		k.Status = KeyTrusted
	case errors.Is(err, wlan.HostKeyUnknown):
		k.Status = KeyNew
	case errors.Is(err, wlan.HostKeyChanged) && !errors.Is(err, apcontrol.ErrRevoked):
		k.Status = KeyChanged
		previous, _ := s.knownHosts.Keys(device.Address) // Verify has just read the file
		for _, old := range previous {
			k.Previous = append(k.Previous, ssh.FingerprintSHA256(old))
		}
	}
	return k, err
}

// Enrol stores the pending keys, exactly as they were fetched, and updates their status.
func (f *Fleet) Enrol(keys []HostKey) error {
	pending := map[string]ssh.PublicKey{}
	for _, k := range keys {
		if k.Pending() {
			pending[k.Address] = k.key
		}
	}
	if len(pending) == 0 {
		return nil
	}
	if err := f.inventory.Load().knownHosts.Enrol(pending); err != nil {
		return err
	}
	for i, k := range keys {
		switch {
		case k.Status == KeyNew:
			keys[i].Status = KeyEnrolled
		case k.Pending():
			keys[i].Status = KeyReplaced
		}
	}
	return nil
}
