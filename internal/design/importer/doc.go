// Package importer builds a layout from what a site already has: tables of
// obstacles or APs, Ekahau projects, ROS occupancy maps and cell grids.
//
// A reader for each format lists what the file holds, and keeps what the file
// says apart from what had to be assumed. One merge then puts that into a
// layout, a blank one or the site's own, so that a repeated import updates what
// the file says and keeps what people or a calibration have corrected.
// docs/import.md describes the formats.
package importer
