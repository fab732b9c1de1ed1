package ros

import (
	"image"
	"math"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/raster"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// What tells floor, obstacles and the world outside apart in a scan, in metres.
const (
	scanCell       = 0.05  // finer maps are pooled to this
	scanRoughness  = 0.15  // of a straight edge, and between two scans of it
	grainM2        = 0.015 // a lone spot up to this size is the scanner's noise
	vehicleWidth   = 0.45  // a narrower gap is closed
	compactSize    = 2.5   // what fits in such a square is one obstacle
	maxRackDepth   = 4     // a wider enclosure is a room; a wider mass at the edge is outside
	maxRackM2      = 80    // a larger enclosure is a room
	defaultMinSize = 0.3
)

// scan is an occupancy map in cells, with a border of unknown ones.
type scan struct {
	rosMap
	cell           float64      // metres
	canvas         layout.Shape // the picture, in cells
	free, occupied raster.Mask
}

func (r reader) newScan(m rosMap, picture image.Image) *scan {
	const maxCells = 16e6
	size := picture.Bounds().Size()
	pool := int(max(1, scanCell/m.resolution+geometry.Tolerance, math.Ceil(math.Sqrt(float64(size.X*size.Y)/maxCells))))
	s := &scan{rosMap: m, cell: float64(pool) * m.resolution}
	border := s.cells(maxRackDepth/2+scanRoughness) + 2
	newMask := func() raster.Mask { return raster.NewMask(size.X/pool+1+2*border, size.Y/pool+1+2*border) }
	masks := [...]raster.Mask{free: newMask(), occupied: newMask(), unseen: newMask()}
	var pixels [len(masks)]int
	for y := range size.Y {
		for x := range size.X {
			// Every picture type of the PNG and PGM decoders has this method.
			if class := m.classify(picture.(image.RGBA64Image), x, y); class != unknown {
				masks[class].Add(border+x/pool, border+(size.Y-1-y)/pool)
				pixels[class]++
			}
		}
	}
	if pixels[free] == 0 { // grey is all the floor there is
		masks[free] = masks[unseen]
	} else if pixels[unseen] > 0 {
		r.Notef("read grey (205) as space that the scanner never saw, though free_thresh calls it free")
	}
	s.free, s.occupied = masks[free].Without(masks[occupied]), masks[occupied]
	s.canvas = layout.Shape{
		X: float64(border), Y: float64(border), Width: float64(size.X) / float64(pool), Depth: float64(size.Y) / float64(pool),
	}
	return s
}

func (s *scan) cells(metres float64) int { return int(metres/s.cell + geometry.Tolerance) }

func (s *scan) position(p geometry.Point) geometry.Point {
	return p.Sub(geometry.Point{X: s.canvas.X, Y: s.canvas.Y}).Scale(s.cell).Rotate(s.yawDeg).Add(s.origin)
}

// place turns a shape in cells into one on the floor.
func (s *scan) place(shape layout.Shape) layout.Shape {
	corner := s.position(geometry.Point{X: shape.X, Y: shape.Y})
	placed := layout.Shape{
		X: corner.X, Y: corner.Y, Width: shape.Width * s.cell, Depth: shape.Depth * s.cell, RotationDeg: shape.RotationDeg + s.yawDeg,
	}
	for _, p := range shape.Polygon {
		placed.Polygon = append(placed.Polygon, s.position(p))
	}
	return draft.Tidy(placed)
}

// removeGrain frees the lone spots below an area, and counts them. Left in, they
// would join up with each other and with racks when narrow gaps are closed.
func (s *scan) removeGrain(areaM2 float64) (removed int) {
	// Spots a cell or two apart are not alone: a thin wall is often dashed.
	blocked := s.free.Not()
	for _, part := range blocked.Grow(1).Region().Parts() {
		if float64(blocked.Count(part))*s.cell*s.cell < areaM2 {
			s.free.Paint(part, true)
			s.occupied.Paint(part, false)
			removed++
		}
	}
	return removed
}

func (s *scan) area(region raster.Region) float64 { return float64(region.Size()) * s.cell * s.cell }

// crop takes out of a mask what lies beyond the picture.
func (s *scan) crop(mask raster.Mask) raster.Mask {
	picture := raster.Tile{X: int(s.canvas.X), Y: int(s.canvas.Y), Width: int(math.Ceil(s.canvas.Width)), Height: int(math.Ceil(s.canvas.Depth))}
	inside := raster.NewMask(mask.Width, mask.Height)
	inside.Paint(picture.Region(), true)
	return mask.Without(inside.Not())
}

// floor returns where vehicles can be. A scanner draws a rack as a broken
// outline with anything inside, so what counts is whether a vehicle gets in.
func (s *scan) floor() (floor raster.Mask, found bool) {
	radius := s.cells(vehicleWidth / 2)
	parts := s.free.Shrink(radius).Region().Parts()
	roomy := s.free.Shrink(s.cells(maxRackDepth / 2))
	largest := 0
	for _, part := range parts {
		largest = max(largest, part.Size())
	}
	floor = raster.NewMask(s.free.Width, s.free.Height)
	for _, part := range parts {
		if part.Size() == largest || s.area(part) > maxRackM2 || roomy.Count(part) > 0 {
			floor.Paint(part, true)
		}
	}
	return floor.Grow(radius), largest > 0
}

// building returns the floor with all that stands on it, also along its walls.
func (s *scan) building(floor raster.Mask) raster.Mask {
	reach := s.cells(maxRackDepth / 2)
	beyond := floor.Grow(reach).Shrink(reach).Not().Region().Parts()
	outside := raster.NewMask(floor.Width, floor.Height)
	outside.Paint(beyond[0], true) // the part with the border's first cell
	return outside.Not()
}
