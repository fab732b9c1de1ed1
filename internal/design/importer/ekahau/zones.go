package ekahau

import (
	"cmp"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

// addZones relies on the last zone winning: first all is ignored, then the
// coverage areas are not, then the exclusion areas are.
func (r *reader) addZones() error {
	names := namer{}
	add := func(area esxArea, zone layout.Zone) {
		for _, zone.Shape = range r.shapesOf(area) {
			zone.Name = names.unique(cmp.Or(draft.CleanName(area.Name), "area"))
			r.Zones = append(r.Zones, zone)
		}
	}
	plain := 0
	for _, area := range r.onFloor(r.project.coverage) {
		if zone := (layout.Zone{}); r.applyRequirement(&zone, area) || r.Areas {
			add(area, zone)
		} else {
			plain++
		}
	}
	r.LeftOut(plain, "coverage area", "as zones, so the whole plan is to be covered; --coverage-areas ignores what lies outside them")
	if r.Areas {
		if len(r.Zones) == 0 {
			return r.Errorf("floor %q has no coverage areas; leave out --coverage-areas", r.floor.Name)
		}
		r.Zones = slices.Insert(r.Zones, 0, r.Outside())
	}
	for _, area := range r.onFloor(r.project.exclusion) {
		add(area, layout.Zone{Ignore: true})
	}
	return nil
}

func (r *reader) onFloor(areas []esxArea) []esxArea {
	return slices.DeleteFunc(slices.Clone(areas), func(area esxArea) bool { return area.FloorPlanID != r.floor.ID })
}
