// Package config reads the daemon's configuration: the file that IT owns, with
// the addresses, credentials and power limits that a layout must not hold.
//
// Loading opens no other file, so commands that only talk to the daemon work
// for people who may not read its secrets. docs/configuration.md describes the
// keys.
package config
