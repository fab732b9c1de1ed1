// Package server puts the parts of a running tpcd together: the daemon, its
// web UI (web), Prometheus (metrics), the commands' socket (socket), systemd
// (sdnotify), signals and the log. For "tpcd edit", a desk takes the daemon's place.
package server
