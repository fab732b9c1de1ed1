// Package fleet reaches a site's devices by name. It joins the configuration to
// package apcontrol, and adds what must hold across sessions: one session for
// each address at a time, the site's limits as a last guard, a pause after
// a refused login, and no session on the wrong device or on another daemon's radio.
// It also probes devices and enrols their host keys.
//
// Every error names the device and has a wlan.Fault.
package fleet
