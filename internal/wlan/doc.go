// Package wlan has the words that the daemon shares with the devices: what a
// radio reports, what is written to it, how long it is then silent, and the ways
// in which a session fails. It does no I/O, so that deciding can use them
// without SSH.
package wlan
