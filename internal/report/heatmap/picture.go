package heatmap

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// Map is one floor with one layer on it.
type Map struct {
	Title, Subtitle string
	Layout          *layout.Layout
	Layer           Layer

	// The rest is optional.
	Settings []layout.Setting // without them, an AP shows only its name
	Silent   []bool           // for each AP: it does not answer
	Status   []radio.Status   // for each cell: marks the holes
	Dots     []Dot

	Background image.Image // the picture that the layout names; see LoadBackground
	Channels   bool        // each AP's name has its channel
}

// Dot is a position where a survey took a reading.
type Dot struct {
	At     geometry.Point
	Failed bool // it was below the threshold
}

// New returns the map of a field that the settings give on the plain layout l.
func New(l *layout.Layout, settings []layout.Setting, f *radio.Field, kind Kind) Map {
	m := Map{Title: l.Name, Layout: l, Layer: NewLayer(l, f, kind), Settings: settings, Status: f.Status, Channels: kind == SIR}
	if band := m.band(); band != "" {
		m.Title = strings.TrimPrefix(l.Name+" – "+band.Label(), " – ")
	}
	return m
}

// OfBands returns a map for each band of some tables, with its figures as the subtitle.
func OfBands(ctx context.Context, t *radio.Tables, settings []layout.Setting, figures report.Figures, kind Kind) ([]Map, error) {
	var maps []Map
	for _, band := range t.Bands() {
		own := radio.Pick(band, settings)
		field, err := kind.Field(ctx, band.Tables, own)
		if err == nil {
			err = kind.Check(field)
		}
		if err != nil {
			return nil, err
		}
		m := New(band.Tables.Layout(), own, field, kind)
		m.Subtitle = Caption(figures.On(band.Name))
		maps = append(maps, m)
	}
	return maps, nil
}

func (m Map) band() layout.Band {
	if len(m.Layout.APs) == 0 {
		return ""
	}
	return m.Layout.APs[0].Band
}

// Caption returns a subtitle with a plan's figures.
func Caption(f report.Figures) string {
	interference := report.Interference(f.InterferenceDBm)
	if f.CoChannel != nil {
		interference += ", co-channel " + f.CoChannel.String()
	}
	return fmt.Sprintf("%s covered (target %s), interference %s. Predicted by the model.",
		report.Percent(f.CoverageRatio), report.Percent(f.CoverageTarget), interference)
}

// Sizes in pixels.
const (
	margin       = 36
	headerHeight = 84
	axisWidth    = 44 // left of a floor, for the y axis
	axisHeight   = 40
	minWidth     = 900 // of a picture, so that title and legend fit
)

// WritePNG writes the picture that Draw returns.
func WritePNG(w io.Writer, maps ...Map) error {
	picture, err := Draw(maps...)
	if err != nil {
		return err
	}
	return png.Encode(w, picture)
}

// Draw sets maps of one area side by side, or one above the other if the area is
// very wide. They share the legend, so they must have the same scale. The maps of
// the next band follow below, with a legend of their own.
func Draw(maps ...Map) (*image.RGBA, error) {
	next := slices.IndexFunc(maps, func(m Map) bool { return m.band() != maps[0].band() })
	if next < 0 {
		return drawBand(maps)
	}
	above, err := drawBand(maps[:next])
	if err != nil {
		return nil, err
	}
	below, err := Draw(maps[next:]...)
	if err != nil {
		return nil, err
	}
	lower := below.Rect.Add(image.Pt(0, above.Rect.Dy()))
	both := newCanvas(above.Rect.Union(lower).Size(), fonts{}).image
	draw.Draw(both, above.Rect, above, image.Point{}, draw.Src)
	draw.Draw(both, lower, below, image.Point{}, draw.Src)
	return both, nil
}

func drawBand(maps []Map) (*image.RGBA, error) {
	if err := check(maps); err != nil {
		return nil, err
	}
	area := maps[0].Layout.Area
	across, down := len(maps), 1
	if area.Width > 3*area.Depth {
		across, down = 1, len(maps)
	}
	perMetre := pixelsPerMetre(maps[0].Layout, across)
	floor := image.Pt(max(int(math.Round(area.Width*perMetre)), 1), max(int(math.Round(area.Depth*perMetre)), 1))
	panel := image.Pt(max(axisWidth+floor.X+margin, (minWidth-margin)/across), headerHeight+floor.Y+axisHeight)

	fonts, err := newFonts()
	if err != nil {
		return nil, err
	}
	key := newLegend(maps, fonts, across*panel.X-axisWidth-margin)
	c := newCanvas(image.Pt(margin+across*panel.X, down*panel.Y+key.height()+margin/2), fonts)
	for i, m := range maps {
		corner := image.Pt(margin/2+axisWidth+i%across*panel.X, headerHeight+i/across*panel.Y)
		room := panel.X - axisWidth - margin/2
		c.text(fonts.title, ink, fit(fonts.title, m.Title, room), float64(corner.X), float64(corner.Y-54), 0)
		c.text(fonts.body, muted, fit(fonts.body, m.Subtitle, room), float64(corner.X), float64(corner.Y-29), 0)
		view{c, image.Rectangle{corner, corner.Add(floor)}, area, perMetre}.draw(m)
	}
	key.draw(c, margin/2+axisWidth, float64(down*panel.Y), perMetre)
	return c.image, nil
}

func check(maps []Map) error {
	if len(maps) == 0 {
		return errors.New("there is no map to draw")
	}
	first := maps[0]
	for _, m := range maps {
		area, scale := m.Layout.Area, m.Layer.Scale
		if cells := area.Columns() * area.Rows(); len(m.Layer.Values) != cells {
			return fmt.Errorf("map %q has %d values for %d cells", m.Title, len(m.Layer.Values), cells)
		}
		if area != first.Layout.Area || scale.Min != first.Layer.Scale.Min || scale.Step != first.Layer.Scale.Step {
			return fmt.Errorf("maps %q and %q differ in area or scale, and cannot share a legend", first.Title, m.Title)
		}
	}
	return nil
}

// pixelsPerMetre fits the floor to a screen, but enlarges one with so many APs
// that their names would not fit.
func pixelsPerMetre(l *layout.Layout, across int) float64 {
	const (
		screenWidth, screenHeight = 1500, 820
		betweenAPs                = 84
		longestSide               = 4000
	)
	a := l.Area
	width := a.Width * float64(across)
	onScreen := min(screenWidth/width, screenHeight/a.Depth)
	forNames := betweenAPs * math.Sqrt(float64(len(l.APs))/(a.Width*a.Depth))
	return min(max(onScreen, forNames), longestSide/max(width, a.Depth))
}

// roundLength returns the greatest of 1, 2 and 5 times a power of ten that is at most limit.
func roundLength(limit float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, factor := range []float64{5, 2} {
		if factor*unit <= limit {
			return factor * unit
		}
	}
	return unit
}
