package importer

import (
	"slices"

	"tpcd/internal/design/columns"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// mirror turns a table's positions into the layout's.
func (j *job) mirror(area layout.Area) {
	m := j.options.Mirror
	if m == "" || m == columns.MirrorNone {
		return
	}
	for i, ap := range j.APs {
		if ap.At != nil {
			j.APs[i].At = new(m.Point(*ap.At, area))
		}
	}
	for i, o := range j.Obstacles {
		j.Obstacles[i].Shape = m.Shape(o.Shape, area)
	}
	for i, z := range j.Zones {
		j.Zones[i].Shape = m.Shape(z.Shape, area)
	}
	j.Notef("mirrored %s within the floor of %g × %g m", m, area.Width, area.Depth)
}

// checkMirror refuses a table that fits the layout far better mirrored: its
// items would then be where the layout has them, or its APs out of the racks.
func (j *job) checkMirror() error {
	const enough = 3 // for it to be no chance
	if j.options.Mirror != "" {
		return nil
	}
	misfits := j.misfits(columns.MirrorNone)
	for _, m := range columns.Mirrors() {
		if misfits >= enough && 4*j.misfits(m) < misfits {
			return j.Errorf("it fits the layout far better with %s mirrored, as if it were counted from the other side; "+
				"add --mirror %[1]s, or --mirror none if the positions are right", m)
		}
	}
	return nil
}

// misfits counts the named items that have moved, and the APs inside obstacles.
func (j *job) misfits(m columns.Mirror) (count int) {
	const nearM = 2
	area := j.Base.Area
	aps, centres := map[string]geometry.Point{}, map[string]geometry.Point{}
	hanging := slices.Clone(j.Base.APs)
	for _, ap := range hanging {
		aps[ap.Name] = ap.Position()
	}
	for _, o := range j.Base.Obstacles {
		centres[o.Name] = centreOf(o.Shape)
	}
	standing := j.Base.Obstacles
	if len(j.APs) > 0 {
		hanging = nil
	} else {
		standing = nil
	}
	for _, found := range j.APs {
		if found.At == nil {
			continue
		}
		at := m.Point(*found.At, area)
		if old, known := aps[found.Name]; known && old.Distance(at) > nearM {
			count++
		}
		ap := layout.AP{X: at.X, Y: at.Y, Radio: j.Base.DefaultsOn(found.Band)}
		found.Set(&ap, ap.Radio)
		hanging = append(hanging, ap)
	}
	for _, found := range j.Obstacles {
		o := found.Obstacle
		found.Set(&o)
		o.Shape = m.Shape(o.Shape, area)
		if old, known := centres[o.Name]; known && o.Name != "" && old.Distance(centreOf(o.Shape)) > nearM {
			count++
		}
		standing = append(standing, o)
	}
	return count + countInside(hanging, standing)
}

func centreOf(shape layout.Shape) geometry.Point {
	box := shape.Outline().Bounds()
	return box.Min.Add(box.Max).Scale(0.5)
}

func countInside(aps []layout.AP, obstacles []layout.Obstacle) int {
	inside := map[int]bool{}
	for _, o := range obstacles {
		outline := o.Outline()
		box := outline.Bounds()
		for i, ap := range aps {
			if box.Contains(ap.Position()) && !o.Walkable && o.Base < ap.Height && ap.Height < o.Height && outline.Encloses(ap.Position()) {
				inside[i] = true
			}
		}
	}
	return len(inside)
}
