package ros

import (
	"math"

	"tpcd/internal/design/importer/raster"
	"tpcd/internal/layout/geometry"
)

// fillWallRacks adds to a building the racks that stand against its outer walls.
// A scanner sees only their fronts, so they look like steps in the outline: a
// square corner that points into the floor, with one side no longer than a rack
// is deep.
func (s *scan) fillWallRacks(building, floor raster.Mask) {
	const passes = 3 // a rack may hide a deeper one beside it
	nearHit, nearFloor := s.occupied.Grow(s.cells(3*scanRoughness)+1), floor.Grow(s.cells(maxRackDepth)+1)
	for range passes {
		var racks []geometry.Polygon
		for _, part := range building.Region().Parts() {
			racks = append(racks, s.steps(s.outline(part), nearHit)...)
		}
		if racks == nil {
			return
		}
		for _, rack := range racks {
			box := rack.Bounds()
			for y := int(box.Min.Y); y <= int(box.Max.Y); y++ {
				for x := int(box.Min.X); x <= int(box.Max.X); x++ {
					if nearFloor.Has(x, y) && rack.Contains(geometry.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}) {
						building.Add(x, y)
					}
				}
			}
		}
	}
}

func (s *scan) outline(part raster.Region) geometry.Polygon {
	return part.Outline(max(2*scanRoughness/s.cell, 0.75))
}

// steps returns the rectangle behind each such corner.
func (s *scan) steps(outline geometry.Polygon, nearHit raster.Mask) (racks []geometry.Polygon) {
	const square = 0.9 // the sine of a corner that counts as one
	sense := 0.0
	for a, b := range outline.Edges() {
		sense += a.Sub(outline[0]).Cross(b.Sub(outline[0]))
	}
	for i, corner := range outline {
		short, long := outline[(i+len(outline)-1)%len(outline)], outline[(i+1)%len(outline)]
		turn := corner.Sub(short).Cross(long.Sub(corner)) * math.Copysign(1, sense)
		if corner.Distance(short) > corner.Distance(long) {
			short, long = long, short
		}
		depth, length := corner.Distance(short), corner.Distance(long)
		if turn < -square*depth*length && depth*s.cell <= maxRackDepth && mostlyOn(nearHit, corner, long) {
			racks = append(racks, geometry.Polygon{short, corner, long, short.Add(long.Sub(corner))})
		}
	}
	return racks
}
