package ekahau

import (
	"archive/zip"
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"tpcd/internal/design/importer/draft"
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
}

// reader is the import of one floor of a project, in one band.
type reader struct {
	*draft.Draft
	Options
	project *esxProject
	floor   esxFloor
	band    draft.Band
}

// Read lists one floor of a project.
func Read(d *draft.Draft, archive *zip.Reader, options Options) error {
	project, err := decodeProject(archive)
	if err != nil {
		return d.Errorf("%w", err)
	}
	r := reader{Draft: d, Options: options, project: project, band: cmp.Or(d.Band, draft.Band2GHz)}
	if err := r.chooseFloor(); err != nil {
		return err
	}
	if d.Band == "" {
		d.Notef("assumed the 2.4 GHz band; choose with --band 2.4 or --band 5")
	}
	r.addAPs()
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

func (r *reader) addWalls() error {
	points := byID(r.project.wallPoints, func(p esxWallPoint) string { return p.ID })
	materials := byID(r.project.wallTypes, func(m esxMaterial) string { return m.ID })
	idle, doubled := 0, 0
	drawn := map[[2]geometry.Point]string{}
	for i, segment := range r.project.walls {
		if len(segment.WallPoints) == 2 {
			segment.Point1ID, segment.Point2ID = segment.WallPoints[0], segment.WallPoints[1]
		}
		from, to, material := points[segment.Point1ID], points[segment.Point2ID], materials[segment.WallTypeID]
		if from.ID == "" || to.ID == "" || material.ID == "" {
			return r.Errorf("wall segment %d refers to a point or a type that the project lacks; save the project again", i+1)
		}
		if from.Location.FloorPlanID != r.floor.ID {
			continue
		}
		lossDB, known := material.wallLossDB(r.band)
		a, b := draft.RoundPoint(r.floor.position(from.Location.Coord)), draft.RoundPoint(r.floor.position(to.Location.Coord))
		switch {
		case !known:
			return r.Errorf("the wall type %q has no attenuation at %s GHz", material.Name, r.band)
		case lossDB == 0 || a.Distance(b) < 0.01:
			idle++
		case drawn[[2]geometry.Point{a, b}] == material.ID:
			doubled++
		default:
			drawn[[2]geometry.Point{a, b}], drawn[[2]geometry.Point{b, a}] = material.ID, material.ID
			r.addObstacle(material, layout.Obstacle{Shape: draft.Line(a, b, min(max(material.Thickness, 0.01), draft.MaxWallThickness)), LossDB: draft.Round(lossDB)})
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
	for _, area := range r.project.attenuation {
		if area.FloorPlanID != r.floor.ID {
			continue
		}
		material := materials[area.AttenuationAreaTypeID]
		loss, known := material.lossDBPerM(r.band)
		if !known {
			return r.Errorf("the attenuation area type %q has no attenuation at %s GHz", material.Name, r.band)
		}
		for _, shape := range r.shapesOf(area) {
			r.addObstacle(material, layout.Obstacle{Shape: shape, LossDBPerM: loss, Walkable: loss < solidDBPerM})
		}
	}
	return nil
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
			o.Base, o.Height, o.LossDB, o.LossDBPerM = given.Base, given.Height, given.LossDB, given.LossDBPerM
		},
	})
}

// addZones relies on the last zone winning: first all is ignored, then the
// coverage areas are not, then the exclusion areas are.
func (r *reader) addZones() error {
	names := namer{}
	zonesOf := func(areas []esxArea, ignore bool) (zones []layout.Zone) {
		for _, area := range areas {
			if area.FloorPlanID == r.floor.ID {
				for _, shape := range r.shapesOf(area) {
					zones = append(zones, layout.Zone{Name: names.unique(cmp.Or(draft.CleanName(area.Name), "area")), Shape: shape, Ignore: ignore})
				}
			}
		}
		return zones
	}
	if r.Areas {
		covered := zonesOf(r.project.coverage, false)
		if len(covered) == 0 {
			return r.Errorf("floor %q has no coverage areas; leave out --coverage-areas", r.floor.Name)
		}
		r.Zones = append([]layout.Zone{r.Outside()}, covered...)
	} else {
		drawn := 0
		for _, area := range r.project.coverage {
			if area.FloorPlanID == r.floor.ID {
				drawn++
			}
		}
		r.LeftOut(drawn, "coverage area", "and Ekahau's requirements, so the whole plan is to be covered; --coverage-areas ignores what lies outside them")
	}
	r.Zones = append(r.Zones, zonesOf(r.project.exclusion, true)...)
	return nil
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
