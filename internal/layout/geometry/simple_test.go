package geometry

import (
	"slices"
	"testing"
)

func TestSimple(t *testing.T) {
	for name, c := range map[string]struct {
		outline Polygon
		want    bool
	}{
		"triangle":                 {Polygon{{0, 0}, {4, 0}, {0, 3}}, true},
		"U with sides on one line": {Polygon{{0, 0}, {3, 0}, {3, 2}, {2, 2}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, true},
		"corners along a side":     {Polygon{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {0, 3}}, true},
		"repeated corners":         {Polygon{{0, 0}, {4, 0}, {4, 0}, {0, 3}, {0, 0}}, true},
		"empty":                    {nil, false},
		"line":                     {Polygon{{0, 0}, {1, 1}, {2, 2}}, false},
		"bow tie":                  {Polygon{{0, 0}, {4, 3}, {4, 0}, {0, 2}}, false},
		"crossing at a corner":     {Polygon{{0, 0}, {1, 1}, {3, 3}, {3, -1}, {1, 1}, {0, 2}}, false},
		"corner on a side":         {Polygon{{0, 0}, {4, 0}, {4, 2}, {2, 0}, {0, 2}}, false},
		"spike":                    {Polygon{{0, 0}, {6, 0}, {4, 0}, {0, 3}}, false},
	} {
		reversed := slices.Clone(c.outline)
		slices.Reverse(reversed)
		if c.outline.Simple() != c.want || reversed.Simple() != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}
