package importer

import (
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func TestObstacleList(t *testing.T) {
	l, notes := mustImport(t, write(t, "racks.csv", `Hall 2
Name;X (mm);Y;Width;Depth;Rotation (°);Height;Base;Loss dB;Loss dB/m;Walkable;Polygon;Heigth
Régal;10300;2,5;20;3;27;6;;5,5
deck;;;;;;3,4;3,1;;0,4;yes;[[0, 0], [4.5, 0], [0, 3]]
;0;9;1;1
`), nil, Options{})
	wantEqual(t, l.Obstacles, []layout.Obstacle{
		{Name: "Régal", Shape: layout.Shape{X: 10.3, Y: 2.5, Width: 20, Depth: 3, RotationDeg: 27}, Height: 6, LossDB: 5.5, Source: "racks"},
		{Name: "deck", Shape: layout.Shape{Polygon: geometry.Polygon{{}, {X: 4.5}, {Y: 3}}}, Base: 3.1, Height: 3.4, LossDBPerM: 0.4, Walkable: true, Source: "racks"},
		{Name: "obstacle-1", Shape: box(0, 9, 1, 1), Height: 9, LossDB: 7.37, Source: "racks"},
	})
	wantEqual(t, l.Area, layout.Area{Width: 34, Depth: 20, Grid: 0.5})
	wantText(t, notes, "1 obstacle without a height", "1 obstacle without a loss", `"Heigth" (did you mean "height"?)`, "assumed a floor of 34 × 20 m")
}

func TestListMistakesComeTogetherWithTheirLines(t *testing.T) {
	wantError(t, write(t, "r.csv", "name,x,y,width,depth,loss\na,1,2,-3,4,1\nb,one,2,3,4,1\n\nc,1,2,3,4,-7\n"), Options{},
		"3 errors", "r.csv:2: width", `r.csv:3: column "x"`, "r.csv:5: loss_db")
	wantError(t, write(t, "a.csv", "name,x,y,power,state\na,1,2,100,\na,3,4,5,\n,5,6,5,\nd,1,1,5,maybe\n"), Options{},
		"a.csv:2: max_power_dbm", "a.csv:3: column \"name\": the AP on line 2", "a.csv:4: column \"name\": is empty", "a.csv:5: state")
	wantError(t, write(t, "r.csv", "x,y,width,length\n1,2,3,4\n"), Options{}, `no column is headed "depth"; name the column of the size along x "width"`)
	wantError(t, write(t, "r.csv", "x,y,width,depth\n1,2,30000,40000\n"), Options{}, "not millimetres")
}

func TestAPListKeepsWhatItDoesNotSay(t *testing.T) {
	l, _ := mustImport(t, write(t, "aps.csv", "AP,x,y,Max power (dBm)\na,1,2,17.5\nb,3,4,\nc,5,6,\n"), nil, Options{Height: 5})
	wantEqual(t, l.APs[0].Radio, layout.Radio{Height: 5, GainDB: 3, MinPowerDBm: 5.5, MaxPowerDBm: 17.5, PowerStepDB: 1, State: layout.StateAuto})

	l.APs[1].State = layout.StateOn
	l.APs = append(l.APs, layout.AP{Name: "typed", X: 9, Radio: l.APDefaults}, layout.AP{Name: "unlisted", X: 8, Radio: l.APDefaults})
	l, _ = mustImport(t, write(t, "aps.csv", "name,x,y\ntyped,7,7\nnew,2,2\nb,3.5,4\n"), l, Options{})
	pinned := l.APDefaults
	pinned.State = layout.StateOn
	wantEqual(t, l.APs, []layout.AP{
		{Name: "b", X: 3.5, Y: 4, Radio: pinned, Source: "aps"},
		{Name: "typed", X: 7, Y: 7, Radio: l.APDefaults},
		{Name: "unlisted", X: 8, Radio: l.APDefaults},
		{Name: "new", X: 2, Y: 2, Radio: l.APDefaults, Source: "aps"},
	})
}

func TestAPListSaysThatPowerBecomesTheLimit(t *testing.T) {
	l, notes := mustImport(t, write(t, "aps.csv", "name,x,y,Tx power\na,1,2,4\n"), nil, Options{})
	wantEqual(t, l.APs[0].MaxPowerDBm, 4)
	wantText(t, notes, `"Tx power" as max_power_dbm`)
}

func TestSourcesDoNotDisturbEachOther(t *testing.T) {
	const header = "name,x,y,width,depth\n"
	l, _ := mustImport(t, write(t, "north.csv", header+"a,0,0,1,1\nb,2,0,1,1\n"), nil, Options{})
	l, _ = mustImport(t, write(t, "south.csv", header+"a,0,5,1,1\n"), l, Options{})
	l, _ = mustImport(t, write(t, "north-v2.csv", header+"a,0,1,1,1\n"), l, Options{Source: "north"})
	wantEqual(t, l.Obstacles, []layout.Obstacle{
		{Name: "a", Shape: box(0, 1, 1, 1), Height: 9, LossDB: 7.37, Source: "north"},
		{Name: "a", Shape: box(0, 5, 1, 1), Height: 9, LossDB: 7.37, Source: "south"},
	})
}

func TestRectangleReadsTheSameUnderEveryHeading(t *testing.T) {
	for _, content := range []string{
		"X pos,Y pos,Width,Depth\n1.1,2,20.2,3\n",
		"x_coordinate (mm),Position Y,width,depth\n1100,2,20.2,3\n",
		"xmin,ymin,xmax,ymax\n1.1,2,21.3,5\n",
		"Min X,Max X,Min Y,Max Y (cm)\n1.1,21.3,2,500\n",
	} {
		l, _ := mustImport(t, write(t, "r.csv", content), nil, Options{})
		wantEqual(t, l.Obstacles[0].Shape, box(1.1, 2, 20.2, 3))
	}
}

func TestRacksUnderUnknownHeadingsDoNotBecomeAPs(t *testing.T) {
	wantError(t, write(t, "r.csv", "Name;X;Y;Breite;Tiefe\nRegal 1;1,5;2;20;3\n"), Options{}, "APs or obstacles", `"Breite" "Tiefe"`)
	for _, content := range []string{"ap,x,y,channel,vlan\nnorth,1,2,6,20\n", "name,x,y,channel,vlan\nH1-AP07,1,2,6,20\n"} {
		l, _ := mustImport(t, write(t, "a.csv", content), nil, Options{})
		wantEqual(t, len(l.APs), 1)
	}
}
