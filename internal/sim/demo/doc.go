// Package demo runs the real daemon against simulated APs, on a floor of its own
// or a copy of the user's.
package demo
