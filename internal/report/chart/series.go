package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// add draws the i-th series of c, and returns what stands for it in the legend.
func (c Chart) add(p *plot.Plot, i int, s Series) ([]plot.Thumbnailer, error) {
	xys := make(plotter.XYs, len(s.Points))
	offset, width := c.slot(i)
	for k, point := range s.Points {
		xys[k] = plotter.XY{X: point.X + offset, Y: point.Y}
	}
	var thumbnails []plot.Thumbnailer
	if s.Style == Bars {
		b := bars{tops: xys, width: width, colour: colour(i), onLog: c.Y.Log}
		p.Add(b)
		thumbnails = append(thumbnails, b)
	}
	if s.Style == Line || s.Style == Dashed || s.Style == MarkedLine {
		line := &plotter.Line{XYs: xys, LineStyle: draw.LineStyle{Color: colour(i), Width: 1.8}}
		if s.Style == Dashed {
			line.Dashes = []vg.Length{6, 4}
		}
		p.Add(line)
		thumbnails = append(thumbnails, line)
	}
	if s.Style == Scatter || s.Style == MarkedLine {
		p.Add(&plotter.Scatter{XYs: xys, GlyphStyle: marker(i, len(xys))})
		thumbnails = append(thumbnails, &plotter.Scatter{GlyphStyle: marker(i, 1)})
	}
	return thumbnails, c.addRanges(p, i, s, xys)
}

// slot returns how far the i-th series' bars stand from their x, and their width.
func (c Chart) slot(i int) (offset, width float64) {
	if c.Series[i].Style != Bars {
		return 0, 0
	}
	before, all := 0.0, 0.0
	for k, s := range c.Series {
		if s.Style == Bars {
			all++
			if k < i {
				before++
			}
		}
	}
	width = 0.7 / all
	return (before + 0.5 - all/2) * width, width
}

func (c Chart) addRanges(p *plot.Plot, i int, s Series, xys plotter.XYs) error {
	var ranges struct {
		plotter.XYs
		plotter.YErrors
	}
	for k, point := range s.Points {
		if point.Low < point.High && c.Y.shows(point.Low) && c.Y.shows(point.High) {
			ranges.XYs = append(ranges.XYs, xys[k])
			ranges.YErrors = append(ranges.YErrors, struct{ Low, High float64 }{point.Y - point.Low, point.High - point.Y})
		}
	}
	whiskers, err := plotter.NewYErrorBars(ranges)
	if err != nil {
		return err
	}
	if s.Style != Bars {
		whiskers.Color = colour(i)
	}
	p.Add(whiskers)
	return nil
}

// bars differ from gonum's in having a width on the x axis, not on paper, and
// in standing on the floor of a logarithmic axis.
type bars struct {
	tops   plotter.XYs
	width  float64
	colour color.Color
	onLog  bool
}

func (b bars) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	foot := c.Min.Y
	if !b.onLog {
		foot = y(0)
	}
	for _, top := range b.tops {
		left, right := x(top.X-b.width/2), x(top.X+b.width/2)
		c.FillPolygon(b.colour, c.ClipPolygonXY(rectangle(left, foot, right, y(top.Y))))
	}
}

func (b bars) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin, xMax, yMin, yMax = plotter.XYRange(b.tops)
	if b.onLog {
		return xMin - 0.5, xMax + 0.5, yMin / 3, yMax
	}
	return xMin - 0.5, xMax + 0.5, min(yMin, 0), max(yMax, 0)
}

func (b bars) Thumbnail(c *draw.Canvas) {
	c.FillPolygon(b.colour, rectangle(c.Min.X, c.Min.Y+2, c.Max.X, c.Max.Y-2))
}

func rectangle(left, bottom, right, top vg.Length) []vg.Point {
	return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}
