package config

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// Config is a configuration with every default filled in and every path
// absolute. A path that is not set is empty.
type Config struct {
	Path string // of the file itself

	Layout       string
	StateDir     string
	Socket       string
	Mode         Mode
	PollInterval time.Duration
	FailureGrace time.Duration
	Parallel     int // APs that are read or written at a time
	HistoryLimit int // plans that the history keeps
	LogLevel     string
	LogFormat    string // "text" or "json"

	Interruptions   Interruptions
	MaxCoverageLoss float64 // the share of the floor that an edit may lose without approval

	Listen        string
	WebConfigFile string
	Operators     []string // users who may write through the page
	AllowedHosts  []string

	Search  Search
	Windows Windows
	SSH     SSH
	Devices []Device
}

// Mode says what the daemon does with a new plan.
type Mode string

// The values of the mode key.
const (
	ModeObserve Mode = "observe" // report it, and write nothing
	ModeApprove Mode = "approve" // wait for a person
	ModeAuto    Mode = "auto"    // apply it
)

// Interruptions says where a change that only saves interference may leave
// points without a network, while their AP restarts, and not wait for a person.
type Interruptions string

// The values of the interruptions key.
const (
	InterruptOutsideCriticalZones Interruptions = "outside-critical-zones"
	InterruptNowhere              Interruptions = "nowhere"
	InterruptAnywhere             Interruptions = "anywhere"
)

// DefaultRestartTime is cautious, since Siemens does not say how long a radio is
// silent after a change.
const DefaultRestartTime = 10 * time.Second

// What the searches of commands and of the daemon use unless told otherwise.
const (
	DefaultSeed     = 1
	DefaultMarginDB = 0.25
)

// Search tunes the daemon's planning.
type Search struct {
	Seed      uint64
	Effort    float64 // scales the length of a search
	TimeLimit time.Duration
	MarginDB  float64 // the least gain that is worth changing APs for
}

// SSH holds what all connections share. The section's other keys are defaults,
// and end up in each Device.
type SSH struct {
	KnownHosts string
	Timeout    time.Duration // for connecting, and for each command

	SharedHostKeys bool // different devices may have one key
}

// Device is the radio behind one AP of the layout, with its effective values.
type Device struct {
	Name       string
	Address    string // host:port
	Radio      int    // the n of "wlan 0/n"
	SystemName string // empty unless it differs from Name
	Credentials
	Profile          string        // empty for the built-in one
	MaxPowerDBm      *float64      // nil for no cap
	RestartTime      time.Duration // the same for all radios of a device; 0 makes a change instant
	AllowOff         bool
	AllowIPCF        bool
	LegacyAlgorithms bool
}

// Host is the same for the radios of one device, and includes the port.
func (d Device) Host() string { return strings.Replace(d.Address, ".:", ":", 1) }

// ExpectedSystemName returns the name by which the device is known, if it has any.
func (d Device) ExpectedSystemName() string { return cmp.Or(d.SystemName, d.Name) }

// Credentials says where the secrets for a login are: see ReadPassword and ReadKey.
type Credentials struct {
	User              string
	PasswordFile      string
	KeyFile           string
	KeyPassphraseFile string
}

// Device returns the device of the AP with that name.
func (c *Config) Device(name string) (Device, bool) {
	i := slices.IndexFunc(c.Devices, func(d Device) bool { return d.Name == name })
	if i < 0 {
		return Device{}, false
	}
	return c.Devices[i], true
}
