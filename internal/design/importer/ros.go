package importer

import (
	"cmp"
	"fmt"
	"math"

	"tpcd/internal/design/importer/raster"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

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

func (j *job) addScan(s *scan) error {
	minSize := cmp.Or(j.MinSize, defaultMinSize)
	specks := s.removeGrain(min(grainM2, minSize*minSize))
	floor, found := s.floor()
	if !found {
		return j.errorf("the map shows no free floor; check the picture, negate and free_thresh")
	}
	building := s.building(floor)
	rough := s.cells(scanRoughness)
	j.jitter = max(scanRoughness, s.cell/2)
	specks += j.addBlocks(s, building.Shrink(rough).Without(floor), minSize)
	j.leftOut(specks, "speck", fmt.Sprintf("smaller than %g × %[1]g m (--min-size); racks of which the scanner saw only the legs are among them", minSize))
	j.addOutlines(s, s.crop(building.Grow(max(rough-1, 0))))
	if lost := s.area(s.free.Without(floor).Region()); lost*10 > s.area(floor.Region()) {
		j.notef("%.0f m² that the map calls free are not taken as floor, as no vehicle gets there; check with: tpcd plan --png", lost)
	}
	return nil
}

// addBlocks adds what stands inside the building, and counts what is too small.
func (j *job) addBlocks(s *scan, solid raster.Mask, minSize float64) (specks int) {
	fitter := raster.Fitter{
		Roughness: scanRoughness / s.cell, Gap: max(vehicleWidth/s.cell, 0.5), Compact: compactSize / s.cell,
		MinSize: int(math.Ceil(minSize*minSize/s.cell/s.cell - geometry.Tolerance)),
	}
	unscanned := 0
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
	j.leftOut(unscanned, "unseen spot", "with hardly any outline, as open floor")
	if len(j.obstacles) > 0 && (j.Height == 0 || j.LossDB == nil) {
		example := j.obstacles[0]
		example.set(&example.Obstacle)
		j.notef("a scan shows no heights or materials: the first import makes each block %g m high with a loss of %g dB (--height, --loss)",
			example.Height, example.LossDB)
	}
	return specks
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
	if outside := j.outside(); floors[0].Outline().Area() < 0.999*outside.Outline().Area() {
		j.zones = append([]layout.Zone{outside}, floors...)
		j.notef("the zone %s ignores all of the map that vehicles cannot reach", outside.Name)
	}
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
