package simsite

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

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

	Pairs   [][2]string // APs that are the first and second radio of one device, as are two bands in one place
	Channel int         // of every radio; default: the layout's, or one without a radar check

	Faults    map[string]apsim.Fault             // by AP, from the start
	OnChange  func(name string, now apsim.Radio) // every AP's hook; may be nil
	OnSending func(name string, sending bool)    // likewise

	// Sim is the pattern for every device. Port, system name, account, host key,
	// radios and power range are the site's to set. Unless it names a dialect or a
	// pager, the devices take turns at each. Its RestartTime is the configuration's
	// restart_time too.
	Sim apsim.Options
}

// Site is a running set of simulated APs. It is safe for concurrent use.
type Site struct {
	ConfigPath, PasswordPath, KnownHostsPath string

	options Options
	folder  *folder

	mu     sync.Mutex
	synced *layout.Layout
	names  []string // of the current layout, in its order
	radios map[string]radio
}

// Start starts the APs of a layout, on at full power unless dir remembers them
// otherwise, and writes tpcd.toml, password and known_hosts into dir.
func Start(l *layout.Layout, dir string, options Options) (*Site, error) {
	options.Listen = cmp.Or(options.Listen, "127.0.0.1:9788")
	options.Mode = cmp.Or(options.Mode, config.ModeAuto)
	options.PollInterval = cmp.Or(options.PollInterval, 2*time.Second)
	options.FailureGrace = cmp.Or(options.FailureGrace, 5*time.Second)
	options.Timeout = cmp.Or(options.Timeout, 5*time.Second)
	if err := options.check(l); err != nil {
		return nil, err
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
		radios:         map[string]radio{},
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
	for _, ap := range l.APs {
		if _, running := s.radios[ap.Name]; !running {
			s.pair(l, ap)
			if err := s.startDevice(l, s.options.radiosWith(ap.Name)); err != nil {
				return fmt.Errorf("%s: %w", ap.Name, err)
			}
		}
		s.widenRange(ap)
		names = append(names, ap.Name)
	}
	s.synced, s.names = l, names
	s.remember()
	return s.folder.write(map[string]string{
		configFile:     s.configText(),
		knownHostsFile: s.knownHostsText(),
		passwordFile:   s.folder.memory.Password + "\n",
	})
}

func (s *Site) remember() {
	for name, r := range s.radios {
		m := s.folder.memory.APs[name]
		m.Port, m.Radio = r.device.Port(), r.device.Radio(r.number)
		s.folder.memory.APs[name] = m
	}
}

// AP returns the device of an AP of the layout, or nil.
func (s *Site) AP(name string) *apsim.AP { return s.radio(name).device }

// Radio returns the state of an AP of the layout, whichever radio of its device it is.
func (s *Site) Radio(name string) apsim.Radio {
	r := s.radio(name)
	return r.device.Radio(r.number)
}

// Sending reports whether an AP of the layout is on the air now.
func (s *Site) Sending(name string) bool {
	r := s.radio(name)
	return r.device.Sending(r.number)
}

func (s *Site) radio(name string) radio {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.radios[name]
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
	for _, r := range s.radios {
		r.device.Close()
	}
	folder.close()
}
