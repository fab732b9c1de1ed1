package heatmap

import (
	"image"

	"golang.org/x/image/draw"
	"golang.org/x/image/math/f64"

	"tpcd/internal/file/picture"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

// LoadBackground returns the pixels for Map.Background, or nil if the layout
// has no picture. A map can do without, so an error is worth only a warning.
func LoadBackground(l *layout.Layout) (image.Image, error) {
	if l.Background.File == "" {
		return nil, nil
	}
	p, err := picture.Load(l.Background.Folder, l.Background.File)
	if err != nil {
		return nil, err
	}
	return p.Decode()
}

// paintBackground darkens the layer as ink would, so that a drawing's white
// paper leaves the colours as the legend has them.
func (v view) paintBackground(m Map) {
	if m.Background == nil {
		return
	}
	b, source := m.Layout.Background, m.Background.Bounds()
	scale := b.Width / float64(source.Dx()) * v.perMetre
	along, height := geometry.Point{X: scale}.Rotate(b.RotationDeg), float64(source.Dy())
	left, bottom := (b.X-v.area.X)*v.perMetre, float64(v.frame.Dy())-(b.Y-v.area.Y)*v.perMetre
	placed := f64.Aff3{along.X, along.Y, left - height*along.Y, -along.Y, along.X, bottom - height*along.X}

	sheet := image.NewRGBA(v.frame)
	draw.Draw(sheet, v.frame, image.White, image.Point{}, draw.Src)
	// Beyond these, the picture is one dot or one colour, and the filter would take all memory.
	if 1e-3 < scale && scale < 1e4 {
		draw.BiLinear.Transform(sheet, placed, m.Background, source, draw.Over, nil)
	}
	for i, paper := range sheet.Pix {
		v.image.Pix[i] = uint8(float64(v.image.Pix[i]) * (1 - b.Opacity*float64(255-paper)/255))
	}
}
