package layout

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout/geometry"
)

func drawName(t *rapid.T) string {
	return rapid.SampledFrom([]string{"", "", "a", "b", "rack-7", `say "hi" # \ there`, "Süd €", "倉庫", "[[ap]]"}).Draw(t, "name")
}

func drawLength(t *rapid.T) float64 {
	return rapid.OneOf(rapid.SampledFrom([]float64{1, 2, 2.5}), rapid.Float64Range(1e-3, 500)).Draw(t, "length")
}

func maybe[T any](t *rapid.T, value T) (zero T) {
	if rapid.Bool().Draw(t, "set") {
		return value
	}
	return zero
}

func drawRadio(t *rapid.T) Radio {
	return Radio{
		Height: drawLength(t), GainDB: maybe(t, 3.0), AttenuationDB: maybe(t, 10.0),
		MinPowerDBm: maybe(t, -6.0), MaxPowerDBm: maybe(t, 12.0), PowerStepDB: 0.1 + maybe(t, 2.9),
		State: rapid.SampledFrom([]State{StateAuto, StateOn, StateOff}).Draw(t, "state"),
	}
}

func drawShape(t *rapid.T) Shape {
	if n := rapid.IntRange(0, 8).Draw(t, "corners"); n >= 5 {
		var s Shape
		for i := range n {
			s.Polygon = append(s.Polygon, geometry.Point{X: 4}.Rotate(360*float64(i)/float64(n)))
		}
		return s
	}
	return Shape{X: maybe(t, -drawLength(t)), Y: maybe(t, 7.0), Width: drawLength(t), Depth: 3, RotationDeg: maybe(t, 27.0)}
}

// editList removes, changes, adds and shuffles items.
func editList[T any](t *rapid.T, list []T, draw func() T, rename func(*T)) []T {
	for range rapid.IntRange(0, 4).Draw(t, "edits") {
		i := rapid.IntRange(0, len(list)).Draw(t, "index")
		switch action := rapid.IntRange(0, 5).Draw(t, "action"); {
		case i == len(list) || action == 0:
			list = slices.Insert(list, i, draw())
		case action == 1:
			list = slices.Delete(list, i, i+1)
		case action == 2:
			list[i] = draw()
		case action == 3:
			rename(&list[i])
		case action == 4:
			list = slices.Insert(list, i, list[i])
		default:
			list = rapid.Permutation(list).Draw(t, "order")
		}
	}
	return list
}

func drawEdit(t *rapid.T, from *Layout) *Layout {
	l := from.Clone()
	if rapid.Bool().Draw(t, "site") {
		l.Name, l.APDefaults = drawName(t), drawRadio(t)
		l.Area.X, l.Area.Y, l.Propagation.PL0DB = maybe(t, -10.0), maybe(t, 5e6), 40+maybe(t, 0.1)
	}
	l.APs = editList(t, l.APs,
		func() AP {
			return AP{Name: drawName(t), X: drawLength(t), Radio: drawRadio(t), Source: maybe(t, "aps.csv")}
		},
		func(ap *AP) { ap.Name = drawName(t) })
	taken := map[string]bool{"": true}
	for i := range l.APs {
		for taken[l.APs[i].Name] {
			l.APs[i].Name += "x"
		}
		taken[l.APs[i].Name] = true
	}
	l.Obstacles = editList(t, l.Obstacles, func() Obstacle {
		return Obstacle{Name: drawName(t), Shape: drawShape(t), Base: maybe(t, 1e-7), Height: drawLength(t),
			LossDB: maybe(t, 7.37), LossDBPerM: maybe(t, 0.45), Walkable: maybe(t, true)}
	}, func(o *Obstacle) { o.Name = drawName(t) })
	l.Zones = editList(t, l.Zones, func() Zone {
		return Zone{Name: drawName(t), Shape: drawShape(t), Ignore: maybe(t, true), Critical: maybe(t, true),
			ThresholdDBm: maybe(t, -60.0), Redundancy: maybe(t, 2)}
	}, func(z *Zone) { z.Name = drawName(t) })
	drawRadioKeys(t, l)
	return l
}

