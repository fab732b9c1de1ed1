package layout

import (
	"reflect"
	"testing"

	"tpcd/internal/layout/geometry"
)

// The files in testdata/released are never edited: sites have files like them.
// v1.toml uses every key, and leaves each optional one of an item out once.
func TestReleasedLayoutsKeepTheirValues(t *testing.T) {
	got, err := Load("testdata/released/v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	defaults := Radio{Height: 4, GainDB: 3, AttenuationDB: 10, MinPowerDBm: 5, MaxPowerDBm: 17, PowerStepDB: 1, State: StateOn}
	own := Radio{Height: 6, GainDB: 4.5, AttenuationDB: 2.5, MinPowerDBm: -1, MaxPowerDBm: 20, PowerStepDB: 3, State: StateAuto}
	off := defaults
	off.State = StateOff
	want := &Layout{
		Name:        "Hall 3",
		Area:        Area{X: -10, Y: 5, Width: 100, Depth: 40, Grid: 0.5},
		Propagation: Propagation{PL0DB: 39.87, Exponent: 1.78, ShadowingMarginDB: 7, FadingMarginDB: 5, InterferenceMarginDB: 1.5},
		Client:      Client{Height: 1.4, GainDB: 2.15, ThresholdDBm: -68},
		Coverage:    Coverage{Target: 0.98, Redundancy: 2},
		APDefaults:  defaults,
		APs: []AP{
			{Name: "ap-1", X: 12, Y: 10, Radio: defaults},
			{Name: "ap-2", X: 50, Y: 33, Radio: own, Source: "aps"},
			{Name: "spare", X: 84, Y: 12, Radio: off},
		},
		Obstacles: []Obstacle{
			{
				Name: "storage", Shape: Shape{X: 22, Y: 25, Width: 20, Depth: 3, RotationDeg: 27},
				Base: 0.25, Height: 9, LossDB: 7.37, LossDBPerM: 0.45, Walkable: true, Source: "racks",
			},
			{Shape: Shape{Polygon: geometry.Polygon{{X: 60, Y: 14}, {X: 70, Y: 14}, {X: 70, Y: 24}}}, Height: 3.5, LossDB: 9},
		},
		Zones: []Zone{
			{Name: "agv-route", Shape: Shape{X: 5, Y: 8, Width: 80, Depth: 3, RotationDeg: 2}, Critical: true, Redundancy: 3, ThresholdDBm: -65},
			{Shape: Shape{Polygon: geometry.Polygon{{Y: 34}, {X: 10, Y: 34}, {Y: 40}}}, Ignore: true, Source: "map"},
		},
	}
	if got := got.Clone(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

// The daemon's state holds this checksum, and another would count as an edit.
func TestReleasedLayoutsKeepTheirSpelling(t *testing.T) {
	l, err := Load("testdata/released/v1.toml")
	if err != nil {
		t.Fatal(err)
	}
	if got := Checksum(Format(l)); got != "0b7bd72b1f1474cb6d07e7af52c9a8fc94521983402c01daf00e349ee577b9bf" {
		t.Errorf("got %s for\n%s", got, Format(l))
	}
}
