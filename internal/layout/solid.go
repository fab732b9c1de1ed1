package layout

import "tpcd/internal/geometry"

// Excludes reports whether the obstacle keeps the client out of its footprint,
// so that the grid has no points there.
func (o Obstacle) Excludes(c Client) bool {
	return !o.Walkable && o.Base-geometry.Tolerance <= c.Height && c.Height <= o.Height+geometry.Tolerance
}
