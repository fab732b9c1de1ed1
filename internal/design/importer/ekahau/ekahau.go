package ekahau

import (
	"archive/zip"
	"cmp"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// solidDBPerM parts pillars and shafts from areas that clients are inside of,
// such as shelving and cubicles.
const solidDBPerM = 10

// Options choose what to take from a project.
type Options struct {
	Floor string // a name or a number; may be empty if there is only one
	Areas bool   // cover only the project's coverage areas
	// AllBands also takes the bands that the layout does not have yet.
	AllBands bool
}

// reader is the import of one floor of a project.
type reader struct {
	*draft.Draft
	Options
	project *esxProject
	floor   esxFloor
	bands   []layout.Band // that the layout will have

	patterns     map[string]pattern // by ID
	antennaNames namer
	requirements map[string]*draft.Requirement // by ID
}

// Read lists one floor of a project.
func Read(d *draft.Draft, archive *zip.Reader, options Options) error {
	project, err := decodeProject(archive)
	if err != nil {
		return d.Errorf("%w", err)
	}
	r := reader{
		Draft: d, Options: options, project: project,
		patterns: map[string]pattern{}, antennaNames: namer{}, requirements: map[string]*draft.Requirement{},
	}
	if err := r.chooseFloor(); err != nil {
		return err
	}
	r.addPicture(archive)
	d.LeftOut(len(project.deleted), "item", "that the project calls deleted")
	r.addAPs()
	r.bands = slices.Compact(slices.Sorted(slices.Values(slices.Concat(d.Bands(), draft.BandsOf(d.Base.AllAPs())))))
	if len(r.bands) == 0 {
		r.bands = []layout.Band{cmp.Or(d.Band, layout.Band2GHz)}
	}
	r.addRequirement()
	if err := cmp.Or(r.addWalls(), r.addAttenuationAreas()); err != nil {
		return err
	}
	return r.addZones()
}

func (r *reader) chooseFloor() error {
	floors := r.project.floors
	var names []string
	var chosen []esxFloor
	for i, floor := range floors {
		names = append(names, fmt.Sprintf("%d %q", i+1, floor.Name))
		if r.Floor == "" || strings.EqualFold(draft.CleanName(floor.Name), draft.CleanName(r.Floor)) {
			chosen = append(chosen, floor)
		}
	}
	if n, _ := strconv.Atoi(r.Floor); len(chosen) != 1 && 1 <= n && n <= len(floors) {
		chosen = floors[n-1 : n]
	}
	switch {
	case len(floors) == 0:
		return r.Errorf("the project has no floor plan")
	case len(chosen) != 1:
		return r.Errorf("choose one floor by name or number with --floor: %s", strings.Join(names, ", "))
	case chosen[0].MetersPerUnit <= 0 || chosen[0].Width <= 0 || chosen[0].Height <= 0:
		return r.Errorf("floor %q has no scale; set it in Ekahau and save the project", chosen[0].Name)
	}
	r.floor = chosen[0]
	r.Title = r.Source + ", " + r.floor.Name
	r.LeftOut(len(floors)-1, "other floor", "and the signals that come from there")

	crop := geometry.Polygon{{X: r.floor.CropMinX, Y: r.floor.CropMinY}, {X: r.floor.CropMaxX, Y: r.floor.CropMaxY}}
	if crop[1].X <= crop[0].X || crop[1].Y <= crop[0].Y {
		crop = geometry.Polygon{{}, {X: r.floor.Width, Y: r.floor.Height}}
	}
	r.Area = draft.AreaOf(geometry.Polygon{r.floor.position(crop[0]), r.floor.position(crop[1])}.Bounds())
	return nil
}

// addPicture reads it at once, since the archive will be closed.
func (r *reader) addPicture(archive *zip.Reader) {
	file, err := archive.Open("image-" + cmp.Or(r.floor.BitmapImageID, r.floor.ImageID))
	if err != nil {
		return
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, picture.MaxBytes+1))
	r.Picture = func() ([]byte, error) { return content, err }
	r.Background.Width = draft.Round(r.floor.Width * r.floor.MetersPerUnit)
}

