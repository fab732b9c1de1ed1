package importer

import (
	"archive/zip"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// solidDBPerM parts pillars and shafts from areas that clients are inside of,
// such as shelving and cubicles.
const solidDBPerM = 10

// ekahau is the import of one floor of a project, in one band.
type ekahau struct {
	*job
	project *esxProject
	floor   esxFloor
	band    Band
}

func (j *job) readEkahau(archive *zip.Reader) error {
	if err := j.begin("an Ekahau project", "floor", "coverage-areas"); err != nil {
		return err
	}
	project, err := decodeProject(archive)
	if err != nil {
		return j.errorf("%w", err)
	}
	e := ekahau{job: j, project: project, band: cmp.Or(j.Band, Band2GHz)}
	if err := e.chooseFloor(); err != nil {
		return err
	}
	if j.Band == "" {
		j.notef("assumed the 2.4 GHz band; choose with --band 2.4 or --band 5")
	}
	e.addAPs()
	if err := cmp.Or(e.addWalls(), e.addAttenuationAreas()); err != nil {
		return err
	}
	return e.addZones()
}

func (e *ekahau) chooseFloor() error {
	floors := e.project.floors
	var names []string
	var chosen []esxFloor
	for i, floor := range floors {
		names = append(names, fmt.Sprintf("%d %q", i+1, floor.Name))
		if e.Floor == "" || strings.EqualFold(cleanName(floor.Name), cleanName(e.Floor)) {
			chosen = append(chosen, floor)
		}
	}
	if n, _ := strconv.Atoi(e.Floor); len(chosen) != 1 && 1 <= n && n <= len(floors) {
		chosen = floors[n-1 : n]
	}
	switch {
	case len(floors) == 0:
		return e.errorf("the project has no floor plan")
	case len(chosen) != 1:
		return e.errorf("choose one floor by name or number with --floor: %s", strings.Join(names, ", "))
	case chosen[0].MetersPerUnit <= 0 || chosen[0].Width <= 0 || chosen[0].Height <= 0:
		return e.errorf("floor %q has no scale; set it in Ekahau and save the project", chosen[0].Name)
	}
	e.floor = chosen[0]
	e.title = e.Source + ", " + e.floor.Name
	e.leftOut(len(floors)-1, "other floor", "and the signals that come from there")

	crop := geometry.Polygon{{X: e.floor.CropMinX, Y: e.floor.CropMinY}, {X: e.floor.CropMaxX, Y: e.floor.CropMaxY}}
	if crop[1].X <= crop[0].X || crop[1].Y <= crop[0].Y {
		crop = geometry.Polygon{{}, {X: e.floor.Width, Y: e.floor.Height}}
	}
	e.area = areaOf(geometry.Polygon{e.floor.position(crop[0]), e.floor.position(crop[1])}.Bounds())
	return nil
}

func (e *ekahau) addWalls() error {
	points := byID(e.project.wallPoints, func(p esxWallPoint) string { return p.ID })
	materials := byID(e.project.wallTypes, func(m esxMaterial) string { return m.ID })
	idle, doubled := 0, 0
	drawn := map[[2]geometry.Point]string{}
	for i, segment := range e.project.walls {
		if len(segment.WallPoints) == 2 {
			segment.Point1ID, segment.Point2ID = segment.WallPoints[0], segment.WallPoints[1]
		}
		from, to, material := points[segment.Point1ID], points[segment.Point2ID], materials[segment.WallTypeID]
		if from.ID == "" || to.ID == "" || material.ID == "" {
			return e.errorf("wall segment %d refers to a point or a type that the project lacks; save the project again", i+1)
		}
		if from.Location.FloorPlanID != e.floor.ID {
			continue
		}
		lossDB, known := material.wallLossDB(e.band)
		a, b := roundPoint(e.floor.position(from.Location.Coord)), roundPoint(e.floor.position(to.Location.Coord))
		switch {
		case !known:
			return e.errorf("the wall type %q has no attenuation at %s GHz", material.Name, e.band)
		case lossDB == 0 || a.Distance(b) < 0.01:
			idle++
		case drawn[[2]geometry.Point{a, b}] == material.ID:
			doubled++
		default:
			drawn[[2]geometry.Point{a, b}], drawn[[2]geometry.Point{b, a}] = material.ID, material.ID
			e.addObstacle(material, layout.Obstacle{Shape: line(a, b, min(max(material.Thickness, 0.01), maxWallThickness)), LossDB: round(lossDB)})
		}
	}
	e.leftOut(idle, "wall segment", "without length or loss")
	e.leftOut(doubled, "wall segment", "drawn on top of an equal one")
	if len(e.obstacles) > 0 {
		e.notef("made each wall at most %g m thick with the loss of its full thickness, and %d m high where it reaches the ceiling", maxWallThickness, fullHeight)
	}
	return nil
}

func (e *ekahau) addAttenuationAreas() error {
	materials := byID(e.project.areaTypes, func(m esxMaterial) string { return m.ID })
	for _, area := range e.project.attenuation {
		if area.FloorPlanID != e.floor.ID {
			continue
		}
		material := materials[area.AttenuationAreaTypeID]
		loss, known := material.lossDBPerM(e.band)
		if !known {
			return e.errorf("the attenuation area type %q has no attenuation at %s GHz", material.Name, e.band)
		}
		for _, shape := range e.shapesOf(area) {
			e.addObstacle(material, layout.Obstacle{Shape: shape, LossDBPerM: loss, Walkable: loss < solidDBPerM})
		}
	}
	return nil
}

// ordinal is how people sort Ekahau's list of types, as in "4) Wall, Dry".
var (
	ordinal = regexp.MustCompile(`^\w{1,3}\)`)
	word    = regexp.MustCompile(`[\pL\pN]+`)
)

func (e *ekahau) addObstacle(material esxMaterial, given layout.Obstacle) {
	given.Base, given.Height = material.LowerEdge, max(fullHeight, material.LowerEdge)
	if material.UpperEdge != nil {
		given.Height = *material.UpperEdge
	}
	words := word.FindAllString(strings.ToLower(ordinal.ReplaceAllString(cleanName(material.Name), "")), 6)
	e.obstacles = append(e.obstacles, obstacle{
		Obstacle: given,
		kind:     cmp.Or(strings.Join(words, "-"), "obstacle"),
		set: func(o *layout.Obstacle) {
			o.Base, o.Height, o.LossDB, o.LossDBPerM = given.Base, given.Height, given.LossDB, given.LossDBPerM
		},
	})
}

// addZones relies on the last zone winning: first all is ignored, then the
// coverage areas are not, then the exclusion areas are.
func (e *ekahau) addZones() error {
	names := namer{}
	zonesOf := func(areas []esxArea, ignore bool) (zones []layout.Zone) {
		for _, area := range areas {
			if area.FloorPlanID == e.floor.ID {
				for _, shape := range e.shapesOf(area) {
					zones = append(zones, layout.Zone{Name: names.unique(cmp.Or(cleanName(area.Name), "area")), Shape: shape, Ignore: ignore})
				}
			}
		}
		return zones
	}
	if e.Areas {
		covered := zonesOf(e.project.coverage, false)
		if len(covered) == 0 {
			return e.errorf("floor %q has no coverage areas; leave out --coverage-areas", e.floor.Name)
		}
		e.zones = append([]layout.Zone{e.outside()}, covered...)
	} else {
		drawn := 0
		for _, area := range e.project.coverage {
			if area.FloorPlanID == e.floor.ID {
				drawn++
			}
		}
		e.leftOut(drawn, "coverage area", "and Ekahau's requirements, so the whole plan is to be covered; --coverage-areas ignores what lies outside them")
	}
	e.zones = append(e.zones, zonesOf(e.project.exclusion, true)...)
	return nil
}

// shapesOf returns an area as outlines that a layout accepts.
func (e *ekahau) shapesOf(area esxArea) []layout.Shape {
	var outline geometry.Polygon
	for _, pixel := range area.Area {
		outline = append(outline, roundPoint(e.floor.position(pixel)))
	}
	var shapes []layout.Shape
	for _, loop := range untangle(outline) {
		shapes = append(shapes, tidy(layout.Shape{Polygon: loop}))
	}
	if len(shapes) == 0 {
		e.notef("left out the area %q, whose outline encloses nothing or cannot be untangled", cleanName(area.Name))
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
