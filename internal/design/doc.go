// Package design holds the WLAN engineer's offline tools, which touch no AP:
// importer, survey, placement and study.
package design
