// Package history is the daemon's memory: each plan with its cause, layout and
// results, the settings that the APs had before tpcd, and what a restart needs
// to carry on. It lives in one bbolt file, with a readable copy of the original
// settings beside it. docs/operations.md describes the folder.
package history
