// Package apcontrol reads and sets the radios of an access point over SSH.
//
// It has three parts. The transport (Dial, KnownHosts) opens a shell on a host
// that has proved its identity. The dialogue types commands into any byte
// stream and finds the replies among echo, pager and escape codes. The Profile
// says, as data, what a device's commands and patterns are. A Session joins them.
//
// A device's configuration holds keys and hashes, so it never leaves this
// package: errors quote no listing, and a Transcript keeps only allowed words.
//
// The built-in profile is for the SCALANCE W788 and has not run against
// hardware; docs/devices.md says how well each fact is known.
package apcontrol