func (r *reader) addWalls() error {
	points := byID(r.project.wallPoints, func(p esxWallPoint) string { return p.ID })
	materials := byID(r.project.wallTypes, func(m esxMaterial) string { return m.ID })
	idle, doubled := 0, 0
	drawn := map[[2]geometry.Point]string{}
	for i, segment := range r.project.walls {
		if len(segment.WallPoints) == 2 {
			segment.Point1ID, segment.Point2ID = segment.WallPoints[0], segment.WallPoints[1]
		}
		if r.project.deleted[segment.Point1ID] || r.project.deleted[segment.Point2ID] {
			continue
		}
		from, to, material := points[segment.Point1ID], points[segment.Point2ID], materials[segment.WallTypeID]
		if from.ID == "" || to.ID == "" || material.ID == "" {
			return r.Errorf("wall segment %d refers to a point or a type that the project lacks; save the project again", i+1)
		}
		if from.Location.FloorPlanID != r.floor.ID {
			continue
		}
		lossDB, err := r.lossesOf("wall", material, material.wallLossDB)
		a, b := draft.RoundPoint(r.floor.position(from.Location.Coord)), draft.RoundPoint(r.floor.position(to.Location.Coord))
		switch {
		case err != nil:
			return err
		case slices.Max(slices.Collect(maps.Values(lossDB))) == 0 || a.Distance(b) < 0.01:
			idle++
		case drawn[[2]geometry.Point{a, b}] == material.ID:
			doubled++
		default:
			drawn[[2]geometry.Point{a, b}], drawn[[2]geometry.Point{b, a}] = material.ID, material.ID
			wall := layout.Obstacle{Shape: draft.Line(a, b, min(max(material.Thickness, 0.01), draft.MaxWallThickness))}
			draft.SetByBand(&wall.LossDB, &wall.ByBand, "loss_db", lossDB)
			r.addObstacle(material, wall)
		}
	}
	r.LeftOut(idle, "wall segment", "without length or loss")
	r.LeftOut(doubled, "wall segment", "drawn on top of an equal one")
	if len(r.Obstacles) > 0 {
		r.Notef("made each wall at most %g m thick with the loss of its full thickness, and %d m high where it reaches the ceiling", draft.MaxWallThickness, draft.FullHeight)
	}
	return nil
}

func (r *reader) addAttenuationAreas() error {
	materials := byID(r.project.areaTypes, func(m esxMaterial) string { return m.ID })
	for _, area := range r.onFloor(r.project.attenuation) {
		material := materials[area.AttenuationAreaTypeID]
		loss, err := r.lossesOf("attenuation area", material, material.lossDBPerM)
		if err != nil {
			return err
		}
		for _, shape := range r.shapesOf(area) {
			given := layout.Obstacle{Shape: shape, Walkable: loss[r.bands[0]] < solidDBPerM}
			draft.SetByBand(&given.LossDBPerM, &given.ByBand, "loss_db_per_m", loss)
			r.addObstacle(material, given)
		}
	}
	return nil
}

func (r *reader) lossesOf(kind string, material esxMaterial, on func(layout.Band) (float64, bool)) (map[layout.Band]float64, error) {
	losses := map[layout.Band]float64{}
	for _, band := range r.bands {
		loss, known := on(band)
		if !known {
			return nil, r.Errorf("the %s type %q has no attenuation at %s", kind, material.Name, band.Label())
		}
		losses[band] = draft.Round(loss)
	}
	return losses, nil
}

// ordinal is how people sort Ekahau's list of types, as in "4) Wall, Dry".
var (
	ordinal = regexp.MustCompile(`^\w{1,3}\)`)
	word    = regexp.MustCompile(`[\pL\pN]+`)
)

func (r *reader) addObstacle(material esxMaterial, given layout.Obstacle) {
	given.Base, given.Height = material.LowerEdge, max(draft.FullHeight, material.LowerEdge)
	if material.UpperEdge != nil {
		given.Height = *material.UpperEdge
	}
	words := word.FindAllString(strings.ToLower(ordinal.ReplaceAllString(draft.CleanName(material.Name), "")), 6)
	r.Obstacles = append(r.Obstacles, draft.Obstacle{
		Obstacle: given,
		Kind:     cmp.Or(strings.Join(words, "-"), "obstacle"),
		Set: func(o *layout.Obstacle) {
			o.Base, o.Height, o.LossDB, o.LossDBPerM, o.ByBand = given.Base, given.Height, given.LossDB, given.LossDBPerM, given.ByBand
		},
	})
}

// shapesOf returns an area as outlines that a layout accepts.
func (r *reader) shapesOf(area esxArea) []layout.Shape {
	var outline geometry.Polygon
	for _, pixel := range area.Area {
		outline = append(outline, draft.RoundPoint(r.floor.position(pixel)))
	}
	var shapes []layout.Shape
	for _, loop := range untangle(outline) {
		shapes = append(shapes, draft.Tidy(layout.Shape{Polygon: loop}))
	}
	if len(shapes) == 0 {
		r.Notef("left out the area %q, whose outline encloses nothing or cannot be untangled", draft.CleanName(area.Name))
	}
	return shapes
}

// namer hands out each name once.
type namer map[string]int

func (n namer) unique(name string) string {
	if n[name]++; n[name] > 1 {
		return n.unique(fmt.Sprintf("%s-%d", name, n[name]))
	}
	return name
}
