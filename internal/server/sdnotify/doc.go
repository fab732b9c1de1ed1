// Package sdnotify tells systemd how the daemon is doing, as sd_notify(3)
// describes: ready, reloading or stopping, a line of status, and the watchdog's
// sign of life. Outside systemd it does nothing.
package sdnotify
