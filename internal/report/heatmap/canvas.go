package heatmap

import (
	"image"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// fonts are not safe for concurrent use, so each picture has its own.
type fonts struct{ title, body, small, smallBold font.Face }

func newFonts() (fonts, error) {
	var f fonts
	for _, spec := range []struct {
		face *font.Face
		ttf  []byte
		size float64
	}{{&f.title, gobold.TTF, 22}, {&f.body, goregular.TTF, 14}, {&f.small, goregular.TTF, 12}, {&f.smallBold, gobold.TTF, 12}} {
		parsed, err := opentype.Parse(spec.ttf)
		if err != nil {
			return f, err
		}
		if *spec.face, err = opentype.NewFace(parsed, &opentype.FaceOptions{Size: spec.size, DPI: 72}); err != nil {
			return f, err
		}
	}
	return f, nil
}

func textWidth(face font.Face, text string) float64 {
	return float64(font.MeasureString(face, text).Ceil())
}

// fit shortens text to a width in pixels.
func fit(face font.Face, text string, width int) string {
	runes := []rune(text)
	for n := min(len(runes), width/2); n > 0 && textWidth(face, text) > float64(width); n-- {
		text = string(runes[:n-1]) + "…"
	}
	return text
}

// canvas is an image to draw on, in pixels with y down.
type canvas struct {
	*gg.Context
	image *image.RGBA
	fonts fonts
}

func newCanvas(size image.Point, f fonts) canvas {
	pixels := image.NewRGBA(image.Rectangle{Max: size})
	c := canvas{gg.NewContextForRGBA(pixels), pixels, f}
	c.SetColor(paper)
	c.Clear()
	c.SetLineCapButt()
	return c
}

// text writes one line whose middle is at y. An anchor of 0 starts it at x, 0.5
// centres it there, and 1 ends it there.
func (c canvas) text(face font.Face, col color.Color, text string, x, y, anchor float64) {
	baseline := y + float64(face.Metrics().CapHeight.Round())/2
	dot := fixed.P(int(math.Round(x-anchor*textWidth(face, text))), int(math.Round(baseline)))
	(&font.Drawer{Dst: c.image, Src: image.NewUniform(col), Face: face, Dot: dot}).DrawString(text)
}

// fill and stroke keep the path, so that one outline can take several.

func (c canvas) fill(col color.Color) {
	c.SetColor(col)
	c.FillPreserve()
}

func (c canvas) stroke(col color.Color, width float64, dashes ...float64) {
	c.SetColor(col)
	c.SetLineWidth(width)
	c.SetDash(dashes...)
	c.StrokePreserve()
}

func (c canvas) rectangle(x, y, width, height float64) {
	c.ClearPath()
	c.DrawRectangle(x, y, width, height)
}

func (c canvas) circle(x, y, radius float64) {
	c.ClearPath()
	c.DrawCircle(x, y, radius)
}

func (c canvas) line(x1, y1, x2, y2 float64) {
	c.ClearPath()
	c.DrawLine(x1, y1, x2, y2)
}
