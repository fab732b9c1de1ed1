package placement

import (
	"context"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// centre moves each AP as near to the middle of the points that depend on it as
// it can without losing one. A search that counts only APs leaves them wherever
// they just suffice, such as in a corner; this gives the links some margin.
func (c *cover) centre(ctx context.Context, area layout.Area) {
	const passes = 4
	for range passes {
		for _, from := range slices.Clone(c.chosen) {
			if ctx.Err() != nil {
				return
			}
			if middle, needed := c.middleOfDependants(from, area); needed {
				c.move(from, c.nearestStandIn(from, middle))
			}
		}
	}
}

func (c *cover) middleOfDependants(s int, area layout.Area) (middle geometry.Point, found bool) {
	var box geometry.Box
	for point := range c.heard(s).common(&c.tight, &footprint{}) {
		at := area.Point(c.tight.place(point))
		if !found {
			box, found = geometry.Box{Min: at, Max: at}, true
		}
		box = box.Include(at)
	}
	return box.Min.Add(box.Max).Scale(0.5), found
}

// nearestStandIn returns the candidate nearest to p that can take the place of a chosen one.
func (c *cover) nearestStandIn(from int, p geometry.Point) int {
	nearest, least := from, c.candidates[from].Position().Distance(p)
	for to := range c.candidates {
		at := c.candidates[to].Position()
		if math.Abs(at.X-p.X) >= least || math.Abs(at.Y-p.Y) >= least {
			continue
		}
		if distance := at.Distance(p); distance < least && c.loss(from, to, 1) == 0 && c.fits(from, to) {
			nearest, least = to, distance
		}
	}
	return nearest
}