// drawRadioKeys gives a layout antennas, channels and link limits, and maybe bands.
func drawRadioKeys(t *rapid.T, l *Layout) {
	l.Antennas = []Antenna{{Name: "panel", HorizontalBeamwidthDeg: 60, VerticalBeamwidthDeg: 30, FrontToBackDB: maybe(t, 30.0)}}
	if maybe(t, true) {
		l.Antennas[0] = Antenna{Name: "panel", HorizontalLossDB: Cut{0, 2.5}, VerticalLossDB: make(Cut, 1+maybe(t, 40))}
	}
	l.Client.HasPower, l.Coverage.MaxDistanceM = maybe(t, true), maybe(t, 40.0)
	banded := maybe(t, true)
	table := func(key string, low, high float64) ByBand {
		if !banded || maybe(t, true) {
			return nil
		}
		return ByBand{key: {Band2GHz: low, Band5GHz: high}}
	}
	l.ByBand = SectionsByBand{APDefaults: table("attenuation_db", 10, 0), Coverage: table("max_distance_m", 60, 30)}
	if l.ByBand.APDefaults != nil {
		l.APDefaults.AttenuationDB = 0
	}
	if l.ByBand.Coverage != nil {
		l.Coverage.MaxDistanceM = 0
	}
	for i := range l.APs {
		ap := &l.APs[i]
		ap.Band, ap.Antenna, ap.Channel, ap.ChannelWidthMHz = "", maybe(t, "panel"), maybe(t, 44), maybe(t, 40)
		if banded {
			if ap.Band = Band5GHz; maybe(t, true) {
				ap.Band, ap.Channel = Band2GHz, 6
			}
		}
	}
	for i := range l.Obstacles {
		if l.Obstacles[i].ByBand = table("loss_db", 7, 10.5); l.Obstacles[i].ByBand != nil {
			l.Obstacles[i].LossDB = 0
		}
	}
	for i := range l.Zones {
		if l.Zones[i].ByBand = table("critical", 0, 1); l.Zones[i].ByBand != nil {
			l.Zones[i].Critical = false
		}
	}
}

// drawFile writes a layout in a random mix of TOML's forms, and returns the
// comments that no edit may lose.
func drawFile(t *rapid.T, l *Layout) (text string, comments []string) {
	comment := func() string {
		if rapid.Bool().Draw(t, "comment") {
			return ""
		}
		comments = append(comments, fmt.Sprintf("# note %d.\n", len(comments)))
		return comments[len(comments)-1]
	}
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "style") }
	lines := func(r tomlfile.Record) []string { return rapid.Permutation(r.Lines()).Draw(t, "keys") }
	block := func(header string, r tomlfile.Record) string {
		return pick("", "\n", "\n\n") + comment() + header + pick("\n", " # h\n") + strings.Join(lines(r), pick("\n", "\n\t", " # k\n", "\n\n")) + "\n"
	}
	inline := func(r tomlfile.Record) string { return "{" + strings.Join(lines(r), pick(",", " , ", ",\n")) + "}" }

	r := l.records()
	top, rest := comment()+strings.Join(append(r.top.Lines(), ""), "\n"), []string{}
	for _, s := range r.sections {
		switch pick("header", "header", "inline", "dotted") {
		case "inline":
			top += comment() + s.key + " = " + inline(s.record) + "\n"
		case "dotted":
			top += comment() + s.key + "." + strings.Join(lines(s.record), "\n"+s.key+".") + "\n"
		default:
			rest = append(rest, block("["+s.key+"]", s.record))
		}
	}
	for _, list := range r.lists {
		if pick("header", "inline") == "header" {
			at := rapid.IntRange(0, len(rest)).Draw(t, "position")
			for i, it := range list.items {
				rest = slices.Insert(rest, at+i, block("[["+list.key+"]]", it.record))
			}
			continue
		}
		top += list.key + " = [" + pick("", "\n")
		for i, it := range list.items {
			top += comment() + inline(it.record)
			if i+1 < len(list.items) || pick("comma", "") != "" {
				top += pick(",", ", ", ",\n  ", "\n,", " # c\n,")
			}
		}
		top += pick("]\n", "\n]\n")
	}
	return strings.TrimSuffix(top+strings.Join(rest, ""), pick("", "\n")), comments
}

func same(a, b *Layout) bool { return reflect.DeepEqual(a.Clone(), b.Clone()) }

func TestFormatParsesBack(t *testing.T) {
	start := mustParse(t, hall)
	rapid.Check(t, func(t *rapid.T) {
		l := drawEdit(t, drawEdit(t, start))
		if back, err := Parse("f", Format(l)); err != nil || !same(back, l) {
			t.Fatalf("%v\n%s", err, Format(l))
		}
	})
}

