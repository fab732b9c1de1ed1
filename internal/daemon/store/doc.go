// Package store keeps the history on the disk: each plan with its layout, the
// settings that the APs had before tpcd, and what a restart needs to carry on.
// They live in one bbolt file, with a readable copy of the original settings
// beside it. docs/operations.md describes the folder.
package store
