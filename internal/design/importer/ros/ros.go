package ros

import (
	"bytes"
	"cmp"
	"fmt"
	"image/png"
	"math"
	"regexp"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/raster"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// reader reads one map into a draft.
type reader struct {
	*draft.Draft
	minSize float64
}

var mapKey = regexp.MustCompile(`(?im)^[\s"'{]*(image|resolution|occupied_thresh)["']?\s*:`)

// IsMap reports whether a file starts like the YAML file of a map.
func IsMap(content []byte) bool {
	text, _ := textfile.Decode(content[:min(len(content), 4096)])
	return len(mapKey.FindAllString(text, 2)) == 2
}

// Read lists what a map shows, given its YAML file. minSize is the side of the
// least square that is no speck, or 0 for the default.
func Read(d *draft.Draft, content []byte, minSize float64) error {
	r := reader{Draft: d, minSize: cmp.Or(minSize, defaultMinSize)}
	m, err := r.parseROSMap(content)
	if err != nil {
		return err
	}
	picture, err := r.loadPicture(m.image)
	if err != nil {
		return err
	}
	r.Background = layout.Background{
		X: m.origin.X, Y: m.origin.Y, Width: draft.Round(float64(picture.Bounds().Dx()) * m.resolution), RotationDeg: draft.Round(m.yawDeg),
	}
	r.Picture = func() ([]byte, error) {
		var encoded bytes.Buffer
		err := png.Encode(&encoded, picture)
		return encoded.Bytes(), err
	}
	return r.addScan(r.newScan(m, picture))
}

func (r reader) addScan(s *scan) error {
	minSize := r.minSize
	specks := s.removeGrain(min(grainM2, minSize*minSize))
	floor, found := s.floor()
	if !found {
		return r.Errorf("the map shows no free floor; check the picture, negate and free_thresh")
	}
	building := s.building(floor)
	s.fillWallRacks(building, floor)
	rough := s.cells(scanRoughness)
	r.Jitter = max(scanRoughness, s.cell/2)
	specks += r.addBlocks(s, building.Shrink(rough).Without(floor), minSize)
	r.LeftOut(specks, "speck", fmt.Sprintf("smaller than %g × %[1]g m (--min-size); racks of which the scanner saw only the legs are among them", minSize))
	r.addOutlines(s, s.crop(building.Grow(max(rough-1, 0))))
	if lost := s.area(s.free.Without(floor).Region()); lost*10 > s.area(floor.Region()) {
		r.Notef("%.0f m² that the map calls free are not taken as floor, as no vehicle gets there; check with: tpcd plan --png", lost)
	}
	return nil
}

// addBlocks adds what stands inside the building, and counts what is too small.
func (r reader) addBlocks(s *scan, solid raster.Mask, minSize float64) (specks int) {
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
				r.Obstacles = append(r.Obstacles, r.Rack("block", s.place(shape)))
			}
		}
	}
	r.LeftOut(unscanned, "unseen spot", "with hardly any outline, as open floor")
	if len(r.Obstacles) > 0 && (r.Height == 0 || r.LossDB == nil) {
		example := r.Obstacles[0]
		example.Set(&example.Obstacle)
		r.Notef("a scan shows no heights or materials: the first import makes each block %g m high with a loss of %g dB (--height, --loss)",
			example.Height, example.LossDB)
	}
	return specks
}

// addOutlines adds the outer walls, and zones that ignore what is beyond them.
func (r reader) addOutlines(s *scan, building raster.Mask) {
	blocks := len(r.Obstacles)
	nearHit := s.occupied.Grow(s.cells(3*scanRoughness) + 1)
	var corners geometry.Polygon
	var floors []layout.Zone
	for i, part := range building.Region().Parts() {
		outline := s.outline(part)
		for a, b := range outline.Edges() {
			if mostlyOn(nearHit, a, b) {
				r.Obstacles = append(r.Obstacles, draft.Wall(draft.Line(s.position(a), s.position(b), draft.MaxWallThickness)))
			}
		}
		shape := s.place(layout.Shape{Polygon: outline})
		floors = append(floors, layout.Zone{Name: fmt.Sprintf("%s-floor-%d", r.Source, i+1), Shape: shape})
		corners = append(corners, shape.Outline()...)
	}
	r.Area = areaAroundScan(s.place(s.canvas).Outline().Bounds(), corners.Bounds())
	if outside := r.Outside(); floors[0].Outline().Area() < 0.999*outside.Outline().Area() {
		r.Zones = append([]layout.Zone{outside}, floors...)
		r.Notef("the zone %s ignores all of the map that vehicles cannot reach", outside.Name)
	}
	if len(r.Obstacles) > blocks {
		r.Notef("assumed that the outer walls reach the roof and have a loss of %d dB", draft.WallLossDB)
	}
}

// areaAroundScan crops the picture to whole metres around the building, since a
// mapper's canvas can be many times its size.
func areaAroundScan(canvas, building geometry.Box) layout.Area {
	return draft.AreaOf(geometry.Box{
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
