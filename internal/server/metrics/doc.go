// Package metrics exports the daemon's state to Prometheus.
//
// A scrape reads one snapshot, so its samples agree with each other and it waits
// for neither a search nor an AP. Nothing is kept between scrapes: what is unknown
// has no sample, and an AP or zone that leaves the layout takes its series along.
package metrics
