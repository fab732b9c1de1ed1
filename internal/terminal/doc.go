// Package terminal prints results for a person: plans, the daemon's status and
// history, devices, surveys and studies. It only formats. Wording that JSON, the
// page or the daemon share is in package report.
package terminal
