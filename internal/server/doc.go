// Package server puts the parts of a running tpcd together: the daemon, its
// HTTP server and control socket, signals, systemd and the log.
package server
