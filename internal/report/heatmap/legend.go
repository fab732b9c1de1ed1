package heatmap

import (
	"math"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

const (
	scaleHeight = 70
	keyHeight   = 32
	symbolWidth = 26
)

// legend is the colour scale and the scale bar, and below them a key to the
// symbols that the maps use.
type legend struct {
	scale Scale
	rows  [][]entry
	width int
}

// entry explains a symbol, which draw centres on x, y.
type entry struct {
	label string
	draw  func(c canvas, x, y float64)
}

func (e entry) width(f fonts) float64 { return symbolWidth + 8 + textWidth(f.body, e.label) + 24 }

func newLegend(maps []Map, f fonts, width int) legend {
	l := legend{scale: maps[0].Layer.Scale, width: width}
	var listed []string
	used := math.Inf(1)
	for _, m := range maps {
		for _, e := range m.key() {
			if slices.Contains(listed, e.label) {
				continue
			}
			if used += e.width(f); used > float64(width) {
				l.rows, used = append(l.rows, nil), e.width(f)
			}
			listed, l.rows[len(l.rows)-1] = append(listed, e.label), append(l.rows[len(l.rows)-1], e)
		}
	}
	return l
}

func (m Map) key() []entry {
	var entries []entry
	add := func(used bool, label string, draw func(c canvas, x, y float64)) {
		if used {
			entries = append(entries, entry{label, draw})
		}
	}
	l := m.Layout
	add(m.Settings == nil && len(l.APs) > 0, "Access point", markerSymbol(onMarker("AP")))
	if on := slices.IndexFunc(m.Settings, func(s layout.Setting) bool { return s.On }); on >= 0 {
		add(true, "AP, with its power in dBm", markerSymbol(onMarker(number(m.Settings[on].PowerDBm))))
	}
	add(slices.Contains(m.Settings, layout.Setting{}), "AP switched off", markerSymbol(offMarker()))
	add(slices.Contains(m.Silent, true), "AP not answering", markerSymbol(silentMarker()))
	add(slices.ContainsFunc(l.APs, l.Aims), "Where an antenna points", func(c canvas, x, y float64) {
		c.drawBeam(x-symbolWidth/2+2, y, 90, symbolWidth-2, onMarker(""))
	})
	add(slices.Contains(m.Status, radio.Uncovered), "Hole", holeSymbol(uncovered, 1))
	add(slices.Contains(m.Status, radio.Unreachable), "Hole that no power can close", holeSymbol(unreachable, -1))
	for _, solid := range []bool{true, false} {
		add(slices.ContainsFunc(l.Obstacles, func(o layout.Obstacle) bool { return o.Excludes(l.Client) == solid }),
			map[bool]string{true: "Obstacle", false: "Low, overhead or walkable"}[solid],
			shapeSymbol(func(c canvas) { c.paintObstacle(solid) }))
	}
	for _, z := range l.Zones {
		add(true, zoneLabel(z), shapeSymbol(func(c canvas) { c.paintZone(z.Critical, z.Ignore) }))
	}
	add(slices.ContainsFunc(m.Dots, func(d Dot) bool { return !d.Failed }), "Measured", dotSymbol(false))
	add(slices.ContainsFunc(m.Dots, func(d Dot) bool { return d.Failed }), "Measured below the threshold", dotSymbol(true))
	return entries
}

func zoneLabel(z layout.Zone) string {
	switch {
	case z.Ignore:
		return "Ignored zone"
	case z.Critical:
		return "Critical zone"
	}
	return "Zone"
}

func markerSymbol(m marker) func(canvas, float64, float64) {
	return func(c canvas, x, y float64) { c.drawMarker(x, y, m) }
}

func dotSymbol(failed bool) func(canvas, float64, float64) {
	return func(c canvas, x, y float64) { c.drawDot(x, y, failed) }
}

func shapeSymbol(paint func(canvas)) func(canvas, float64, float64) {
	return func(c canvas, x, y float64) {
		c.rectangle(x-symbolWidth/2, y-8, symbolWidth, 16)
		paint(c)
	}
}

func holeSymbol(base Color, slope int) func(canvas, float64, float64) {
	return func(c canvas, x, y float64) {
		area := box(x, y, symbolWidth, 16)
		for down := range area.Dy() {
			for right := range area.Dx() {
				c.image.SetRGBA(area.Min.X+right, area.Min.Y+down, striped(base, area.Dy()+right+slope*down))
			}
		}
	}
}

func (l legend) height() int { return scaleHeight + len(l.rows)*keyHeight }

func (l legend) draw(c canvas, left, top, perMetre float64) {
	c.text(c.fonts.body, ink, l.scale.Title, left, top+12, 0)
	if l.scale.Classes == nil {
		l.drawRamp(c, left, top+26)
	} else {
		drawEntries(c, l.classes(), left, top+40)
	}
	drawScaleBar(c, left+float64(l.width), top+34, perMetre)
	for i, row := range l.rows {
		drawEntries(c, row, left, top+scaleHeight+(float64(i)+0.5)*keyHeight)
	}
}

func (l legend) drawRamp(c canvas, left, top float64) {
	const bandWidth, bandHeight = 46, 14
	for band, col := range l.scale.Colors {
		x := left + float64(band*bandWidth)
		c.rectangle(x, top, bandWidth, bandHeight)
		c.fill(col)
		if band > 0 {
			c.text(c.fonts.small, muted, l.scale.edge(band), x, top+bandHeight+11, 0.5)
		}
	}
	c.rectangle(left-0.5, top-0.5, float64(len(l.scale.Colors)*bandWidth+1), bandHeight+1)
	c.stroke(muted.faded(0.5), 1)
}

func (l legend) classes() []entry {
	var entries []entry
	for band, name := range l.scale.Classes {
		if name != "" {
			entries = append(entries, entry{name, shapeSymbol(func(c canvas) { c.fill(l.scale.Colors[band]) })})
		}
	}
	return entries
}

func drawEntries(c canvas, entries []entry, x, y float64) {
	for _, e := range entries {
		e.draw(c, x+symbolWidth/2, y)
		c.text(c.fonts.body, ink, e.label, x+symbolWidth+8, y, 0)
		x += e.width(c.fonts)
	}
}

func drawScaleBar(c canvas, right, y, perMetre float64) {
	metres := roundLength(220 / perMetre)
	left := right - metres*perMetre
	c.ClearPath()
	for _, corner := range [][2]float64{{left, y - 6}, {left, y}, {right, y}, {right, y - 6}} {
		c.LineTo(corner[0], corner[1])
	}
	c.stroke(ink, 2)
	c.text(c.fonts.body, ink, number(metres)+" m", (left+right)/2, y-14, 0.5)
}
