package fleet

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/wlan"
)

// claims keeps a second tpcd on this host away from the radios. Each claim is a
// name in Linux's abstract namespace for sockets. Unlike a lock file, that needs no
// folder which all users and sandboxes share, and it ends with the process.
type claims struct {
	mu     sync.Mutex
	held   map[string]claim // by socket name; nil unless Claim has been called
	shared map[string]bool  // the APs whose other radio somebody else has claimed
}

type claim struct {
	socket io.Closer
	host   string // as configured
	radio  int
}

// Claim reserves the radios for this process, until Release, or fails if another
// tpcd on this host has one. Radios that a Reload adds are claimed at their first
// session, and so is the IP address behind a host name.
func (f *Fleet) Claim() error {
	f.claims.mu.Lock()
	f.claims.held, f.claims.shared = map[string]claim{}, map[string]bool{}
	f.claims.mu.Unlock()
	for _, device := range f.inventory.Load().config.Devices {
		err := f.claims.take(device, device.Host())
		// A process that is just ending must not fail a start.
		for attempt := 0; err != nil && attempt < 20; attempt++ {
			time.Sleep(25 * time.Millisecond)
			err = f.claims.take(device, device.Host())
		}
		if err != nil {
			f.Release()
			return describe(device, err)
		}
	}
	return nil
}

// Release gives up all claims.
func (f *Fleet) Release() {
	c := &f.claims
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, held := range c.held {
		held.socket.Close()
	}
	c.held, c.shared = nil, nil
}

// Warnings returns what the daemon's status should say of the devices. It never waits for one.
func (f *Fleet) Warnings() []string {
	const mostNames = 5
	f.claims.mu.Lock()
	defer f.claims.mu.Unlock()
	names := slices.Sorted(maps.Keys(f.claims.shared))
	if len(names) == 0 {
		return nil
	}
	if len(names) > mostNames {
		names = append(names[:mostNames], fmt.Sprintf("and %d more", len(names)-mostNames))
	}
	return []string{"another tpcd on this host manages the other radio of " + strings.Join(names, ", ") +
		"; a change by either restarts both radios, which the other does not plan for, so put both bands in one site"}
}

// take claims a device's radio at an address, and looks at who has its other radio.
func (c *claims) take(device config.Device, address string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.held == nil || runtime.GOOS != "linux" {
		return nil
	}
	name := socketName(address, device.Radio)
	if _, ours := c.held[name]; !ours {
		socket, err := net.ListenPacket("unixgram", name)
		if errors.Is(err, syscall.EADDRINUSE) {
			return wlan.InUse.Errorf(`another tpcd on this host manages radio %d; stop it, or take the radio out of one configuration ("ss -xap | grep @tpcd" shows the process)`, device.Radio)
		}
		if err == nil { // a sandbox without such sockets is no reason to stop
			c.held[name] = claim{socket, device.Host(), device.Radio}
		}
	}
	delete(c.shared, device.Name)
	for _, address := range []string{address, device.Host()} {
		for radio := 1; radio <= wlan.MaxRadios; radio++ {
			if radio != device.Radio && c.heldByAnother(socketName(address, radio)) {
				c.shared[device.Name] = true
			}
		}
	}
	return nil
}

func (c *claims) heldByAnother(name string) bool {
	if _, ours := c.held[name]; ours {
		return false
	}
	conn, err := net.Dial("unixgram", name)
	if err == nil {
		conn.Close()
	}
	return err == nil
}

// keepOnly gives up the radios that are no longer configured.
func (c *claims) keepOnly(s *inventory) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for name, held := range c.held {
		if !slices.ContainsFunc(s.radios[held.host], func(d config.Device) bool { return d.Radio == held.radio }) {
			held.socket.Close()
			delete(c.held, name)
		}
	}
	maps.DeleteFunc(c.shared, func(name string, _ bool) bool { return s.devices[name].Name == "" })
}

func socketName(address string, radio int) string {
	const longestAddress = 80 // a socket's name has 108 bytes
	if len(address) > longestAddress {
		address = fmt.Sprintf("%x", sha256.Sum256([]byte(address)))
	}
	return fmt.Sprintf("@tpcd/%s/radio-%d", address, radio)
}
