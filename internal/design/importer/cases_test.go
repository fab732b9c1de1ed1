package importer

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

// Each of these files was once misread in silence, or refused.
func sample(name string) string { return testfloor.Path("cases", name) }

func TestTablesOfAPsAsPeopleKeepThem(t *testing.T) {
	for name, want := range map[string]string{
		"enabled.csv":      "ap-1 5 5 4 17 auto, ap-2 25 5 4 17 off, ap-3 45 5 4 17 auto",
		"ekahau-heads.csv": "ap-1 5 5 8 14 auto, ap-2 25 5 8 14 auto",
		"mist.csv":         "ap-1 10 17 6 17 auto, ap-2 40 17 6 17 auto",
		"mw.csv":           "ap-1 5 5 4 14 auto",
		"merged-aps.xlsx":  "ap-1 5 8.5 8 17 auto, ap-2 25 8.5 8 17 auto, ap-3 45 8.5 8 17 auto",
	} {
		l, _ := mustImport(t, sample("tables/"+name), nil, Options{})
		var got []string
		for _, ap := range l.APs {
			got = append(got, fmt.Sprintln(ap.Name, ap.X, ap.Y, ap.Height, ap.MaxPowerDBm, ap.State))
		}
		wantEqual(t, strings.ReplaceAll(strings.Join(got, ", "), "\n", ""), want)
	}
	wantError(t, sample("tables/formula-aps.xlsx"), Options{}, "cell D3 is a formula", "cell E4")
	wantError(t, sample("tables/date-ap.xlsx"), Options{}, "cell C3 is the date 2026-05-08")
	_, notes := mustImport(t, sample("tables/filtered.xlsx"), nil, Options{})
	wantText(t, notes, "hidden or filtered out in the workbook (line 3)")
}

func TestAListWithoutPositionsWaitsToBePlaced(t *testing.T) {
	result, err := Import(sample("tables/no-position.csv"), nil, Options{})
	if err != nil {
		t.Fatal(err)
	}
	l := result.Layout
	wantText(t, result.Summary, "a list of 10 APs without positions")
	wantEqual(t, []int{len(l.APs), len(l.Unplaced)}, []int{0, 10})

	// A position comes from any list, and none takes it away again.
	l, _ = mustImport(t, write(t, "spots.csv", "ap,x,y\n3,5,5\n4,,\n"), l, Options{})
	l, _ = mustImport(t, sample("tables/no-position.csv"), l, Options{})
	wantEqual(t, []any{len(l.Unplaced), l.APs[0].Name, l.APs[0].X, l.APs[0].Height}, []any{9, "3", 5.0, 6.0})
	wantError(t, write(t, "a.csv", "ap,x,y\n3,5,\n"), Options{}, `column "y": is empty`)
}

func TestFloorsAreNeverMixed(t *testing.T) {
	wantError(t, sample("tables/two-floors.csv"), Options{}, `"1" (2 rows), "2" (2 rows)`, "--floor")
	wantError(t, sample("tables/two-floors.csv"), Options{Floor: "3"}, "--floor")
	for floor, want := range map[string]string{"2": "ap-3, ap-4", "all": "ap-1, ap-2, ap-3, ap-4"} {
		l, _ := mustImport(t, sample("tables/two-floors.csv"), nil, Options{Floor: floor})
		wantEqual(t, radiosOf(l), want)
	}
	racks := write(t, "r.csv", "Building,Etage,x,y,width,depth\nA,-1,0,0,1,1\n,,2,0,1,1\nA,1,4,0,1,1\nB,1.0,6,0,1,1\n")
	wantError(t, racks, Options{Floor: "1"}, `"A/-1" (2 rows), "A/1" (1 row), "B/1.0" (1 row)`)
	l, notes := mustImport(t, racks, nil, Options{Floor: "-1"})
	wantEqual(t, len(l.Obstacles), 2)
	wantText(t, notes, "where the floor is empty, used that of the row above (line 3)")
}

func TestWhatATableCallsGoneIsLeftOut(t *testing.T) {
	l, notes := mustImport(t, write(t, "a.csv", "ap,x,y,status\na,1,1,Online\nb,2,2,Decommissioned\nc,3,3,Disabled\nd,4,4,planned\n"), nil, Options{})
	wantEqual(t, []any{radiosOf(l), l.APs[1].State, l.APs[2].State}, []any{"a, c, d", layout.StateOff, layout.StateAuto})
	wantText(t, notes, "marked as deleted (line 3)", `such as "planned" (line 5)`)

	l.APs[0].State = layout.StateOn
	l, _ = mustImport(t, write(t, "a.csv", "ap,enabled\na,yes\nc,yes\n"), l, Options{})
	wantEqual(t, []layout.State{l.APs[0].State, l.APs[1].State}, []layout.State{layout.StateOn, layout.StateAuto})

	l, _ = mustImport(t, write(t, "r.csv", "x,y,width,depth,deleted,active\n0,0,1,1,x,\n2,0,1,1,,no\n4,0,1,1,,yes\n"), nil, Options{})
	wantEqual(t, []any{len(l.Obstacles), l.Obstacles[0].X}, []any{1, 4.0})
}

