package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colour returns the colour of the i-th series.
func colour(i int) color.NRGBA {
	palette := [...]color.NRGBA{
		{0x00, 0x72, 0xb2, 0xff}, // blue
		{0xd5, 0x5e, 0x00, 0xff}, // vermilion
		{0x00, 0x9e, 0x73, 0xff}, // bluish green
		{0xcc, 0x79, 0xa7, 0xff}, // reddish purple
		{0xe6, 0x9f, 0x00, 0xff}, // orange
		{0x56, 0xb4, 0xe9, 0xff}, // sky blue
		{0x00, 0x00, 0x00, 0xff},
	}
	return palette[i%len(palette)]
}

func gridColour() color.Color { return color.Gray{Y: 0xe0} }

// marker returns the marker of the i-th series, which has so many points.
func marker(i, points int) draw.GlyphStyle {
	const crowd = 150
	shapes := [...]draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{},
	}
	shade, radius := colour(i), vg.Length(3.2)
	if points > crowd {
		shade.A, radius = 0x70, 1.8
	}
	return draw.GlyphStyle{Color: shade, Radius: radius, Shape: shapes[i%len(shapes)]}
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), YAlign: draw.YTop, Handler: plot.DefaultTextHandler}
}

// drawTitle writes along the top of a canvas, and returns the rest of it.
func drawTitle(c draw.Canvas, title string) draw.Canvas {
	style := lettering(14)
	if width, room := style.Width(title), c.Size().X; width > room {
		style = lettering(14 * room / width)
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, title)
	return draw.Crop(c, 0, 0, 0, -style.Height(title)-margin/2)
}

type legendEntry struct {
	name       string
	thumbnails []plot.Thumbnailer
}

// drawLegend fills rows along the top of a canvas, and returns the rest of it.
func drawLegend(c draw.Canvas, entries []legendEntry) draw.Canvas {
	const rowHeight, thumbnailWidth, gap = 15, 22, 5
	if len(entries) == 0 {
		return c
	}
	style := lettering(10)
	style.YAlign = draw.YCenter
	at := vg.Point{X: c.Min.X, Y: c.Max.Y - rowHeight}
	for _, entry := range entries {
		width := thumbnailWidth + gap + style.Width(entry.name)
		if at.X > c.Min.X && at.X+width > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - rowHeight}
		}
		box := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: thumbnailWidth, Y: rowHeight})}}
		for _, thumbnail := range entry.thumbnails {
			thumbnail.Thumbnail(&box)
		}
		c.FillText(style, at.Add(vg.Point{X: thumbnailWidth + gap, Y: rowHeight/2 + 1}), entry.name)
		at.X += width + 3*gap
	}
	c.Max.Y = at.Y - margin/2
	return c
}
