package ekahau

import (
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// untangle cuts an outline that crosses or touches itself, as drawn ones do,
// into simple loops. It drops slivers.
func untangle(outline geometry.Polygon) []geometry.Polygon {
	const sliverM2 = 1e-4
	if len(outline) < 3 || len(outline) > layout.MaxCorners {
		return nil
	}
	if outline.Simple() {
		return []geometry.Polygon{outline}
	}
	var loops []geometry.Polygon
	// path never meets itself: a step that would closes a loop, which is cut off.
	path := geometry.Polygon{outline[0]}
	for _, next := range append(slices.Clone(outline[1:]), outline[0]) {
		for {
			i, at := firstMeeting(path, next)
			if i < 0 {
				break
			}
			loops = append(loops, append(geometry.Polygon{at}, path[i+1:]...))
			path = append(path[:i+1], at)
		}
		path = append(path, next)
	}
	return slices.DeleteFunc(append(loops, path), func(loop geometry.Polygon) bool { return loop.Area() < sliverM2 || !loop.Simple() })
}

// firstMeeting returns the side of path that the step from its end to next
// meets first and where, or -1. The last side, which it starts on, is left out.
func firstMeeting(path geometry.Polygon, next geometry.Point) (side int, at geometry.Point) {
	from := path[len(path)-1]
	step := next.Sub(from)
	side, nearest := -1, 1.0
	for i := range len(path) - 2 {
		edge := path[i+1].Sub(path[i])
		turn := step.Cross(edge)
		if turn == 0 {
			continue
		}
		offset := path[i].Sub(from)
		if t, u := offset.Cross(edge)/turn, offset.Cross(step)/turn; 0 < t && t <= nearest && 0 <= u && u <= 1 {
			side, nearest, at = i, t, draft.RoundPoint(from.Add(step.Scale(t)))
		}
	}
	return side, at
}