func TestAMirroredTableIsRefusedOrTurned(t *testing.T) {
	const header = "name,x,y,width,depth,rotation\n"
	l, _ := mustImport(t, write(t, "r.csv", header+"a,2,1,10,2,0\nb,2,5,10,2,0\nc,20,2,6,2,90\n"), nil, Options{Width: 40, Depth: 30})
	for mirror, rows := range map[columns.Mirror]string{
		"y":  "a,2,27,10,2,0\nb,2,23,10,2,0\nc,18,28,6,2,-90\n",
		"x":  "a,28,1,10,2,0\nb,28,5,10,2,0\nc,20,8,6,2,-90\n",
		"xy": "a,28,27,10,2,0\nb,28,23,10,2,0\nc,22,22,6,2,90\n",
	} {
		path := write(t, "r.csv", header+rows)
		turned, _ := mustImport(t, path, l, Options{Mirror: mirror})
		wantEqual(t, layout.Compare(l, turned).String(), "no change")
	}
	for name, content := range map[string]string{
		"r.csv":   header + "a,2,27,10,2,0\nb,2,23,10,2,0\nc,18,28,6,2,-90\n",
		"aps.csv": "ap,x,y\na,3,2\nb,9,2\nc,5,6\n", // inside the racks
	} {
		path := write(t, name, content)
		if _, err := Import(path, l, Options{}); err == nil || !strings.Contains(err.Error(), "add --mirror y") {
			t.Errorf("%s: got %v", name, err)
		}
		mustImport(t, path, l, Options{Mirror: columns.MirrorNone})
	}
}

func TestEkahauSamples(t *testing.T) {
	l, _ := mustImport(t, sample("ekahau/deleted-ap.esx"), nil, Options{})
	wantEqual(t, radiosOf(l), "ap-1 2.4/1, ap-2 2.4/1")
	l, _ = mustImport(t, sample("ekahau/second-ap.esx"), nil, Options{})
	wantEqual(t, []any{l.Client.ThresholdDBm, l.Coverage.Redundancy, l.Propagation.PL0DB}, []any{-65.0, 2, 46.93})
}

func TestARackAgainstAWallIsNoWall(t *testing.T) {
	l, _ := mustImport(t, sample("ros/wall-rack.yaml"), nil, Options{Height: 2})
	l, _ = mustImport(t, sample("ros/wall-ap.csv"), l, Options{})
	wantEqual(t, []any{len(blocksOf(l)), blocksOf(l)[0].Height, blocksOf(l)[0].Width, len(l.Obstacles)}, []any{2, 2.0, 12.0, 6})
	wantEqual(t, testfloor.Tables(t, l).Coverage(l.FullPower()).Ratio(), 1.0)

	// One in a corner has only two sides to be seen.
	m := newHall()
	m.fill(box(16, 8, 10, 2), 0)
	l, _ = mustImport(t, m.save(t), nil, Options{})
	wantEqual(t, []any{len(blocksOf(l)), len(l.Obstacles), counts(l, 20, 9)}, []any{1, 7, false})
}

func TestAYawThatIsNoNumberIsZero(t *testing.T) {
	want, _ := mustImport(t, sample("ros/ref.yaml"), nil, Options{})
	got, notes := mustImport(t, sample("ros/nan-yaw.yaml"), nil, Options{Source: "ref"})
	wantEqual(t, layout.Compare(want, got).String(), "no change")
	wantText(t, notes, `assumed a yaw of 0 instead of "-nan"`)
}

func TestAFloorsPictureBecomesTheBackground(t *testing.T) {
	project := writeProject(t, madeUpProject())
	for path, want := range map[string]layout.Background{
		newHall().save(t):       {X: -10, Y: 5, Width: 40},
		withPicture(t, project): {Width: 40},
	} {
		options := Options{HasFolder: true}
		draft.SetIf(!strings.HasSuffix(path, ".yaml"), &options.Floor, "1")
		result, err := Import(path, nil, options)
		dir := t.TempDir()
		if err := errors.Join(err, result.StorePicture(filepath.Join(dir, "layout.toml"))); err != nil {
			t.Fatal(err)
		}
		got := result.Layout.Background
		want.File, want.Opacity = got.File, layout.DefaultOpacity
		wantEqual(t, got, want)
		if stored, err := os.ReadFile(filepath.Join(dir, got.File)); err != nil || !bytes.HasPrefix(stored, []byte("\x89PNG")) {
			t.Errorf("%s: the picture was not stored: %v", path, err)
		}

		result.Layout.Background.File = "own.png"
		l, _ := mustImport(t, path, result.Layout, options)
		wantEqual(t, l.Background.File, "own.png")
		options.HasFolder = false
		l, notes := mustImport(t, path, nil, options)
		wantEqual(t, l.Background.File, "")
		wantText(t, notes, "use --output")
	}
}

// withPicture returns a project with a picture for its first floor.
func withPicture(t *testing.T, path string) string {
	t.Helper()
	project, err := zip.OpenReader(path)
	if err != nil {
		t.Fatal(err)
	}
	defer project.Close()
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	err = archive.AddFS(project)
	file, errCreate := archive.Create("image-i")
	if err := errors.Join(err, errCreate, png.Encode(file, newHall().Gray), archive.Close()); err != nil {
		t.Fatal(err)
	}
	return write(t, "site.esx", content.String())
}
