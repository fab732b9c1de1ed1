// Package daemon runs a site. One goroutine owns a rollout.Controller, tells it
// what happens and starts the work that it asks for. AP sessions, searches,
// scoring and the disk each have goroutines of their own, so none of them can
// hold up the loop. Metrics, page and commands read immutable Snapshots.
//
// Beneath it, rollout decides, history and store remember, and check tells
// whether a site could start.
package daemon
