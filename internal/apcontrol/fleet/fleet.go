package fleet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// Fleet is safe for concurrent use. It keeps no connection between calls.
type Fleet struct {
	inventory atomic.Pointer[inventory]

	stateDir   string
	unattended bool
	claims     claims

	mu    sync.Mutex
	hosts map[string]*host // by address; they outlive a configuration
}

// New returns the devices of a configuration, without touching any. It is for a
// person's command: it tries a credential that the daemon holds back, and if
// the login succeeds, the daemon tries again too.
func New(cfg *config.Config) *Fleet {
	f := &Fleet{stateDir: cfg.StateDir, hosts: map[string]*host{}}
	f.Reload(cfg)
	return f
}

// NewUnattended is New for the daemon. It notes failed logins in the state
// folder, so that a loop of restarts cannot lock an account.
func NewUnattended(cfg *config.Config) *Fleet {
	f := New(cfg)
	f.unattended = true
	return f
}

// Reload switches to another configuration, and has profiles read again.
// What is known of each address, such as a refused password, stays.
func (f *Fleet) Reload(cfg *config.Config) {
	inventory := newInventory(cfg)
	f.inventory.Store(inventory)
	f.claims.keepOnly(inventory)
}

// Read returns the state of a device's radio.
func (f *Fleet) Read(ctx context.Context, name string) (wlan.Reading, error) {
	inventory := f.inventory.Load()
	device, err := inventory.device(name)
	if err != nil {
		return wlan.Reading{}, err
	}
	var listing apcontrol.Listing
	err = f.inSession(ctx, inventory, device, nil, func(s *apcontrol.Session) (err error) {
		listing, err = s.Read(ctx, device.Radio)
		return err
	})
	return listing.Reading, err
}

// inSession runs work in a session on a device, if that is the right one and nobody else's.
func (f *Fleet) inSession(ctx context.Context, inventory *inventory, device config.Device, transcript *apcontrol.Transcript, work func(*apcontrol.Session) error) error {
	target, credential, err := inventory.target(device)
	if err = cmp.Or(err, f.admit(inventory, device)); err != nil {
		return describe(device, err)
	}
	target.Transcript = transcript
	return describe(device, f.host(device.Host()).inSession(ctx, device, target, credential, func(s *apcontrol.Session) error {
		if err := cmp.Or(inventory.checkSystemName(device, s.SystemName()), f.claims.take(device, s.RemoteAddress())); err != nil {
			return err
		}
		return work(s)
	}))
}

// admit returns what forbids a session, as far as that shows without one.
func (f *Fleet) admit(inventory *inventory, device config.Device) error {
	return cmp.Or(inventory.checkHostKey(device), f.claims.take(device, device.Host()))
}

func (f *Fleet) host(address string) *host {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.hosts[address] == nil {
		f.hosts[address] = newHost(newLogins(f.stateDir, address, f.unattended))
	}
	return f.hosts[address]
}

// describe adds the device to an error and, where a command helps, the command.
func describe(device config.Device, err error) error {
	if err == nil {
		return nil
	}
	remedy := ""
	switch name := ShellWord(device.Name); {
	case errors.Is(err, wlan.HostKeyUnknown):
		remedy = "; run: tpcd trust " + name
	case errors.Is(err, wlan.HostKeyChanged) && !errors.Is(err, apcontrol.ErrRevoked):
		remedy = "; if the device was replaced, run: tpcd trust --replace " + name
	case errors.Is(err, wlan.Unreadable):
		remedy = "; to see what the device sends, run: tpcd probe --transcript FILE " + name
	}
	return fmt.Errorf("%s: %w%s", label(device), err, remedy)
}

func label(device config.Device) string {
	return fmt.Sprintf("%s (%s)", device.Name, strings.TrimSuffix(device.Address, ":22"))
}

// ShellWord quotes a word if a command would otherwise not survive being pasted.
func ShellWord(name string) string {
	if !strings.ContainsAny(name, " \"'`$&|;<>()[]{}*?!#~\\") {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
}
