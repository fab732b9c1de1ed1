package apsim

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"
)

// DefaultPowerDBm is the power that a short listing leaves out.
const DefaultPowerDBm = 20

// Radio is the state of one radio.
type Radio struct {
	On       bool    `json:"on"`
	PowerDBm float64 `json:"power_dbm"` // kept while the radio is off
	IPCF     bool    `json:"ipcf"`
	Channel  int     `json:"channel,omitempty"` // at 2.4 GHz up to 14; 0 is not listed, and needs no radar check
	SixGHz   bool    `json:"six_ghz,omitempty"` // the channel is one of that band
}

func (r Radio) String() string {
	if !r.On {
		return "off"
	}
	return fmt.Sprintf("%g dBm", r.PowerDBm)
}

// Dialect says which forms of "show running-config" a device takes.
type Dialect int

// The dialects.
const (
	AllForms    Dialect = iota
	TypedOnly           // "show running-config interface wlan 0/1 [all]"
	UntypedOnly         // "show running-config [all]"
	BareOnly            // "show running-config", which leaves defaults out
)

// Pager is the way in which a device erases "--More--".
type Pager int

// The pager styles.
const (
	EraseWithSpaces Pager = iota
	EraseWithBackspaces
	EraseWithANSI
	NoPager
)

// Options describes a device. Only Password or AuthorizedKey must be set.
type Options struct {
	Port       int    // on 127.0.0.1; 0 takes a free one
	SystemName string // its first 16 characters stand in the prompt; default "CLI"

	User                string // default "admin"
	Password            string
	AuthorizedKey       ssh.PublicKey
	KeyboardInteractive bool         // asks for the password as a challenge
	ReadOnly            bool         // the account may not configure
	HostKeys            []ssh.Signer // default: a new Ed25519 key
	OldAlgorithms       bool         // offers only SHA-1 key exchange and a CBC cipher

	Radios                   []Radio // wlan 0/1, 0/2; default: one, on at MaxPowerDBm
	MinPowerDBm, MaxPowerDBm float64 // both 0 means 0 to DefaultPowerDBm
	NeedsCommit              bool    // changes wait for "commit" in the wlan mode
	Trial                    bool    // a reboot undoes what "write startup-config" has not saved

	RestartTime time.Duration // for which a change silences all radios; 0 makes it instant on any channel
	RadarCheck  time.Duration // is added on a DFS channel, and ten times on 120 to 128; default 1 min
	Sessions    Sessions      // during the restart

	Dialect      Dialect
	Pager        Pager
	SplitWrites  bool          // sends its output a few bytes at a time
	LateMessages bool          // an event follows each prompt, with no new prompt
	Delay        time.Duration // before each reply and each page
	SlowDelay    time.Duration // the same under the fault Slow; default 1 s

	MaxSessions   int           // default 8
	KeepAbandoned bool          // a shell left without "exit" holds its line until a reboot
	IdleTimeout   time.Duration // default 5 min
	LockoutAfter  int           // failed logins in a row; default 10
	LockoutFor    time.Duration // restarted by each attempt; default 1 min
}

func (o Options) withDefaults() Options {
	o.SystemName = cmp.Or(o.SystemName, "CLI")
	o.User = cmp.Or(o.User, "admin")
	o.SlowDelay = cmp.Or(o.SlowDelay, time.Second)
	o.RadarCheck = cmp.Or(o.RadarCheck, time.Minute)
	o.MaxSessions = cmp.Or(o.MaxSessions, 8)
	o.IdleTimeout = cmp.Or(o.IdleTimeout, 5*time.Minute)
	o.LockoutAfter = cmp.Or(o.LockoutAfter, 10)
	o.LockoutFor = cmp.Or(o.LockoutFor, time.Minute)
	if o.MinPowerDBm == 0 && o.MaxPowerDBm == 0 {
		o.MaxPowerDBm = DefaultPowerDBm
	}
	if len(o.Radios) == 0 {
		o.Radios = []Radio{{On: true, PowerDBm: o.MaxPowerDBm}}
	}
	return o
}

// Fault is a way in which a device misbehaves.
type Fault string

// The faults. A reboot is an event: see AP.Reboot.
const (
	Healthy       Fault = ""
	Down          Fault = "down"           // closes every connection
	Hang          Fault = "hang"           // accepts connections and says nothing, in open shells too
	Slow          Fault = "slow"           // replies after Options.SlowDelay
	Refuse        Fault = "refuse"         // answers a change with an error
	Ignore        Fault = "ignore"         // accepts a change and does not make it
	Drop          Fault = "drop"           // makes a change, then drops the connection instead of replying
	DropListing   Fault = "drop-listing"   // drops the connection halfway through a listing
	Endless       Fault = "endless"        // never ends a listing
	NewHostKey    Fault = "new-host-key"   // presents another host key
	WrongPassword Fault = "wrong-password" // refuses every credential
	FactoryFresh  Fault = "factory-fresh"  // asks for a new admin password instead of giving a prompt
)

func faults() []Fault {
	return []Fault{Down, Hang, Slow, Refuse, Ignore, Drop, DropListing, Endless, NewHostKey, WrongPassword, FactoryFresh}
}

// ParseFault returns the fault of that name, and whether there is one.
func ParseFault(name string) (Fault, bool) {
	return Fault(name), slices.Contains(faults(), Fault(name))
}

// FaultNames lists the faults for a message.
func FaultNames() string {
	var names []string
	for _, fault := range faults() {
		names = append(names, string(fault))
	}
	return strings.Join(names, ", ")
}

// Counts tells what clients have done to a device.
type Counts struct {
	Logins         int
	FailedLogins   int
	Listings       int // "show running-config" commands, refused ones included
	Configures     int // times that configuration mode was entered
	Writes         int // power and shutdown commands, whatever came of them
	Restarts       int // changes that took effect, by whatever way
	UncleanLogouts int // shells that ended without "exit"
	SetupAnswers   int // lines typed at a factory-fresh question
	PeakSessions   int // most shells open at once
}
