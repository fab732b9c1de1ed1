package heatmap

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// view is the part of a canvas that shows an area, with y up.
type view struct {
	canvas
	frame    image.Rectangle
	area     layout.Area
	perMetre float64
}

func (v view) pixel(p geometry.Point) (x, y float64) {
	// The rasteriser's fixed-point numbers overflow on corners far off the floor.
	const far = 1e5
	x = float64(v.frame.Min.X) + (p.X-v.area.X)*v.perMetre
	y = float64(v.frame.Max.Y) - (p.Y-v.area.Y)*v.perMetre
	return min(max(x, -far), far), min(max(y, -far), far)
}

func (v view) draw(m Map) {
	// The floor has a canvas of its own, which cuts off what overhangs the area.
	floor := view{newCanvas(v.frame.Size(), v.fonts), v.frame.Sub(v.frame.Min), v.area, v.perMetre}
	floor.paintCells(m)
	floor.paintBackground(m)
	for _, z := range m.Layout.Zones {
		if floor.trace(z.Outline()) {
			floor.paintZone(z.Critical, z.Ignore)
		}
	}
	for _, o := range m.Layout.Obstacles {
		if floor.trace(o.Outline()) {
			floor.paintObstacle(o.Excludes(m.Layout.Client))
		}
	}
	draw.Draw(v.image, v.frame, floor.image, image.Point{}, draw.Src)
	v.drawAxes()
	for _, dot := range m.Dots {
		if v.area.Bounds().Grow(v.area.Grid).Contains(dot.At) {
			x, y := v.pixel(dot.At)
			v.drawDot(x, y, dot.Failed)
		}
	}
	v.drawAPsAndNames(m)
}

func (v view) paintCells(m Map) {
	cells := newSampler(m.Layer, v.area)
	perCell := v.perMetre * v.area.Grid
	for y := range v.frame.Dy() {
		row := min((float64(v.frame.Dy()-y)-0.5)/perCell, float64(cells.rows-1))
		for x := range v.frame.Dx() {
			column := min((float64(x)+0.5)/perCell, float64(cells.columns-1))
			band, nearest := cells.at(column, row)
			pixel := band.opaque()
			if m.Status != nil {
				switch m.Status[nearest] {
				case radio.Uncovered:
					pixel = striped(uncovered, x+y)
				case radio.Unreachable:
					pixel = striped(unreachable, x+v.frame.Dy()-y)
				case radio.Covered, radio.Dropped:
				}
			}
			v.image.SetRGBA(x, y, pixel)
		}
	}
}

// striped lightens two diagonals in every seven.
func striped(base Color, diagonal int) color.RGBA {
	c := base.opaque()
	if diagonal%7 < 2 {
		c.R, c.G, c.B = c.R/2+127, c.G/2+127, c.B/2+127
	}
	return c
}

// sampler reads a layer between its cells.
type sampler struct {
	scale         Scale
	positions     []float32
	columns, rows int
}

func newSampler(layer Layer, area layout.Area) sampler {
	s := sampler{layer.Scale, make([]float32, len(layer.Values)), area.Columns(), area.Rows()}
	for cell, value := range layer.Values {
		s.positions[cell] = float32(layer.Scale.Position(float64(value)))
	}
	return s
}

// at blends amounts among the four cells around, and takes a class from the
// nearest. It leaves out blank cells, so colour runs right up to an obstacle.
func (s sampler) at(column, row float64) (band Color, nearest int) {
	left, bottom := int(column), int(row)
	across, up := column-float64(left), row-float64(bottom)
	nearest = int(row+0.5)*s.columns + int(column+0.5)
	var sum, weights, greatest float64
	for corner, weight := range [4]float64{(1 - across) * (1 - up), across * (1 - up), (1 - across) * up, across * up} {
		cell := min(bottom+corner/2, s.rows-1)*s.columns + min(left+corner%2, s.columns-1)
		position := float64(s.positions[cell])
		if math.IsNaN(position) {
			continue
		}
		sum, weights = sum+weight*position, weights+weight
		if weight > greatest {
			nearest, greatest = cell, weight
		}
	}
	switch {
	case weights == 0:
		return bareFloor, nearest
	case s.scale.Classes != nil:
		return s.scale.Colors[int(s.positions[nearest])], nearest
	}
	return s.scale.Colors[int(sum/weights)], nearest
}

// trace makes an outline the path, unless it lies off the floor.
func (v view) trace(outline geometry.Polygon) bool {
	if !outline.Bounds().Overlaps(v.area.Bounds()) {
		return false
	}
	v.ClearPath()
	for _, corner := range outline {
		v.LineTo(v.pixel(corner))
	}
	v.ClosePath()
	return true
}

// paintObstacle lets the layer show through where clients pass over, under or inside.
func (c canvas) paintObstacle(solid bool) {
	if solid {
		c.fill(obstacle)
	} else {
		c.fill(obstacle.faded(0.28))
	}
	c.stroke(obstacle, 1)
}

func (c canvas) paintZone(isCritical, ignored bool) {
	c.stroke(paper.faded(0.7), 3.5)
	switch {
	case ignored:
		c.stroke(muted, 1.5, 2, 3)
	case isCritical:
		c.stroke(critical, 2.5, 9, 4)
	default:
		c.stroke(zone, 1.5, 5, 4)
	}
}

func (c canvas) drawDot(x, y float64, failed bool) {
	if failed {
		c.ClearPath()
		c.DrawRegularPolygon(3, x, y, 6.5, 0)
		c.fill(uncovered)
	} else {
		c.circle(x, y, 3)
		c.fill(ink)
	}
	c.stroke(paper, 1)
}

func (v view) drawAxes() {
	left, bottom := float64(v.frame.Min.X), float64(v.frame.Max.Y)
	v.rectangle(left-0.5, float64(v.frame.Min.Y)-0.5, float64(v.frame.Dx()+1), float64(v.frame.Dy()+1))
	v.stroke(muted, 1)
	step, bounds := roundLength(160/v.perMetre), v.area.Bounds().Grow(geometry.Tolerance)
	for i := math.Ceil(bounds.Min.X / step); i*step <= bounds.Max.X; i++ {
		x, _ := v.pixel(geometry.Point{X: i * step})
		v.line(math.Floor(x)+0.5, bottom, math.Floor(x)+0.5, bottom+5)
		v.stroke(muted, 1)
		v.text(v.fonts.small, muted, number(i*step), x, bottom+21, 0.5)
	}
	for i := math.Ceil(bounds.Min.Y / step); i*step <= bounds.Max.Y; i++ {
		_, y := v.pixel(geometry.Point{Y: i * step})
		v.line(left-5, math.Floor(y)+0.5, left, math.Floor(y)+0.5)
		v.stroke(muted, 1)
		v.text(v.fonts.small, muted, number(i*step), left-15, y, 1)
	}
}
