package heatmap

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func referenceField(t *testing.T, floor, plan string) (*layout.Layout, []layout.Setting, *radio.Field) {
	t.Helper()
	l, settings := testfloor.Load(t, floor), testfloor.LoadReference(t, plan).Settings()
	tables, err := radio.Build(t.Context(), l)
	if err != nil {
		t.Fatal(err)
	}
	field, err := tables.Field(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return l, settings, field
}

// extent returns the least rectangle around the runs of a colour that are too
// long to be a part of the legend or of a letter.
func extent(picture *image.RGBA, c Color) (found image.Rectangle) {
	for y := range picture.Rect.Dy() {
		run := 0
		for x := range picture.Rect.Dx() {
			if run++; picture.RGBAAt(x, y) != c.opaque() {
				run = 0
			}
			if run > 60 {
				found = found.Union(image.Rect(x+1-run, y, x+1, y+1))
			}
		}
	}
	return found
}

func room(value float32) Map {
	l := &layout.Layout{Area: layout.Area{X: -5, Y: 100, Width: 15, Depth: 10, Grid: 0.5}, Client: layout.Client{Height: 1, ThresholdDBm: -68}}
	return Map{Layout: l, Layer: Layer{SignalScale(l), slices.Repeat([]float32{value}, l.Area.Columns()*l.Area.Rows())}}
}

func mustDraw(t *testing.T, maps ...Map) *image.RGBA {
	t.Helper()
	picture, err := Draw(maps...)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

func TestFloorIsToScaleWithYUp(t *testing.T) {
	m := room(-67)
	m.Layout.Obstacles = []layout.Obstacle{{Shape: layout.Shape{X: -2, Y: 107, Width: 6, Depth: 2}, Height: 3}}
	picture := mustDraw(t, m)

	floor, rack := extent(picture, signalColors()[1]), extent(picture, obstacle)
	perMetre := float64(floor.Dx()) / 15
	for name, c := range map[string]struct {
		pixels int
		metres float64
	}{
		"depth of the floor": {floor.Dy(), 10},
		"width of the rack":  {rack.Dx(), 6},
		"left of the rack":   {rack.Min.X - floor.Min.X, 3},
		"above the rack":     {rack.Min.Y - floor.Min.Y, 1},
		"below the rack":     {floor.Max.Y - rack.Max.Y, 7},
	} {
		if got := float64(c.pixels) / perMetre; math.Abs(got-c.metres) > 0.05 {
			t.Errorf("%s is %.2f m, want %g", name, got, c.metres)
		}
	}
}

func TestTwoMapsStandSideBySideOnOneScale(t *testing.T) {
	picture := mustDraw(t, room(-90), room(float32(math.Inf(1))))
	left, right := extent(picture, signalColors()[0]), extent(picture, signalColors()[9])
	if left.Empty() || left.Size() != right.Size() || left.Min.Y != right.Min.Y || left.Max.X >= right.Min.X {
		t.Errorf("the floors are at %v and %v", left, right)
	}
}

func TestMapsThatCannotBeDrawn(t *testing.T) {
	short, otherScale := room(0), room(0)
	short.Layer.Values = short.Layer.Values[1:]
	otherScale.Layer.Scale.Min++
	for want, maps := range map[string][]Map{"no map": nil, "650 values for 651 cells": {short}, "share a legend": {room(0), otherScale}} {
		if _, err := Draw(maps...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOddFloorsAreDrawn(t *testing.T) {
	m := room(float32(math.NaN()))
	m.Title = strings.Repeat("long ", 500)
	m.Layout.APs = []layout.AP{{Name: strings.Repeat("工", 200), X: 1e8, Y: -1e8}}
	m.Layout.Zones = []layout.Zone{{Shape: layout.Shape{X: -1e5, Y: 105, Width: 1e6, Depth: 1e6}}}
	m.Dots = []Dot{{At: geometry.Point{X: 0, Y: 104}}, {At: geometry.Point{X: 1e7}, Failed: true}}
	if floor := extent(mustDraw(t, m), bareFloor); floor.Dx() < 1000 {
		t.Errorf("the blank floor is %v", floor)
	}
}

func TestHolesTakeTheirShareOfThePicture(t *testing.T) {
	l, settings, field := referenceField(t, "assembly", "assembly.given")
	var file bytes.Buffer
	if err := WritePNG(&file, New(l, settings, field, Signal)); err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	picture, pixels := decoded.(*image.RGBA), 0
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			if c := picture.RGBAAt(x, y); c == striped(uncovered, 0) || c == uncovered.opaque() {
				pixels++
			}
		}
	}
	reference := testfloor.LoadReference(t, "assembly.given")
	perCell := pixelsPerMetre(l, 1) * l.Area.Grid
	// Outlines, names and see-through obstacles hide a few.
	if share := float64(pixels) / (perCell * perCell) / float64(reference.Reachable-reference.Covered); share < 0.85 || share > 1.05 {
		t.Errorf("the holes are drawn at %.2f of their size", share)
	}
}

func TestLayersHoldTheModelsValues(t *testing.T) {
	l, settings, field := referenceField(t, "hall-rack", "hall-rack.best")
	at := geometry.Point{X: 60, Y: 10}
	cell, _ := field.Grid.Nearest(at)
	underRack, _ := field.Grid.Nearest(geometry.Point{X: 30, Y: 21})
	behindRack, _ := field.Grid.Nearest(geometry.Point{X: 30, Y: 24})
	rx := func(ap int) float64 { return radio.NewModel(l).Link(l.APs[ap], at).RxDBm(settings[ap].PowerDBm) }

	for kind, want := range map[Kind]float64{Signal: rx(2), Interference: rx(0), Heard: 1, Holes: 0, Serving: 2} {
		values := NewLayer(l, field, kind).Values
		if got := float64(values[cell]); math.Abs(got-want) > 0.01 {
			t.Errorf("%s is %g, want %g", kind, got, want)
		}
		if !math.IsNaN(float64(values[underRack])) {
			t.Errorf("%s is not blank under the rack", kind)
		}
	}
	if got := NewLayer(l, field, Holes).Values[behindRack]; holeColors()[int(got)] != unreachable {
		t.Errorf("behind the rack is class %g", got)
	}
}

func TestNeighbouringAPsDifferInTint(t *testing.T) {
	l, _, field := referenceField(t, "warehouse-racks", "warehouse-racks.best")
	tints := NewLayer(l, field, Serving).Values
	for cell := field.Grid.Columns; cell < len(tints); cell++ {
		if below := cell - field.Grid.Columns; field.Serving[cell] != field.Serving[below] && tints[cell] == tints[below] {
			t.Fatalf("two APs meet at %v in one tint", field.Grid.Point(cell))
		}
	}
}

func TestRampsReadInGrey(t *testing.T) {
	grey := func(c Color) uint8 { return color.GrayModel.Convert(c).(color.Gray).Y }
	// The first band of two of them is the grey of "nothing heard".
	for _, ramp := range [][]Color{signalColors()[1:], heardColors()[1:], interferenceColors()} {
		for i := 1; i < len(ramp); i++ {
			if grey(ramp[i])+8 > grey(ramp[i-1]) {
				t.Errorf("%06x is not clearly darker than %06x", ramp[i], ramp[i-1])
			}
		}
	}
}