func TestRewriteMakesAnyEditToAnyFile(t *testing.T) {
	start := mustParse(t, hall)
	rapid.Check(t, func(t *rapid.T) {
		before := drawEdit(t, drawEdit(t, start))
		text, comments := drawFile(t, before)
		if data, err := Rewrite([]byte(text), before); err != nil || string(data) != text {
			t.Fatalf("without an edit: %v\n%s\nbecame\n%s", err, text, data)
		}
		after := drawEdit(t, before)
		data, err := Rewrite([]byte(text), after)
		if err != nil {
			t.Fatalf("%v\n%s\nshould become\n%s", err, text, Format(after))
		}
		if back, err := Parse("f", data); err != nil || !same(back, after) {
			t.Fatalf("%v\n%s", err, data)
		}
		for _, comment := range comments {
			if strings.Count(string(data)+"\n", comment) != 1 {
				t.Fatalf("%q is not there once:\n%s\nbecame\n%s", comment, text, data)
			}
		}
		if Compare(before, after).Empty() != same(before, after) {
			t.Fatalf("Compare says: %v", Compare(before, after))
		}
	})
}

func TestRewriteTouchesOnlyWhatDiffers(t *testing.T) {
	const racks = `
# Along the north wall
[[obstacle]]
name = "rack-1"
x = 24   # surveyed
y = 20
width = 20
depth = 3
height = 9
loss_db = 7.37

# Borrowed
[[obstacle]]
name = 'rack-2'
x = 50
y = 20
width = 1_0
depth = 3
height = 9
loss_db = 7.37
`
	first, second, _ := strings.Cut(racks, "\n# Borrowed")
	second = "\n# Borrowed" + second
	swap := func(old, by string) string { return strings.Replace(racks, old, by, 1) }
	for name, c := range map[string]struct {
		edit func(l *Layout)
		want string
	}{
		"move":   {func(l *Layout) { l.Obstacles[0].X = 30.5 }, swap("24 ", "30.5 ")},
		"rotate": {func(l *Layout) { l.Obstacles[0].RotationDeg = 90 }, swap("depth = 3\n", "depth = 3\nrotation_deg = 90.0\n")},
		"rename and move": {
			func(l *Layout) { l.Obstacles[0].Name, l.Obstacles[0].X = "new", 1 }, swap("\"rack-1\"\nx = 24", "\"new\"\nx = 1.0"),
		},
		"remove":  {func(l *Layout) { l.Obstacles = l.Obstacles[1:] }, "\n# Along the north wall\n" + second},
		"reorder": {func(l *Layout) { slices.Reverse(l.Obstacles) }, second + first},
		"add": {
			func(l *Layout) { l.Zones = []Zone{{Shape: Shape{Width: 1, Depth: 2}, Ignore: true}} },
			racks + "\n[[zone]]\nx = 0.0\ny = 0.0\nwidth = 1.0\ndepth = 2.0\nignore = true\n",
		},
	} {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			original := strings.ReplaceAll(hall+racks, "\n", lineEnd)
			edited := mustParse(t, original)
			c.edit(edited)
			got, err := Rewrite([]byte(original), edited)
			if want := strings.ReplaceAll(hall+c.want, "\n", lineEnd); err != nil || string(got) != want {
				t.Errorf("%s: %v\ngot\n%s\nwant\n%s", name, err, got, want)
			}
		}
	}
}

func TestRewriteNamesTheMistakeInAnEdit(t *testing.T) {
	for want, edit := range map[string]func(*Layout){
		`ap "ap-1": x = nan: must be a finite number`: func(l *Layout) { l.APs[0].X = math.NaN() },
		`ap "ap-1": duplicate name`:                   func(l *Layout) { l.APs = append(l.APs, l.APs[0]) },
		`must not hold the control character U+000A`:  func(l *Layout) { l.APs[0].Name = "a\"\n[[ap]]" },
		`zone 1: polygon = []: needs at least three`:  func(l *Layout) { l.Zones = []Zone{{Shape: Shape{Polygon: geometry.Polygon{}}}} },
	} {
		edited := mustParse(t, hall)
		edit(edited)
		_, err := Rewrite([]byte(hall), edited)
		if !errors.As(err, new(*tomlfile.Error)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSaveWritesOnlyAValidLayoutOverAnUnchangedOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "layout.toml")
	write(t, path, hall)
	if err := Save(path, []byte(hall), []byte("[area]")); !errors.As(err, new(*tomlfile.Error)) {
		t.Errorf("a broken layout: %v", err)
	}
	if err := Save(path, []byte(hall), []byte(hall+"# mine")); err != nil {
		t.Error(err)
	}
	if err := Save(path, []byte(hall), []byte(hall+"# theirs")); !errors.Is(err, textfile.ErrChanged) {
		t.Errorf("a second save from the same original: %v", err)
	}
	if data, _ := os.ReadFile(path); string(data) != hall+"# mine" {
		t.Errorf("the file holds %s", data)
	}
}
