package fleet

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"sync"

	"golang.org/x/crypto/ssh"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/wlan"
)

// inventory is one configuration, with what is costly to derive from it.
type inventory struct {
	config     *config.Config
	devices    map[string]config.Device
	radios     map[string][]config.Device // by host
	addresses  []string
	knownHosts *apcontrol.KnownHosts

	mu       sync.Mutex
	profiles map[string]*apcontrol.Profile // by path
	signers  map[credentialID]ssh.Signer   // a key with a passphrase is slow to open by design
}

// credentialID tells whether a credential has changed, without keeping it.
type credentialID [sha256.Size]byte

func identify(parts ...string) credentialID { return sha256.Sum256(fmt.Appendf(nil, "%q", parts)) }

func newInventory(cfg *config.Config) *inventory {
	s := &inventory{
		config:     cfg,
		devices:    map[string]config.Device{},
		radios:     map[string][]config.Device{},
		knownHosts: apcontrol.NewKnownHosts(cfg.SSH.KnownHosts),
		profiles:   map[string]*apcontrol.Profile{},
		signers:    map[credentialID]ssh.Signer{},
	}
	for _, device := range cfg.Devices {
		s.devices[device.Name] = device
		s.addresses = append(s.addresses, device.Address)
		s.radios[device.Host()] = append(s.radios[device.Host()], device)
	}
	return s
}

func (s *inventory) device(name string) (config.Device, error) {
	device, ok := s.devices[name]
	if ok {
		return device, nil
	}
	hint := ""
	if closest := tomlfile.Closest(name, slices.Sorted(maps.Keys(s.devices))); closest != "" {
		hint = fmt.Sprintf(" (did you mean %q?)", closest)
	}
	return device, wlan.Misconfigured.Errorf("%s has no device named %q%s", s.config.Path, name, hint)
}

// choose returns the named devices, each once, or all if there are no names.
func (s *inventory) choose(names []string) ([]config.Device, error) {
	if len(s.config.Devices) == 0 {
		return nil, wlan.Misconfigured.Errorf("%s has no [[device]]", s.config.Path)
	}
	if len(names) == 0 {
		return s.config.Devices, nil
	}
	var devices []config.Device
	for i, name := range names {
		device, err := s.device(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(names[:i], name) {
			devices = append(devices, device)
		}
	}
	return devices, nil
}

// endpoint returns a target without credential or profile.
func (s *inventory) endpoint(device config.Device) apcontrol.Target {
	return apcontrol.Target{
		Address:          device.Address,
		KnownHosts:       s.knownHosts,
		LegacyAlgorithms: device.LegacyAlgorithms,
		Timeout:          s.config.SSH.Timeout,
	}
}

// target reads a device's secrets anew, so that a change needs no restart.
func (s *inventory) target(device config.Device) (target apcontrol.Target, id credentialID, err error) {
	target = s.endpoint(device)
	target.User = device.User
	if target.Profile, err = s.profile(device.Profile); err != nil {
		return target, id, err
	}
	var password, publicKey string
	if device.PasswordFile != "" {
		secret, err := config.ReadPassword(device.PasswordFile)
		if err != nil {
			return target, id, wlan.Misconfigured.Errorf("password_file: %w", err)
		}
		target.Password, password = secret.Reveal, secret.Reveal()
	}
	if device.KeyFile != "" {
		if target.Key, err = s.signer(device.Credentials); err != nil {
			return target, id, wlan.Misconfigured.Errorf("key_file: %w", err)
		}
		publicKey = string(target.Key.PublicKey().Marshal())
	}
	return target, identify(device.User, password, publicKey), nil
}

func (s *inventory) profile(path string) (*apcontrol.Profile, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.profiles[path] != nil {
		return s.profiles[path], nil
	}
	profile, err := apcontrol.LoadProfile(path)
	s.profiles[path] = profile
	return profile, err
}

func (s *inventory) signer(credentials config.Credentials) (ssh.Signer, error) {
	key, err := config.ReadKey(credentials.KeyFile)
	if err != nil {
		return nil, err
	}
	passphrase := ""
	if credentials.KeyPassphraseFile != "" {
		secret, err := config.ReadPassword(credentials.KeyPassphraseFile)
		if err != nil {
			return nil, err
		}
		passphrase = secret.Reveal()
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	id := identify(key.Reveal(), passphrase)
	if s.signers[id] != nil {
		return s.signers[id], nil
	}
	signer, err := apcontrol.ParsePrivateKey([]byte(key.Reveal()), passphrase)
	if err != nil {
		return nil, fmt.Errorf("cannot use %s: %w", credentials.KeyFile, err)
	}
	s.signers[id] = signer
	return signer, nil
}
