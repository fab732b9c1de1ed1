package radio_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

func randomEdit(rng *rand.Rand, l *layout.Layout) *layout.Layout {
	l = l.Clone()
	k, j := rng.IntN(len(l.Obstacles)), rng.IntN(len(l.APs))
	switch rng.IntN(13) {
	case 0:
		l.Obstacles = append(l.Obstacles, l.Obstacles[k])
	case 1:
		l.Obstacles = slices.Delete(l.Obstacles, k, k+1)
	case 2:
		l.Obstacles[k].Walkable = !l.Obstacles[k].Walkable
	case 3:
		l.Obstacles[k].LossDB++
	case 4:
		band := l.APs[j].Band
		l.APs[j] = testfloor.RandomAP(rng, l, l.APs[j].Name)
		l.APs[j].Band = band
	case 5:
		slices.Reverse(l.APs)
		slices.Reverse(l.Obstacles)
		l.APs[j].State = layout.StateOff
	case 6:
		l.Zones[0] = testfloor.RandomZone(rng, l.Area, "zone")
	case 7:
		l.Client.GainDB--
	case 8:
		l.Zones[0].MaxDistanceM += 9
	case 9:
		l.APs[j].AzimuthDeg += 40
	case 10:
		if len(l.Antennas) > 0 {
			l.Antennas[0].FrontToBackDB++
		}
	default:
		l.Obstacles[k] = testfloor.RandomObstacle(rng, l.Area, "moved")
	}
	return l
}

func TestUpdatedTablesEqualRebuiltOnes(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		size := testfloor.Size{Width: 50, Depth: 30, APs: 4, Obstacles: 9, Zones: 2}
		if seed < 2 {
			size.Width, size.Depth, size.APs = 300, 120, 25
		}
		l := testfloor.Random(rng, size)
		if seed%2 == 1 {
			testfloor.AddRadioKeys(rng, l, layout.Band5GHz)
		}
		tables := testfloor.Tables(t, l)
		for edit := range 8 {
			l := randomEdit(rng, tables.Layout())
			tables = updated(t, tables, l)
			if !reflect.DeepEqual(tables, testfloor.Tables(t, l)) {
				t.Fatalf("seed %d, edit %d: the updated tables differ", seed, edit)
			}
		}
	}
}

func TestUpdateKeepsWhatARackDoesNotShadow(t *testing.T) {
	before := testfloor.Tables(t, testfloor.Load(t, "warehouse-racks"))
	l := before.Layout().Clone()
	l.Obstacles[0].X += 5
	after, err := before.Update(t.Context(), l)
	if err != nil {
		t.Fatal(err)
	}
	strips, shared := 0, 0
	for j := range l.APs {
		for i, strip := range after.Strips(j) {
			if old := before.Strips(j)[i]; len(strip.Gains) > 0 {
				strips++
				shared += count(len(old.Gains) > 0 && &old.Gains[0] == &strip.Gains[0])
			}
		}
	}
	if shared < strips*2/3 {
		t.Errorf("only %d of %d strips were kept", shared, strips)
	}
}

func TestBuildRefusesTablesThatWouldNotFit(t *testing.T) {
	l := testfloor.Load(t, "warehouse-aisles")
	l.Area.Grid = 0.1
	if _, err := radio.Build(t.Context(), l); err == nil || !strings.Contains(err.Error(), "area.grid") {
		t.Errorf("got %v, want advice to raise area.grid", err)
	}
}

func TestBuildRefusesWhatASearchWouldNotHaveTheMemoryFor(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	l := testfloor.Load(t, "warehouse-aisles")
	// Without its racks, the APs would reach ten times as many points.
	l.Area.Grid = 0.7
	testfloor.Tables(t, l)

	// The tables of this one would take 70 MiB, but its steps are so fine that a search takes much more.
	l = testfloor.Load(t, "warehouse-empty")
	l.Area.Grid = 0.2
	for j := range l.APs {
		l.APs[j].PowerStepDB = 0.01
	}
	if _, err := radio.Build(t.Context(), l); err == nil || !strings.Contains(err.Error(), "may use 200 MiB") {
		t.Errorf("got %v, want it refused for its memory", err)
	}
}

func TestBuildCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := radio.Build(ctx, testfloor.Load(t, "hall-rack")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
