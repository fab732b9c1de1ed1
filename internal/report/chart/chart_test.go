package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot"
)

func render(t *testing.T, charts ...Chart) image.Image {
	t.Helper()
	encoded, err := PNG(charts...)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

// painted returns the box around all that has the colour of the i-th series.
func painted(picture image.Image, i int) (box image.Rectangle) {
	pixels, want := picture.(*image.RGBA), color.RGBA(colour(i))
	for y := range pixels.Rect.Dy() {
		for x := range pixels.Rect.Dx() {
			if pixels.RGBAAt(x, y) == want {
				box = box.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return box
}

func TestBarsStandSideBySideAndToScale(t *testing.T) {
	picture := render(t, Chart{X: Axis{Names: []string{"a"}}, Series: []Series{
		{Style: Bars, Points: []Point{{Y: 1}}},
		{Style: Bars, Points: []Point{{Y: 3}}},
	}})
	low, high := painted(picture, 0), painted(picture, 1)
	if low.Overlaps(high) || low.Min.X > high.Min.X || math.Abs(float64(high.Dy())/float64(low.Dy())-3) > 0.05 {
		t.Errorf("bars of 1 and 3 are drawn at %v and %v", low, high)
	}
}

func TestLogAxisSpacesDecadesEvenly(t *testing.T) {
	picture := render(t, Chart{X: Axis{Log: true}, Series: []Series{
		{Points: []Point{{X: 1}}}, {Points: []Point{{X: 10}}}, {Points: []Point{{X: 100}}},
	}})
	middle := func(i int) float64 { box := painted(picture, i); return float64(box.Min.X+box.Max.X) / 2 }
	if first, second := middle(1)-middle(0), middle(2)-middle(1); first < 300 || math.Abs(first-second) > 3 {
		t.Errorf("the decades are %g and %g pixels wide", first, second)
	}
}

func TestValuesWithoutAPlaceAreLeftOut(t *testing.T) {
	points := []Point{{X: 1, Y: math.Inf(-1)}, {X: math.NaN(), Y: 1}, {X: 1, Y: 0, Low: -1, High: 1}}
	c := Chart{Y: Axis{Log: true}}
	for style := range Bars + 1 {
		c.Series = append(c.Series, Series{Style: style, Points: points})
	}
	picture := render(t, c)
	for i := range c.Series {
		if box := painted(picture, i); !box.Empty() {
			t.Errorf("style %d painted %v", i, box)
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ticks []plot.Tick
		want  []string
	}{
		{linearTicks(-0.06, 0.34), []string{"-0.05", "0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"}},
		{linearTicks(-47, -24), []string{"-45", "-40", "-35", "-30", "-25"}},
		{logTicks(0.9, 60), []string{"1", "2", "5", "10", "20", "50"}},
		{logTicks(0.05, 2000), []string{"0.1", "1", "10", "100", "1000"}},
	} {
		var got []string
		for _, tick := range c.ticks {
			if !tick.IsMinor() {
				got = append(got, tick.Label)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
