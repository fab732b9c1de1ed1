// Package importer builds a layout from what a site already has.
//
// A package for each format (list, ekahau, ros, grid) fills in a draft, which
// keeps what the file says apart from what had to be assumed. One merge then
// puts that into a layout, a blank one or the site's own, so that a repeated
// import updates what the file says and keeps what people or a calibration have
// corrected. Package raster turns the cells of maps and grids into shapes.
//
// The tests here take each format from the file to the layout.
// docs/import.md describes the formats.
package importer
