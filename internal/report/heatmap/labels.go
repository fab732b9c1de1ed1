package heatmap

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

const (
	markerRadius = 12
	beamLength   = 30
	labelHeight  = 16
	longestLabel = 160
)

// marker is how an AP looks.
type marker struct {
	fill, edge, text color.Color
	sign             string
}

func onMarker(sign string) marker { return marker{ink, paper, paper, sign} }
func offMarker() marker           { return marker{paper, muted, muted, "off"} }
func silentMarker() marker        { return marker{uncovered, paper, paper, "×"} }

func (m Map) marker(ap int) marker {
	switch {
	case m.Silent != nil && m.Silent[ap]:
		return silentMarker()
	case m.Settings == nil:
		return onMarker("AP")
	case !m.Settings[ap].On:
		return offMarker()
	}
	return onMarker(number(m.Settings[ap].PowerDBm))
}

func (c canvas) drawMarker(x, y float64, m marker) {
	width := max(2*markerRadius, textWidth(c.fonts.smallBold, m.sign)+6)
	c.ClearPath()
	c.DrawRoundedRectangle(x-width/2, y-markerRadius, width, 2*markerRadius, markerRadius)
	c.fill(m.fill)
	c.stroke(m.edge, 1.5)
	c.text(c.fonts.smallBold, m.text, m.sign, x, y, 0.5)
}

// drawBeam draws the tip that shows from under a marker where its antenna points.
func (c canvas) drawBeam(x, y, azimuthDeg, length float64, m marker) {
	c.ClearPath()
	for _, corner := range []geometry.Point{{X: -length / 3}, {Y: length}, {X: length / 3}} {
		turned := corner.Rotate(-azimuthDeg)
		c.LineTo(x+turned.X, y-turned.Y)
	}
	c.ClosePath()
	c.fill(m.fill)
	c.stroke(m.edge, 1.5)
}

// labeller sets names where they hide neither a marker nor each other.
type labeller struct {
	view
	taken []image.Rectangle
}

func (v view) drawAPsAndNames(m Map) {
	l := labeller{view: v}
	for j, ap := range m.Layout.APs {
		if m.Layout.Aims(ap) {
			x, y := v.pixelInFrame(ap.Position())
			v.drawBeam(x, y, ap.AzimuthDeg, beamLength, m.marker(j))
			right, up := math.Sincos(ap.AzimuthDeg * math.Pi / 180)
			l.taken = append(l.taken, box(x+right*beamLength/2, y-up*beamLength/2, markerRadius, markerRadius))
		}
	}
	// Where markers overlap, one that is off goes underneath.
	for _, off := range []bool{true, false} {
		for j, ap := range m.Layout.APs {
			if look := m.marker(j); (look == offMarker()) == off {
				x, y := v.pixelInFrame(ap.Position())
				v.drawMarker(x, y, look)
				l.taken = append(l.taken, box(x, y, 2*markerRadius, 2*markerRadius))
			}
		}
	}
	for _, ap := range m.Layout.APs {
		name := fit(v.fonts.small, ap.Name, longestLabel)
		if m.Channels && ap.Channel != 0 {
			name += fmt.Sprint(" · ch ", ap.Channel)
		}
		l.nameAP(name, ap.Position())
	}
	for i, z := range m.Layout.Zones {
		l.nameShape(z.Name, z.Outline(), m.Layout.Zones[i+1:])
	}
	for _, o := range m.Layout.Obstacles {
		l.nameShape(o.Name, o.Outline(), nil)
	}
}

// pixelInFrame moves a point beyond the area to its edge.
func (v view) pixelInFrame(p geometry.Point) (x, y float64) {
	b := v.area.Bounds()
	return v.pixel(geometry.Point{X: min(max(p.X, b.Min.X), b.Max.X), Y: min(max(p.Y, b.Min.Y), b.Max.Y)})
}

func (l *labeller) nameAP(name string, at geometry.Point) {
	x, y := l.pixelInFrame(at)
	aside, below := markerRadius+textWidth(l.fonts.small, name)/2+6, float64(markerRadius+labelHeight/2+2)
	for _, offset := range [][2]float64{{0, below}, {0, -below}, {aside, 0}, {-aside, 0}, {aside, below}, {-aside, below}, {aside, -below}, {-aside, -below}} {
		if l.place(name, x+offset[0], y+offset[1], ink) {
			return
		}
	}
}

// nameShape names a shape that is large enough to carry its name, at a place
// where no zone overrules it.
func (l *labeller) nameShape(name string, outline geometry.Polygon, overruling []layout.Zone) {
	bounds := outline.Bounds()
	size := bounds.Max.Sub(bounds.Min)
	if name == "" || size.X*l.perMetre < textWidth(l.fonts.small, name)+8 || size.Y*l.perMetre < labelHeight {
		return
	}
	for _, share := range []geometry.Point{{X: 0.5, Y: 0.5}, {X: 0.5, Y: 0.25}, {X: 0.5, Y: 0.75}, {X: 0.25, Y: 0.5}, {X: 0.75, Y: 0.5}} {
		at := bounds.Min.Add(geometry.Point{X: share.X * size.X, Y: share.Y * size.Y})
		overruled := slices.ContainsFunc(overruling, func(z layout.Zone) bool { return z.Outline().Contains(at) })
		if x, y := l.pixel(at); outline.Contains(at) && !overruled && l.place(name, x, y, muted) {
			return
		}
	}
}

func (l *labeller) place(name string, x, y float64, col Color) bool {
	width := textWidth(l.fonts.small, name) + 8
	room := box(x, y, width, labelHeight)
	if !room.In(l.frame) || slices.ContainsFunc(l.taken, room.Overlaps) {
		return false
	}
	l.taken = append(l.taken, room)
	l.ClearPath()
	l.DrawRoundedRectangle(x-width/2, y-labelHeight/2, width, labelHeight, 4)
	l.fill(paper.faded(0.86))
	l.text(l.fonts.small, col, name, x, y, 0.5)
	return true
}

func box(x, y, width, height float64) image.Rectangle {
	return image.Rect(int(x-width/2), int(y-height/2), int(x+width/2), int(y+height/2))
}
