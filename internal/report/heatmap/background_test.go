package heatmap

import (
	"image"
	"image/draw"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func TestTheBackgroundLiesWhereTheLayoutSays(t *testing.T) {
	// 20 × 10 m, with a square of 8 m in its upper left corner.
	drawing := image.NewGray(image.Rect(0, 0, 200, 100))
	draw.Draw(drawing, drawing.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(drawing, image.Rect(0, 0, 80, 80), image.Black, image.Point{}, draw.Src)
	for rotation, square := range map[float64]geometry.Point{0: {X: 124, Y: 11}, 90: {X: 114, Y: 9}} {
		l := &layout.Layout{
			Area:       layout.Area{X: 100, Width: 50, Depth: 30},
			Background: layout.Background{X: 120, Y: 5, Width: 20, RotationDeg: rotation, Opacity: 1},
		}
		frame := image.Rect(0, 0, 500, 300)
		v := view{newCanvas(frame.Size(), fonts{}), frame, l.Area, 10}
		v.paintBackground(Map{Layout: l, Background: drawing})
		x, y := v.pixel(square)
		if got, want := extent(v.image, 0), image.Rect(int(x)-40, int(y)-40, int(x)+40, int(y)+40); got != want {
			t.Errorf("turned by %g°, the square is at %v, want %v", rotation, got, want)
		}
	}
}
