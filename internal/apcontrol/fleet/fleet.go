package fleet

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"

	"tpcd/internal/apcontrol"
	"tpcd/internal/config"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Fleet is safe for concurrent use. It keeps no connection between calls.
type Fleet struct {
	inventory atomic.Pointer[inventory]

	stateDir   string
	unattended bool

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
func (f *Fleet) Reload(cfg *config.Config) { f.inventory.Store(newInventory(cfg)) }

// Read returns the state of a device's radio.
func (f *Fleet) Read(ctx context.Context, name string) (wlan.Reading, error) {
	var listing apcontrol.Listing
	err := f.visit(ctx, name, nil, func(s *apcontrol.Session, device config.Device) (err error) {
		listing, err = s.Read(ctx, device.Radio)
		return err
	})
	return listing.Reading, err
}

// Write changes what differs from a setting, if the configuration allows it,
// and returns what it reads back. With an error, the reading holds only for
// wlan.Ignored.
func (f *Fleet) Write(ctx context.Context, name string, setting layout.Setting) (wlan.Reading, error) {
	device, err := f.inventory.Load().device(name)
	if err != nil {
		return wlan.Reading{}, err
	}
	if err := allow(device, setting); err != nil {
		return wlan.Reading{}, describe(device, err)
	}
	return f.write(ctx, name, apcontrol.Change{On: setting.On, PowerDBm: setting.PowerDBm, KeepPower: !setting.On})
}

// Restore puts back a state that was read earlier, with the stored power of a
// radio that was off. That state was the site's own choice, so max_power_dbm
// and allow_off do not apply; allow_ipcf does.
func (f *Fleet) Restore(ctx context.Context, name string, original wlan.Reading) (wlan.Reading, error) {
	return f.write(ctx, name, apcontrol.Change{On: original.On, PowerDBm: original.PowerDBm})
}

func (f *Fleet) write(ctx context.Context, name string, change apcontrol.Change) (wlan.Reading, error) {
	var reading wlan.Reading
	err := f.visit(ctx, name, nil, func(s *apcontrol.Session, device config.Device) (err error) {
		change.AllowIPCF = device.AllowIPCF
		reading, err = s.Write(ctx, device.Radio, change)
		return err
	})
	return reading, err
}

func allow(device config.Device, setting layout.Setting) error {
	switch limit := device.MaxPowerDBm; {
	case !setting.On && !device.AllowOff:
		return wlan.Forbidden.Errorf("not switched off, because allow_off = false")
	case setting.On && limit != nil && setting.PowerDBm > *limit+1e-9:
		return wlan.Forbidden.Errorf("not set to %s, because max_power_dbm = %g", setting, *limit)
	}
	return nil
}

// visit runs work in a session on a device.
func (f *Fleet) visit(ctx context.Context, name string, transcript *apcontrol.Transcript, work func(*apcontrol.Session, config.Device) error) error {
	inventory := f.inventory.Load()
	device, err := inventory.device(name)
	if err != nil {
		return err
	}
	target, credential, err := inventory.target(device)
	if err == nil {
		target.Transcript = transcript
		err = f.host(device.Address).visit(ctx, target, credential, func(s *apcontrol.Session) error { return work(s, device) })
	}
	return describe(device, err)
}

func (f *Fleet) host(address string) *host {
	address = strings.ToLower(address)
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
	return fmt.Errorf("%s (%s): %w%s", device.Name, strings.TrimSuffix(device.Address, ":22"), err, remedy)
}

// ShellWord quotes a word if a command would otherwise not survive being pasted.
func ShellWord(name string) string {
	if !strings.ContainsAny(name, " \"'`$&|;<>()[]{}*?!#~\\") {
		return name
	}
	return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
}
