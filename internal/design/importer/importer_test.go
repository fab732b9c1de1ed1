package importer

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// write saves pairs of name and content in a new folder, and returns the first one's path.
func write(tb testing.TB, files ...string) string {
	tb.Helper()
	dir := tb.TempDir()
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, files[i]), []byte(files[i+1]), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

// mustImport also checks that importing the file a second time changes nothing.
func mustImport(tb testing.TB, path string, into *layout.Layout, options Options) (*layout.Layout, string) {
	tb.Helper()
	result, err := Import(path, into, options)
	if err != nil {
		tb.Fatal(err)
	}
	checkRepeatable(tb, path, result.Layout, options)
	return result.Layout, strings.Join(result.Notes, "\n")
}

func checkRepeatable(tb testing.TB, path string, l *layout.Layout, options Options) {
	tb.Helper()
	file := layout.Format(l)
	saved, err := layout.Parse("layout.toml", file)
	if err != nil {
		tb.Fatal(err)
	}
	options.Width, options.Depth = 0, 0
	if len(l.AllAPs())+len(l.Obstacles)+len(l.Zones) == 0 {
		return
	}
	again, err := Import(path, saved, options)
	if err != nil {
		tb.Fatal(err)
	}
	if !bytes.Equal(layout.Format(again.Layout), file) {
		tb.Errorf("a second import changed the layout: %v", layout.Compare(saved, again.Layout))
	}
}

func wantError(t *testing.T, path string, options Options, wants ...string) {
	t.Helper()
	_, err := Import(path, nil, options)
	if err == nil {
		t.Fatalf("no error, want %q", wants)
	}
	wantText(t, err.Error(), wants...)
}

func wantText(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from:\n%s", want, text)
		}
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func box(x, y, width, depth float64) layout.Shape {
	return layout.Shape{X: x, Y: y, Width: width, Depth: depth}
}

// lossBetween is what the obstacles take from a link at the client's height.
func lossBetween(l *layout.Layout, x1, y1, x2, y2 float64) float64 {
	l = l.OnBand(append(l.Bands(), "")[0])
	from := layout.AP{X: x1, Y: y1, Radio: layout.Radio{Height: l.Client.Height}}
	return draft.Round(radio.NewModel(l).Link(from, geometry.Point{X: x2, Y: y2}).ObstacleLossDB)
}

// counts reports whether the grid point nearest to a position is to be covered.
func counts(l *layout.Layout, x, y float64) bool {
	grid := gridOf(l)
	cell, onFloor := grid.Nearest(geometry.Point{X: x, Y: y})
	return onFloor && !grid.Rule(cell).Dropped
}

func TestNamesWhatItCannotImport(t *testing.T) {
	wantError(t, write(t, "map.pgm", "P5 1 1 255 x"), Options{}, "import the map's .yaml file")
	wantError(t, write(t, "site.esx", "PK\x03\x04"), Options{}, "not a complete Ekahau project")
	wantError(t, write(t, "s.csv", "ap,x,y,rssi\na,1,2,-50"), Options{}, "this is a survey")
	wantError(t, write(t, "a.csv", "name,x,y\na,1,2"), Options{Floor: "2"}, `--floor has no meaning for a table without a column "floor"`)
	wantError(t, write(t, "a.csv", "name,x,y\na,1,2"), Options{MinSize: 2}, "--min-size has no meaning for a table of APs")
	wantError(t, write(t, "hall.pdf", "%PDF-1.4"), Options{}, "a PDF document", "background in tpcd edit")
	wantError(t, write(t, "hall.png", "\x89PNG\r\n\x1a\n"), Options{}, "a PNG picture", "background in tpcd edit", ".yaml")
	wantError(t, write(t, "hall.dxf", "  0\nSECTION\n  2\nHEADER\n"), Options{}, "a DXF drawing", "background in tpcd edit")
	wantError(t, write(t, "a.csv", "name,x,why\na,1,2\nb,3,4"), Options{}, `no column is headed "y"`)
}

func FuzzImportTable(f *testing.F) {
	f.Add("name,x,y,width,depth,height,loss_db\na,1,2,3,4,5,6\n,1,2,3,4,,\n", false)
	f.Add("polygon;base;walkable\n[[0,0],[4,0],[0,3]];1;yes\n", false)
	f.Add("ap,x,y,power,power step,state\na,1,2,17,3,on\n", false)
	f.Add("name;ip;band;channel;radio;enabled;floor;tilt\na;192.0.2.1;2.4/5;36+;;yes;1;-5\nb;192.0.2.2;5;40;2;no;;\n", false)
	f.Add("ap,x,y,channel 2.4,channel 5,h beamwidth,v beamwidth\na,1,2,6,36/80,60,30\n", false)
	f.Add("1,1,1\n1,0,2\n3,3,0\n", true)
	f.Fuzz(func(t *testing.T, content string, grid bool) {
		var options Options
		if grid {
			options = gridOptions(t, 1, "1=wall,2=storage,3=ignore,*=free")
		}
		path := write(t, "t.csv", content)
		if result, err := Import(path, nil, options); err == nil {
			checkRepeatable(t, path, result.Layout, options)
		}
	})
}
