package heatmap

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
	"tpcd/internal/report"
	"tpcd/internal/testfloor"
)

func TestEachBandHasAMapOfItsSIR(t *testing.T) {
	tables := testfloor.Tables(t, testfloor.Load(t, "highbay"))
	settings := tables.Layout().FullPower()
	maps, err := OfBands(t.Context(), tables, settings, report.Figures{}, SIR)
	if err != nil || len(maps) != 2 || maps[1].Title != "High-bay store, two bands – 5 GHz" {
		t.Fatalf("got %d maps: %v", len(maps), err)
	}
	if both, first, second := mustDraw(t, maps...), mustDraw(t, maps[0]), mustDraw(t, maps[1]); both.Rect.Dy() != first.Rect.Dy()+second.Rect.Dy() {
		t.Errorf("%v is not %v above %v", both.Rect, first.Rect, second.Rect)
	}

	floor := tables.Bands()[1].Tables
	cell, _ := floor.Grid().Nearest(geometry.Point{X: 20, Y: 12})
	rxMW := func(ap layout.AP) float64 {
		return radio.MW(floor.Model().Link(ap, floor.Grid().Point(cell)).RxDBm(ap.MaxPowerDBm))
	}
	serving := slices.MaxFunc(floor.Layout().APs, func(a, b layout.AP) int { return cmp.Compare(rxMW(a), rxMW(b)) })
	disturbedMW := -rxMW(serving)
	for _, ap := range floor.Layout().APs {
		disturbedMW += rxMW(ap) * radio.Disturbance(ap.Occupies(), serving.Occupies())
	}
	if got, want := float64(maps[1].Layer.Values[cell]), radio.DBm(rxMW(serving)/disturbedMW); math.Abs(got-want) > 0.01 {
		t.Errorf("SIR %.2f dB, want %.2f", got, want)
	}
}

func TestAnAntennaShowsWhereItPoints(t *testing.T) {
	m := room(0)
	m.Layout.Antennas = testfloor.Antennas()
	m.Layout.APs = []layout.AP{{X: m.Layout.Area.X + m.Layout.Area.Width/2, Y: m.Layout.Area.Y + m.Layout.Area.Depth/2}}
	m.Silent = []bool{true}
	reach := func(antenna string) (right int) {
		m.Layout.APs[0].Antenna, m.Layout.APs[0].AzimuthDeg = antenna, 90
		picture := mustDraw(t, m)
		for y := range picture.Rect.Dy() - 2*keyHeight {
			for x := range picture.Rect.Dx() {
				if picture.RGBAAt(x, y) == uncovered.opaque() {
					right = max(right, x)
				}
			}
		}
		return right
	}
	if panel, dipole := reach("panel"), reach("dipole"); dipole == 0 || panel < dipole+8 {
		t.Errorf("the marker reaches x = %d with a panel, and %d with a dipole", panel, dipole)
	}
}
