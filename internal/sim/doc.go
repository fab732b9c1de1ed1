// Package sim holds what stands in for real devices: apsim is one AP, simsite is
// one for each AP of a layout, and demo runs the daemon on them.
package sim
