package simsite

import (
	"cmp"
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"

	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
)

// User is the account on every simulated AP.
const User = "admin"

// Options tunes a site. Only LayoutPath must be set; the defaults suit a demo.
type Options struct {
	LayoutPath string // the file that the configuration points to

	Listen       string        // default 127.0.0.1:9788
	Mode         config.Mode   // default auto
	PollInterval time.Duration // default 2 s
	FailureGrace time.Duration // default 5 s
	Timeout      time.Duration // default 5 s

	Faults   map[string]apsim.Fault             // by AP, from the start
	OnChange func(name string, now apsim.Radio) // every AP's hook; may be nil

	// Sim is the pattern for every AP. Port, account, host key, radios and power
	// range are the site's to set. Unless it names a dialect or a pager, the APs
	// take turns at each.
	Sim apsim.Options
}

// Site is a running set of simulated APs. It is safe for concurrent use.
type Site struct {
	ConfigPath, PasswordPath, KnownHostsPath string

	options Options
	folder  *folder

	mu    sync.Mutex
	names []string // of the current layout, in its order
	aps   map[string]*apsim.AP
}

// Start starts the APs of a layout, on at full power unless dir remembers them
// otherwise, and writes tpcd.toml, password and known_hosts into dir.
func Start(l *layout.Layout, dir string, options Options) (*Site, error) {
	options.Listen = cmp.Or(options.Listen, "127.0.0.1:9788")
	options.Mode = cmp.Or(options.Mode, config.ModeAuto)
	options.PollInterval = cmp.Or(options.PollInterval, 2*time.Second)
	options.FailureGrace = cmp.Or(options.FailureGrace, 5*time.Second)
	options.Timeout = cmp.Or(options.Timeout, 5*time.Second)
	for name := range options.Faults {
		if !slices.ContainsFunc(l.APs, func(ap layout.AP) bool { return ap.Name == name }) {
			return nil, errNoSuchAP(name)
		}
	}
	var err error
	if options.LayoutPath, err = filepath.Abs(options.LayoutPath); err != nil {
		return nil, err
	}
	folder, err := openFolder(dir)
	if err != nil {
		return nil, err
	}
	s := &Site{
		ConfigPath:     filepath.Join(dir, configFile),
		PasswordPath:   filepath.Join(dir, passwordFile),
		KnownHostsPath: filepath.Join(dir, knownHostsFile),
		options:        options,
		folder:         folder,
		aps:            map[string]*apsim.AP{},
	}
	if err := s.Sync(l); err != nil {
		s.stop()
		return nil, err
	}
	return s, nil
}

// Sync follows an edit of the layout: it starts the APs that are new, has the
// others accept their new powers, and rewrites the configuration. An AP that has
// left the layout runs on, as a real one would, but is no longer a device.
func (s *Site) Sync(l *layout.Layout) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.folder == nil {
		return os.ErrClosed
	}
	var names []string
	for i, ap := range l.APs {
		if s.aps[ap.Name] == nil {
			if err := s.start(ap, i); err != nil {
				return fmt.Errorf("%s: %w", ap.Name, err)
			}
		}
		s.widenRange(ap)
		names = append(names, ap.Name)
	}
	s.names = names
	s.remember()
	return s.folder.write(map[string]string{
		configFile:     s.configText(),
		knownHostsFile: s.knownHostsText(),
		passwordFile:   s.folder.memory.Password + "\n",
	})
}

func (s *Site) start(ap layout.AP, index int) error {
	memory := &s.folder.memory
	seed := sha256.Sum256([]byte(memory.HostKeySeed + ap.Name))
	hostKey, err := ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(seed[:]))
	if err != nil {
		return err
	}
	last, known := memory.APs[ap.Name]
	if !known {
		last.Radio = apsim.Radio{On: ap.State != layout.StateOff, PowerDBm: ap.MaxPowerDBm}
		last.MinPowerDBm, last.MaxPowerDBm = ap.MinPowerDBm, ap.MaxPowerDBm
		memory.APs[ap.Name] = last
	}
	o := s.options.Sim
	o.Port, o.User, o.Password, o.HostKeys = last.Port, User, memory.Password, []ssh.Signer{hostKey}
	o.Radios = []apsim.Radio{last.Radio}
	o.Dialect = cmp.Or(o.Dialect, apsim.Dialect(index%(int(apsim.BareOnly)+1)))
	o.Pager = cmp.Or(o.Pager, apsim.Pager(index%int(apsim.NoPager)))
	sim, err := apsim.Start(o)
	if err != nil && o.Port != 0 { // another program has taken it
		o.Port = 0
		sim, err = apsim.Start(o)
	}
	if err != nil {
		return err
	}
	sim.SetFault(s.options.Faults[ap.Name])
	if hook := s.options.OnChange; hook != nil {
		sim.OnChange(func(_ int, now apsim.Radio) { hook(ap.Name, now) })
	}
	s.aps[ap.Name] = sim
	return nil
}

// widenRange never narrows it, or an AP would refuse to return to a power that it had.
func (s *Site) widenRange(ap layout.AP) {
	m := s.folder.memory.APs[ap.Name]
	m.MinPowerDBm, m.MaxPowerDBm = min(m.MinPowerDBm, ap.MinPowerDBm), max(m.MaxPowerDBm, ap.MaxPowerDBm)
	s.folder.memory.APs[ap.Name] = m
	s.aps[ap.Name].SetPowerRange(m.MinPowerDBm, m.MaxPowerDBm)
}

func (s *Site) remember() {
	for name, ap := range s.aps {
		m := s.folder.memory.APs[name]
		m.Port, m.Radio = ap.Port(), ap.Radio(1)
		s.folder.memory.APs[name] = m
	}
}

// AP returns a simulated AP by its name in the layout, or nil.
func (s *Site) AP(name string) *apsim.AP {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.aps[name]
}

// SetFault makes an AP misbehave.
func (s *Site) SetFault(name string, fault apsim.Fault) error {
	ap := s.AP(name)
	if ap == nil {
		return errNoSuchAP(name)
	}
	ap.SetFault(fault)
	return nil
}

func errNoSuchAP(name string) error { return fmt.Errorf("the layout has no AP named %q", name) }

// Fail takes an AP off the network.
func (s *Site) Fail(name string) error { return s.SetFault(name, apsim.Down) }

// Revive ends whatever fault an AP has.
func (s *Site) Revive(name string) error { return s.SetFault(name, apsim.Healthy) }

// Close stops the APs, and stores their settings for the next start.
func (s *Site) Close() error {
	s.mu.Lock()
	if s.folder == nil {
		s.mu.Unlock()
		return nil
	}
	s.remember()
	err := s.folder.saveMemory()
	s.mu.Unlock()
	s.stop()
	return err
}

// stop closes the APs without the lock, which a hook on one of them may want.
func (s *Site) stop() {
	s.mu.Lock()
	folder := s.folder
	s.folder = nil
	s.mu.Unlock()
	if folder == nil {
		return
	}
	for _, ap := range s.aps {
		ap.Close()
	}
	folder.close()
}
