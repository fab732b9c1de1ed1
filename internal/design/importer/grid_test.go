package importer

import (
	"math"
	"testing"

	"tpcd/internal/design/importer/grid"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

func gridOptions(tb testing.TB, cellSize float64, codes string) Options {
	tb.Helper()
	options := Options{CellSize: cellSize}
	if err := options.Codes.Set(codes); err != nil {
		tb.Fatal(err)
	}
	return options
}

func TestGrid(t *testing.T) {
	for _, content := range []string{
		"-1,-1,-1,-1,\n0,R,R,0,\n0,R,R,0,\n9,0,2,2,\n",
		",0,1,2,3\n0,-1,-1,-1,-1\n1,0,R,R,0\n2,0,R,R,0\n3,9,0,2,2\n",
		"Hall 2\n\n−1;-1,0;-1;-1\n0;r;R;0\n\n0;R;R;0\n9;0;2.0;2\n",
	} {
		l, _ := mustImport(t, write(t, "g.csv", content), nil, gridOptions(t, 2, "-1=wall,R=rack:height=5,2=storage,9=ignore,*=free"))
		wantEqual(t, l.Area, layout.Area{Width: 8, Depth: 8, Grid: 0.5})
		wantEqual(t, l.Obstacles, []layout.Obstacle{
			{Name: "wall-1", Shape: box(0, 6, 8, 2), Height: 20, LossDB: 12, Source: "g"},
			{Name: "storage-1", Shape: box(4, 0, 4, 2), Height: 4, LossDBPerM: 0.5, Walkable: true, Source: "g"},
			{Name: "rack-1", Shape: box(2, 2, 4, 4), Height: 5, LossDB: 7.37, Source: "g"},
		})
		wantEqual(t, l.APDefaults.Height, 6) // above the storage
		wantEqual(t, l.Zones, []layout.Zone{{Name: "g-ignored-1", Shape: box(0, 0, 2, 2), Ignore: true, Source: "g"}})
	}
}

func TestGridAsksForWhatItCannotKnow(t *testing.T) {
	wantError(t, write(t, "g.csv", "1,1,1\n1,0,1\n1,1,1\n"), Options{}, "--cell-size", "--code 0=MEANING (1 cell, first on line 2)", "--code 1=")
	wantError(t, write(t, "g.csv", "1,1,1\n1,0,1\n1,1"), gridOptions(t, 1, "1=wall,*=free"), "--code empty=MEANING (1 cell, first on line 3)")
	for _, codes := range []string{"1", "1=shelf", "1=rack:height=tall", "1=rack:colour=1", "1=free:height=1", "1=rack,1.0=wall"} {
		if err := new(grid.Codes).Set(codes); err == nil {
			t.Errorf("%s was accepted", codes)
		}
	}
}

func TestEmptyRowsOfASparseGridAreFloor(t *testing.T) {
	l, _ := mustImport(t, write(t, "g.csv", ",x,x\n,,\n,,\nx,,\n"), nil, gridOptions(t, 1, "x=rack,empty=free"))
	wantEqual(t, []layout.Shape{l.Obstacles[0].Shape, l.Obstacles[1].Shape}, []layout.Shape{box(1, 3, 2, 1), box(0, 0, 1, 1)})
}

func TestWEPAWarehouse(t *testing.T) {
	l, _ := mustImport(t, testfloor.Published(t, "wepa-warehouse/floor.csv"), nil, gridOptions(t, 1.4, "0=storage,-1=wall,*=free"))
	cells := map[bool]float64{}
	for _, o := range l.Obstacles {
		cells[o.Walkable] += math.Round(o.Width * o.Depth / 1.4 / 1.4)
	}
	wantEqual(t, cells, map[bool]float64{true: 6504, false: 1147})
	wantEqual(t, l.Area, layout.Area{Width: 175, Depth: 103.6, Grid: 1})
	wantEqual(t, len(l.Obstacles), 25)
	// The corner that is not part of the building is at the file's bottom right.
	wantEqual(t, []bool{counts(l, 150, 10), counts(l, 150, 95), counts(l, 20, 10)}, []bool{false, true, true})
}
