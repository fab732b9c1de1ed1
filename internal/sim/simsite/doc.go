// Package simsite runs a simulated AP for each AP of a layout, and writes the
// configuration with which the daemon reaches them.
//
// A site keeps its password, host keys, ports and settings in its folder, so it
// is the same site after a restart. It replaces no file that it did not write,
// or that someone has edited since.
package simsite
