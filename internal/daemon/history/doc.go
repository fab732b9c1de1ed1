// Package history says what the daemon remembers: each plan with its cause and
// results, and the settings that the APs had before tpcd. Package store keeps them.
package history
