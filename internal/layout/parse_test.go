package layout

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/file/tomlfile/tomltest"
	"tpcd/internal/layout/geometry"
)

// site is the least that a layout has.
const site = `[area]
width = 100
depth = 24
grid = 1
[propagation]
pl0_db = 39.87
exponent = 1.78
shadowing_margin_db = 7
fading_margin_db = 5
interference_margin_db = 0
[client]
height = 1.4
gain_db = 2.15
threshold_dbm = -68
[coverage]
target = 1
redundancy = 1
[ap_defaults]
height = 2
gain_db = 3
min_power_dbm = -5
max_power_dbm = 7
power_step_db = 1
`

const hall = site + "[[ap]]\nname = \"ap-1\"\nx = 14\ny = 5\n"

func mustParse(t testing.TB, text string) *Layout {
	t.Helper()
	l, err := Parse("layout.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

// complete adds the sections of hall that an example does not have.
func complete(example string) string {
	for _, section := range regexp.MustCompile(`(\[+(\w+)\]+)\n[^\[]*`).FindAllStringSubmatch(hall, -1) {
		if !strings.Contains(example, "["+section[2]+"]") && !strings.HasPrefix(example, section[2]+" =") {
			example += section[0]
		}
	}
	return example
}

func TestEachRuleNamesItsLineAndCause(t *testing.T) {
	tomltest.Examples(t, "testdata/bad", func(t *testing.T, text string) []tomlfile.Problem {
		_, err := Parse("layout.toml", []byte(complete(text)))
		return tomltest.Mistakes(t, err)
	})
}

func TestEachWarningNamesItsLineAndCause(t *testing.T) {
	tomltest.Examples(t, "testdata/doubtful", func(t *testing.T, text string) []tomlfile.Problem {
		return mustParse(t, complete(text)).Warnings()
	})
}

func TestAllMistakesComeAtOnce(t *testing.T) {
	text := strings.NewReplacer("target = 1", "target = 95", "x = 14", "x = 3,5", "height = 2", "heigth = 2", "[area]", "name = “Süd”\n[area]").Replace(hall)
	_, err := Parse("layout.toml", []byte(text))
	const want = `4 errors:
layout.toml:1: name = “Süd”: has curly quotes; type straight ones (")
layout.toml:17: [coverage]: target = 95: must be a share above 0 and at most 1; for 95% write 0.95
layout.toml:20: [ap_defaults]: unknown key "heigth" (did you mean "height"?)
layout.toml:27: ap "ap-1": x = 3,5: has a decimal comma; write 3.5, with a point`
	if err == nil || err.Error() != want {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func TestAWrongFileGetsOneMessage(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                            "f: the file is empty",
		"PK\x03\x04\x14\x00\x00\x00":     "f: this is not a text file",
		`layout = "layout.toml"`:         "f:1: this looks like the daemon's configuration",
		strings.SplitN(hall, "\n", 5)[4]: "f: the section [area] is missing",
	} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestEveryExtensionIsRead(t *testing.T) {
	l, err := Load("../../testdata/layouts/assembly.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range [][2]any{
		{l.Area, Area{X: -10, Y: 5, Width: 140, Depth: 70, Grid: 0.5}},
		{l.Propagation, Propagation{PL0DB: 39.87, Exponent: 1.78, ShadowingMarginDB: 7, FadingMarginDB: 5}},
		{l.Client, Client{Height: 1.4, GainDB: 2.15, ThresholdDBm: -68}},
		{l.Coverage, Coverage{Target: 0.98, Redundancy: 1}},
		{l.APs[3], AP{Name: "line-2", X: 51.1, Y: 28.7, Radio: Radio{
			Height: 4.5, GainDB: 6, AttenuationDB: 10, MinPowerDBm: 5, MaxPowerDBm: 14, PowerStepDB: 1, State: StateAuto}}},
		{[]State{l.APs[0].State, l.APs[11].State}, []State{StateOn, StateOff}},
		{l.Obstacles[1].Shape, Shape{X: 42.7, Y: 45.1, Width: 20, Depth: 3, RotationDeg: 27}},
		{l.Obstacles[2].Polygon[3], geometry.Point{X: 97.1, Y: 27.9}},
		{[]float64{l.Obstacles[3].Base, l.Obstacles[3].Height, l.Obstacles[3].LossDB}, []float64{3.1, 3.4, 12}},
		{[]any{l.Obstacles[4].Walkable, l.Obstacles[4].LossDBPerM}, []any{true, 0.45}},
		{[]any{l.Zones[0].Critical, l.Zones[0].Redundancy, l.Zones[1].ThresholdDBm, l.Zones[2].Ignore}, []any{true, 2, -60.0, true}},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
}

func TestSoundLayoutsHaveNoWarnings(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/layouts/*.toml")
	// Its panels hang beyond the edge of the floor.
	paths = slices.DeleteFunc(paths, func(path string) bool { return strings.Contains(path, "highbay") })
	texts := []string{
		// An AP on a rack's face, one above it, and one below a deck.
		hall + "[[obstacle]]\nx = 14\ny = 0\nwidth = 5\ndepth = 9\nheight = 5\nloss_db = 7",
		hall + "[[obstacle]]\nx = 10\ny = 0\nwidth = 5\ndepth = 9\nheight = 2\nloss_db = 7",
		hall + "[[obstacle]]\nx = 10\ny = -1\nwidth = 5\ndepth = 9\nbase = 3\nheight = 4\nloss_db = 7",
	}
	for _, path := range append(paths, "../../deploy/layout.toml") {
		texts = append(texts, tomltest.Read(t, path))
	}
	for _, text := range texts {
		if warnings := mustParse(t, text).Warnings(); warnings != nil {
			t.Error(warnings)
		}
	}
}

func TestALayoutWithoutUsableAPsParsesWithAWarning(t *testing.T) {
	for text, want := range map[string]string{site: "there are no APs", hall + `state = "OFF"`: `every AP has state = "off"`} {
		if got := mustParse(t, text).Warnings(); len(got) != 1 || !strings.Contains(got[0].Message, want) {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestLimitsAreExact(t *testing.T) {
	grid := func(width string) string { return strings.NewReplacer("100", width, "24", "999").Replace(site) }
	if a := mustParse(t, grid("9999")).Area; a.Columns()*a.Rows() != MaxPoints {
		t.Errorf("%d points", a.Columns()*a.Rows())
	}
	aps := []byte(site)
	for i := range MaxAPs {
		aps = fmt.Appendf(aps, "[[ap]]\nname = '%d'\nx = 1\ny = 1\n", i)
	}
	if n := len(mustParse(t, string(aps)).Warnings()); n != maxWarnings+1 {
		t.Errorf("%d warnings", n)
	}
	for text, want := range map[string]string{
		grid("10000"):            "10 million points",
		string(aps) + "[[ap]]\n": "limit of 5000 [[ap]]",
		site + strings.Repeat("[[obstacle]]\n", MaxObstacles+1):                       "limit of 50000 [[obstacle]]",
		site + "[[zone]]\npolygon = [" + strings.Repeat("[0,0],", MaxCorners+1) + "]": "limit of 5000 corners",
	} {
		if _, err := Parse("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestManualAndExampleHaveEveryKey(t *testing.T) {
	page, example := tomltest.Read(t, "../../docs/layout.md"), tomltest.Uncomment(tomltest.Read(t, "../../deploy/layout.toml"))
	mustParse(t, example)
	shape := new(Shape).shapeFields(new(string))
	tables := map[string][]field{
		"`[[antenna]]`":  new(Antenna{FrontToBackDB: DefaultFrontToBackDB}).fields(),
		"Shapes":         shape[1:],
		"`[[obstacle]]`": slices.Delete(new(Obstacle).fields(), 1, len(shape)),
		"`[[zone]]`":     slices.Delete(new(Zone).fields(), 1, len(shape)),
		"`[[ap]]`": slices.DeleteFunc(new(AP).fields(), func(f field) bool {
			return slices.Contains(tomlfile.Keys(new(Radio).radioFields()), f.Key)
		}),
	}
	tables["`[background]`"] = new(Background).fields()
	for _, s := range emptyLayout().sections() {
		tables["`["+s.key+"]`"] = s.fields
	}
	for heading, fields := range tables {
		tomltest.CheckDocumented(t, page, heading, fields)
		for _, key := range tomlfile.Keys(fields) {
			// Only import writes a source.
			if key != "source" && !regexp.MustCompile(`(?m)^(#   )?`+key+" = ").MatchString(example) {
				t.Errorf("the example lacks %s", key)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(tomltest.Read(f, "../../testdata/layouts/assembly.toml")))
	f.Add([]byte(tomltest.Read(f, "../../testdata/layouts/highbay.toml")))
	f.Add([]byte("zone = [{polygon = [[0,0],[4,0],[0,3]], name = 'a'}]\n" + hall))
	f.Fuzz(func(t *testing.T, data []byte) {
		l, err := Parse("f", data)
		if err != nil {
			tomltest.Mistakes(t, err)
			return
		}
		l.Warnings()
		if back, err := Parse("f", Format(l)); err != nil || !same(back, l) {
			t.Fatalf("does not parse back: %v\n%s", err, Format(l))
		}
		l.Name, l.Area.X = "edited", 3
		l.APs = l.APs[len(l.APs)/2:]
		l.Zones = append([]Zone{{Shape: Shape{Width: 1, Depth: 1}}}, l.Zones...)
		if _, err := Rewrite(data, l); err != nil {
			t.Fatal(err)
		}
	})
}

func BenchmarkParseCampus(b *testing.B) {
	data := []byte(tomltest.Read(b, "../../testdata/layouts/campus.toml"))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Parse("campus.toml", data); err != nil {
			b.Fatal(err)
		}
	}
}

func TestAFileThatIsNoLayoutIsNotQuoted(t *testing.T) {
	for _, text := range []string{"hunter2", "hunter2==", "a=hunter2", "[hunter2]", "users:\n  alice: hunter2=\n"} {
		_, err := Parse("layout.toml", []byte(text))
		if err == nil || strings.Contains(err.Error(), "hunter2") || !strings.Contains(err.Error(), "not a layout") {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
