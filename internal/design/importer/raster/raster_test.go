package raster

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func maskOf(width, height int, in func(x, y int) bool) Mask {
	m := NewMask(width, height)
	for i := range width * height {
		if in(i%width, i/width) {
			m.Add(i%width, i/width)
		}
	}
	return m
}

func randomMask(t *rapid.T) Mask {
	width, height := rapid.IntRange(1, 12).Draw(t, "width"), rapid.IntRange(1, 12).Draw(t, "height")
	return maskOf(width, height, func(int, int) bool { return rapid.Bool().Draw(t, "cell") })
}

func TestGrowAddsExactlyTheCellsNearby(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, radius := randomMask(t), rapid.IntRange(0, 4).Draw(t, "radius")
		want := maskOf(m.Width, m.Height, func(x, y int) bool {
			return m.Count(Tile{x - radius, y - radius, 2*radius + 1, 2*radius + 1}.Region()) > 0
		})
		if got := m.Grow(radius); !slices.Equal(got.cells, want.cells) {
			t.Fatalf("got %v, want %v", got.Region(), want.Region())
		}
	})
}

func TestTilesCoverEachCellOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomMask(t)
		covered := NewMask(m.Width, m.Height)
		for tile := range m.Tiles() {
			if covered.Count(tile.Region()) > 0 {
				t.Fatalf("%v overlaps another", tile)
			}
			covered.Paint(tile.Region(), true)
		}
		if !slices.Equal(covered.cells, m.cells) {
			t.Fatalf("got %v, want %v", covered.Region(), m.Region())
		}
	})
}

func TestTilesDoNotSliceAThickWall(t *testing.T) {
	withBump := maskOf(3, 21, func(x, y int) bool { return y > 0 || x == 1 })
	if got, want := slices.Collect(withBump.Tiles()), []Tile{{0, 1, 3, 20}, {1, 0, 1, 1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPartsAreApartAndOutlined(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := randomMask(t)
		total := 0
		for _, part := range m.Region().Parts() {
			alone := NewMask(m.Width, m.Height)
			alone.Paint(part, true)
			if m.Count(alone.Grow(1).Region()) != part.Size() {
				t.Fatalf("%v touches another part", part)
			}
			total += part.Size()
			edge, hull := part.outerEdge(), part.Hull()
			for x, y := range part.Cells() {
				if centre := point(x, y).Add(geometry.Point{X: 0.5, Y: 0.5}); !edge.Contains(centre) || !hull.Contains(centre) {
					t.Fatalf("%v is outside %v or %v", centre, edge, hull)
				}
			}
			if !part.Outline(1).Simple() {
				t.Fatalf("the outline of %v is not simple", part)
			}
			if len(Fitter{Roughness: 0.3, Gap: 0.5}.Fit(part)) == 0 {
				t.Fatalf("%v has no shape", part)
			}
		}
		if total != m.Region().Size() {
			t.Fatalf("the parts have %d of %d cells", total, m.Region().Size())
		}
	})
}

func TestFitUsesOneShapeForEachThing(t *testing.T) {
	box := func(x, y, width, depth float64) geometry.Polygon {
		return layout.Shape{X: x, Y: y, Width: width, Depth: depth}.Outline()
	}
	var tank geometry.Polygon
	for i := range 60 {
		tank = append(tank, geometry.Point{X: 90}.Rotate(float64(6*i)).Add(geometry.Point{X: 100, Y: 100}))
	}
	for name, things := range map[string][]geometry.Polygon{
		"rack":              {box(0, 0, 200, 30)},
		"round tank":        {tank},
		"corner":            {box(0, 0, 200, 4), box(0, 4, 4, 150)},
		"room":              {box(0, 0, 200, 4), box(0, 146, 200, 4), box(0, 4, 4, 142), box(196, 4, 4, 142)},
		"racks on one wall": {box(0, 0, 200, 4), box(10, 4, 24, 120), box(80, 4, 24, 120), box(150, 4, 24, 120)},
	} {
		for _, degrees := range []float64{0, 17, 45} {
			area := 0.0
			for _, thing := range things {
				area += thing.Area()
			}
			m := maskOf(400, 320, func(x, y int) bool {
				p := point(x, y).Add(geometry.Point{X: 0.5 - 160, Y: 0.5 - 10}).Rotate(-degrees)
				return slices.ContainsFunc(things, func(thing geometry.Polygon) bool { return thing.Bounds().Contains(p) && thing.Encloses(p) })
			})
			shapes, got := Fitter{Roughness: 3, Gap: 9, Compact: 50, MinSize: 36}.Fit(m.Region()), 0.0
			for _, shape := range shapes {
				if got += shape.Outline().Area(); !shape.Outline().Convex() {
					t.Errorf("%s at %g°: %v is not convex", name, degrees, shape)
				}
			}
			// The wall behind the racks may come in four pieces, between them.
			if len(shapes) < len(things) || len(shapes) > len(things)+3*(len(things)/4) || math.Abs(got/area-1) > 0.3 {
				t.Errorf("%s at %g°: %d shapes of %.0f cells for %d things of %.0f: %v", name, degrees, len(shapes), got, len(things), area, shapes)
			}
		}
	}
}

func TestABumpInACornerDoesNotTiltTheWalls(t *testing.T) {
	hall := maskOf(600, 300, func(x, y int) bool { return x > 4 || y > 4 })
	outline := hall.Region().Outline(6)
	for _, want := range []geometry.Point{{}, {X: 600}, {X: 600, Y: 300}, {Y: 300}} {
		if len(outline) != 4 || !slices.ContainsFunc(outline, func(p geometry.Point) bool { return p.Distance(want) < 1 }) {
			t.Errorf("no corner of %v is near %v", outline, want)
		}
	}
}
