package importer

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"tpcd/internal/geometry"
	"tpcd/internal/importer/raster"
	"tpcd/internal/layout"
)

// What tells floor, obstacles and the world outside apart in a scan, in metres.
const (
	scanCell       = 0.05 // finer maps are pooled to this
	scanRoughness  = 0.15 // of a straight edge, and between two scans of it
	vehicleWidth   = 0.45 // a narrower gap is closed
	compactSize    = 2.5  // what fits in such a square is one obstacle
	maxRackDepth   = 4    // a wider enclosure is a room; a wider mass at the edge is outside
	maxRackM2      = 80   // a larger enclosure is a room
	defaultMinSize = 0.3
)

// scan is an occupancy map in cells, with a border of unknown ones.
type scan struct {
	rosMap
	cell           float64      // metres
	canvas         layout.Shape // the picture, in cells
	free, occupied raster.Mask
}

func (j *job) readROS(content []byte) error {
	if err := j.begin("a ROS map", "min-size", "height", "loss"); err != nil {
		return err
	}
	m, err := j.parseROSMap(content)
	if err != nil {
		return err
	}
	picture, err := j.loadPicture(m.image)
	if err != nil {
		return err
	}
	return j.addScan(j.newScan(m, picture))
}

func (j *job) newScan(m rosMap, picture image.Image) *scan {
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
		j.notef("took grey (205) for space that the scanner never saw, though free_thresh calls it free")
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
	return tidy(placed)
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
		if size := part.Size(); size == largest || float64(size)*s.cell*s.cell > maxRackM2 || roomy.Count(part) > 0 {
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

func (j *job) addScan(s *scan) error {
	floor, found := s.floor()
	if !found {
		return j.errorf("the map shows no free floor; check the picture, negate and free_thresh")
	}
	building := s.building(floor)
	rough := s.cells(scanRoughness)
	j.jitter = max(scanRoughness, s.cell/2)
	j.addBlocks(s, building.Shrink(rough).Without(floor))
	j.addOutlines(s, building.Grow(max(rough-1, 0)))
	return nil
}

// addBlocks adds what stands inside the building.
func (j *job) addBlocks(s *scan, solid raster.Mask) {
	minSize := cmp.Or(j.MinSize, defaultMinSize)
	fitter := raster.Fitter{
		Roughness: scanRoughness / s.cell, Gap: max(vehicleWidth/s.cell, 0.5), Compact: compactSize / s.cell,
		MinSize: int(math.Ceil(minSize*minSize/s.cell/s.cell - geometry.Tolerance)),
	}
	specks, unscanned := 0, 0
	// An outline along a wall lies partly outside solid.
	nearHit := s.occupied.Grow(1)
	for _, part := range solid.Region().Parts() {
		switch {
		case part.Size() < fitter.MinSize:
			specks++
		case float64(nearHit.Count(part)) < math.Sqrt(float64(part.Size())):
			unscanned++
		default:
			for _, shape := range fitter.Fit(part) {
				j.obstacles = append(j.obstacles, j.rack("block", s.place(shape)))
			}
		}
	}
	j.leftOut(specks, "speck", fmt.Sprintf("smaller than %g × %[1]g m (--min-size); a rack of which the scanner saw only the legs is among them", minSize))
	j.leftOut(unscanned, "unseen spot", "with hardly any outline, as open floor")
	if len(j.obstacles) > 0 && (j.Height == 0 || j.LossDB == nil) {
		example := j.obstacles[0]
		example.set(&example.Obstacle)
		j.notef("a scan shows no heights or materials: the first import makes each block %g m high with a loss of %g dB (--height, --loss)",
			example.Height, example.LossDB)
	}
}

// addOutlines adds the outer walls, and zones that ignore what is beyond them.
func (j *job) addOutlines(s *scan, building raster.Mask) {
	blocks := len(j.obstacles)
	nearHit := s.occupied.Grow(s.cells(3*scanRoughness) + 1)
	var corners geometry.Polygon
	var floors []layout.Zone
	for i, part := range building.Region().Parts() {
		outline := part.Outline(max(2*scanRoughness/s.cell, 0.75))
		for a, b := range outline.Edges() {
			if mostlyOn(nearHit, a, b) {
				j.obstacles = append(j.obstacles, wall(line(s.position(a), s.position(b), maxWallThickness)))
			}
		}
		shape := s.place(layout.Shape{Polygon: outline})
		floors = append(floors, layout.Zone{Name: fmt.Sprintf("%s-floor-%d", j.Source, i+1), Shape: shape})
		corners = append(corners, shape.Outline()...)
	}
	j.area = areaAroundScan(s.place(s.canvas).Outline().Bounds(), corners.Bounds())
	j.zones = append([]layout.Zone{j.outside()}, floors...)
	j.notef("the zone %s ignores all of the map that vehicles cannot reach", j.zones[0].Name)
	if len(j.obstacles) > blocks {
		j.notef("assumed that the outer walls reach the roof and take %d dB", wallLossDB)
	}
}

// areaAroundScan crops the picture to whole metres around the building, since a
// mapper's canvas can be many times its size.
func areaAroundScan(canvas, building geometry.Box) layout.Area {
	return areaOf(geometry.Box{
		Min: geometry.Point{X: max(canvas.Min.X, math.Floor(building.Min.X)), Y: max(canvas.Min.Y, math.Floor(building.Min.Y))},
		Max: geometry.Point{X: min(canvas.Max.X, math.Ceil(building.Max.X)), Y: min(canvas.Max.Y, math.Ceil(building.Max.Y))},
	})
}

func mostlyOn(mask raster.Mask, a, b geometry.Point) bool {
	steps, on := int(a.Distance(b))+1, 0
	for i := range steps {
		p := a.Add(b.Sub(a).Scale((float64(i) + 0.5) / float64(steps)))
		if mask.Has(int(p.X), int(p.Y)) {
			on++
		}
	}
	return 2*on > steps
}
