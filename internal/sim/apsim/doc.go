// Package apsim simulates a SCALANCE W788 behind a real SSH server on loopback.
//
// It is written from what is known of the device's command line (see
// docs/devices.md), not from a device, and its output is no recording. It
// shares no code or pattern with package apcontrol, so that each checks the
// other.
package apsim
