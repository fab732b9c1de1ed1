package wlan

import (
	"errors"
	"fmt"
)

// Fault is the kind of an error. Test for one with errors.Is, or get it with
// FaultOf. Its text is stable, and fit for JSON or a metric's label.
type Fault string

// The faults.
const (
	Unreachable    Fault = "unreachable"      // no connection, or no answer in time
	OldAlgorithms  Fault = "old_algorithms"   // no SSH algorithm in common
	HostKeyUnknown Fault = "host_key_unknown" // no credential was sent
	HostKeyChanged Fault = "host_key_changed" // or revoked; no credential was sent
	WrongDevice    Fault = "wrong_device"     // the address seems to lead to another AP's radio
	InUse          Fault = "in_use"           // another tpcd on this host manages the radio
	LoginRefused   Fault = "login_refused"    // trying again soon may lock the account
	FactoryFresh   Fault = "factory_fresh"    // the device waits for its first set-up
	Refused        Fault = "refused"          // the device answered a command with an error
	Ignored        Fault = "ignored"          // the device took a change, and reads back otherwise
	Unreadable     Fault = "unreadable"       // the device's output is cut short, endless or not understood
	IPCF           Fault = "ipcf"             // the radio carries real-time traffic and was left alone
	Forbidden      Fault = "forbidden"        // the site's rules do not allow the setting
	Misconfigured  Fault = "misconfigured"    // a file or value on this side is wrong
	Canceled       Fault = "canceled"         // the context ended
)

func (f Fault) Error() string { return string(f) }

// Errorf returns an error of this kind. The kind is no part of its text.
func (f Fault) Errorf(format string, args ...any) error {
	return &Error{fault: f, error: fmt.Errorf(format, args...)}
}

// Error is an error with a Fault.
type Error struct {
	error
	fault Fault
}

func (e *Error) Unwrap() []error { return []error{e.fault, e.error} }

// FaultOf returns the kind of an error, or "" for nil and for foreign errors.
func FaultOf(err error) Fault {
	fault, _ := errors.AsType[Fault](err)
	return fault
}
