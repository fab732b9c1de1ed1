package chart

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Chart is one pair of axes and what is drawn between them.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series // later ones are drawn on top
}

// Style is how a series is drawn.
type Style int

// The styles of a series.
const (
	Scatter    Style = iota // a marker at each point; a crowd of them is smaller and translucent
	Line                    // straight lines from point to point
	Dashed                  // a dashed Line
	MarkedLine              // a Line with markers
	Bars                    // beside those of other series, at whole values of x
)

// Series is a set of points with one meaning. One without a name stays out of
// the legend.
type Series struct {
	Name   string
	Style  Style
	Points []Point
}

// Point is a value, with an error range if Low < High. A point that has no
// place on the axes, such as −Inf, is left out.
type Point struct {
	X, Y      float64
	Low, High float64
}

const (
	pictureWidth vg.Length = 640 // in points
	chartHeight  vg.Length = 360
	margin       vg.Length = 12

	dotsPerInch = 144
)

// PNG draws the charts one below the other.
func PNG(charts ...Chart) ([]byte, error) {
	picture := vgimg.NewWith(vgimg.UseWH(pictureWidth, chartHeight*vg.Length(len(charts))), vgimg.UseDPI(dotsPerInch))
	tiles := draw.Tiles{Rows: len(charts), Cols: 1, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadY: 2 * margin}
	for row, c := range charts {
		if err := c.draw(tiles.At(draw.New(picture), 0, row)); err != nil {
			return nil, fmt.Errorf("chart %q: %w", c.Title, err)
		}
	}
	var encoded bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: picture}.WriteTo(&encoded)
	return encoded.Bytes(), err
}

func (c Chart) draw(canvas draw.Canvas) error {
	p := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = gridColour(), gridColour()
	if c.X.Names != nil {
		grid.Vertical.Color = nil
	}
	p.Add(grid)

	var legend []legendEntry
	for i, s := range c.Series {
		s.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p Point) bool { return !c.X.shows(p.X) || !c.Y.shows(p.Y) })
		thumbnails, err := c.add(p, i, s)
		if err != nil {
			return err
		}
		if s.Name != "" {
			legend = append(legend, legendEntry{s.Name, thumbnails})
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	c.X.fitNames(&p.X)
	p.Draw(drawLegend(drawTitle(canvas, c.Title), legend))
	return nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
