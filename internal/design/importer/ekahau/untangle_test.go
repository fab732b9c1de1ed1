package ekahau

import (
	"testing"

	"pgregory.net/rapid"

	"tpcd/internal/layout/geometry"
)

func TestUntangleGivesSimpleLoops(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		corner := rapid.Custom(func(t *rapid.T) geometry.Point {
			return geometry.Point{X: float64(rapid.IntRange(0, 6).Draw(t, "x")), Y: float64(rapid.IntRange(0, 6).Draw(t, "y"))}
		})
		outline := geometry.Polygon(rapid.SliceOfN(corner, 3, 9).Draw(t, "outline"))
		for _, loop := range untangle(outline) {
			if !loop.Simple() || !outline.Bounds().Contains(loop.Bounds().Min) || !outline.Bounds().Contains(loop.Bounds().Max) {
				t.Fatalf("got %v", loop)
			}
		}
	})
}
