package layout

import (
	"cmp"

	"tpcd/internal/tomlfile"
)

// ObstacleName returns an obstacle's name or, if it has none, its number.
func (l *Layout) ObstacleName(k int) string {
	return cmp.Or(l.Obstacles[k].Name, tomlfile.ItemName("obstacle", "", k+1))
}

// ZoneName returns a zone's name or, if it has none, its number.
func (l *Layout) ZoneName(z int) string {
	return cmp.Or(l.Zones[z].Name, tomlfile.ItemName("zone", "", z+1))
}
