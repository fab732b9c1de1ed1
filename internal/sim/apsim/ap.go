package apsim

import (
	"crypto/ed25519"
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync"
	"time"

	"golang.org/x/crypto/ssh"
)

// AP is a running simulated access point. Its methods are safe for concurrent
// use. Radios are numbered from 1, as on the device.
type AP struct {
	options  Options
	listener net.Listener
	serving  sync.WaitGroup
	closed   chan struct{}

	changing sync.Mutex // keeps the calls of the hooks in the order of the changes

	mu                       sync.Mutex
	radios                   []Radio
	transmitters             []transmitter
	restartEnds              time.Time
	minPowerDBm, maxPowerDBm float64
	startup                  []Radio  // what a reboot in Trial mode returns to
	uncommitted              []change // waiting for "commit"
	onChange                 func(radio int, now Radio)
	onSending                func(radio int, sending bool)
	fault                    Fault
	otherKey                 ssh.Signer
	counts                   Counts
	conns                    map[net.Conn]struct{} // nil once closed
	sessions                 int
	abandoned                int
	failures                 int
	lockedUntil              time.Time
}

type change struct {
	radio int
	edit  func(*Radio)
}

// Start starts a device on loopback. While idle it costs one socket and one goroutine.
func Start(options Options) (*AP, error) {
	options = options.withDefaults()
	if len(options.HostKeys) == 0 {
		key, err := newHostKey()
		if err != nil {
			return nil, err
		}
		options.HostKeys = []ssh.Signer{key}
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(options.Port))
	if err != nil {
		return nil, fmt.Errorf("start a simulated AP: %w", err)
	}
	ap := newAP(options)
	ap.listener = listener
	ap.serving.Go(ap.accept)
	return ap, nil
}

func newAP(options Options) *AP {
	ap := &AP{
		options:     options,
		radios:      slices.Clone(options.Radios),
		startup:     slices.Clone(options.Radios),
		minPowerDBm: options.MinPowerDBm,
		maxPowerDBm: options.MaxPowerDBm,
		conns:       map[net.Conn]struct{}{},
		closed:      make(chan struct{}),
	}
	for _, radio := range ap.radios {
		ap.transmitters = append(ap.transmitters, transmitter{sending: radio.On})
	}
	return ap
}

func newHostKey() (ssh.Signer, error) {
	_, key, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	return ssh.NewSignerFromKey(key)
}

// Close stops the device and waits for its goroutines.
func (ap *AP) Close() {
	ap.listener.Close()
	ap.mu.Lock()
	ap.disconnect()
	ap.stopTimers()
	if ap.conns != nil {
		close(ap.closed)
	}
	ap.conns = nil
	ap.mu.Unlock()
	ap.serving.Wait()
}

// Address returns the host and port of the SSH server.
func (ap *AP) Address() string { return ap.listener.Addr().String() }

// Port returns the port of the SSH server.
func (ap *AP) Port() int { return ap.listener.Addr().(*net.TCPAddr).Port }

// HostKey returns the first of the keys that the healthy device presents.
func (ap *AP) HostKey() ssh.PublicKey { return ap.options.HostKeys[0].PublicKey() }

// Radio returns the state of a radio.
func (ap *AP) Radio(radio int) Radio {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	return ap.radios[radio-1]
}

// SetRadio changes a radio as a person at the device's web page would.
func (ap *AP) SetRadio(radio int, state Radio) {
	ap.apply(change{radio, func(r *Radio) { *r = state }})
}

// SetPowerRange changes the powers that the command line accepts.
func (ap *AP) SetPowerRange(minDBm, maxDBm float64) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.minPowerDBm, ap.maxPowerDBm = minDBm, maxDBm
}

func (ap *AP) powerRange() (minDBm, maxDBm float64) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	return ap.minPowerDBm, ap.maxPowerDBm
}

// OnChange has hook called after each change of a radio, before the client
// gets its reply. The hook may read any AP, but not change this one's radios.
func (ap *AP) OnChange(hook func(radio int, now Radio)) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.onChange = hook
}

// Counts returns what clients have done so far.
func (ap *AP) Counts() Counts {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	return ap.counts
}

// Fault returns the fault in force.
func (ap *AP) Fault() Fault {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	return ap.fault
}

// SetFault replaces the fault in force, in open shells too. The device keeps
// its port even while Down, so that no other program can take its place.
func (ap *AP) SetFault(fault Fault) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.fault = fault
	if fault == Down {
		ap.disconnect()
	}
}

// Reboot drops every connection, and forgets locks and uncommitted changes.
// Settings survive unless the device is in Trial mode.
func (ap *AP) Reboot() {
	ap.mu.Lock()
	ap.disconnect()
	ap.uncommitted, ap.abandoned, ap.failures, ap.lockedUntil = nil, 0, 0, time.Time{}
	startup := slices.Clone(ap.startup)
	ap.mu.Unlock()
	if ap.options.Trial {
		for i, state := range startup {
			ap.SetRadio(i+1, state)
		}
	}
}

// disconnect needs ap.mu held.
func (ap *AP) disconnect() {
	for conn := range ap.conns {
		conn.Close()
	}
}

func (ap *AP) count(update func(*Counts)) {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	update(&ap.counts)
}

func (ap *AP) apply(c change) {
	ap.changing.Lock()
	defer ap.changing.Unlock()

	ap.mu.Lock()
	before := ap.radios[c.radio-1]
	c.edit(&ap.radios[c.radio-1])
	now, onChange, onSending := ap.radios[c.radio-1], ap.onChange, ap.onSending
	var flipped []int
	if now != before {
		flipped = ap.restart()
	}
	ap.mu.Unlock()

	for _, radio := range flipped {
		if onSending != nil {
			onSending(radio, ap.Sending(radio))
		}
	}
	if onChange != nil && now != before {
		onChange(c.radio, now)
	}
}

// submit makes a change from the command line, now or at the next commit.
func (ap *AP) submit(c change) {
	if !ap.options.NeedsCommit {
		ap.apply(c)
		return
	}
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.uncommitted = append(ap.uncommitted, c)
}

func (ap *AP) commit() {
	ap.mu.Lock()
	changes := ap.uncommitted
	ap.uncommitted = nil
	ap.mu.Unlock()
	for _, c := range changes {
		ap.apply(c)
	}
}

func (ap *AP) save() {
	ap.mu.Lock()
	defer ap.mu.Unlock()
	ap.startup = slices.Clone(ap.radios)
}
