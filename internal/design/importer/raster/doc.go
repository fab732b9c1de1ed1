// Package raster turns sets of square cells into a few rectangles and polygons.
//
// Lengths are in cells. Cell (x, y) spans from (x, y) to (x+1, y+1), and y
// points up.
package raster
