// Package rollout decides what the daemon does: when to read an AP, when to
// search, and which setting to write in which order so that no hole opens.
//
// A Controller does no I/O, starts no goroutine and has no clock. Its owner
// tells it what has happened and calls Step, which returns the work that is now
// due. The slow part of deciding, a Search or a Check, is such work too: a pure
// function of its own inputs, to be run anywhere and answered at any later time.
// The daemon and the simulation in this package's tests drive the same code.
//
// The Controller joins a monitor (what is known of each AP), a planner (which
// plan is wanted), a sequencer (the order of writes), an undo (the ways back)
// and a journal (the history). docs/architecture.md follows an edit through them.
package rollout
