// Package geometry is the plane geometry of a floor: points, boxes and simple
// polygons, in metres.
package geometry
