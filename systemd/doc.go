// Package systemd holds the units, and the user and folders that they need. Its
// only Go code is their tests.
package systemd
