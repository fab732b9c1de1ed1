package msi

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

const panel = "NAME Panel 60\nFREQUENCY 5500\nGAIN 9 dBd\nHORIZONTAL 4\n0 0\n90 12.5\n180 25\n270 11\nVERTICAL 4\n0 0.2\n90 9\n180 25\n270 20\n"

func TestReadsTheSameHoweverSaved(t *testing.T) {
	want := Pattern{MHz: 5500, GainDBi: new(11.15), Antenna: layout.Antenna{
		Name: "Panel 60", HorizontalLossDB: layout.Cut{0, 12.5, 25, 11}, VerticalLossDB: layout.Cut{0.2, 9, 25, 20},
	}}
	for name, edit := range map[string][]string{
		"plain":          nil,
		"Windows":        {"NAME", "\ufeff\r\nNAME", "\n", "\r\n"},
		"tabs":           {" ", "\t"},
		"dBi":            {"9 dBd", "11.15dBi"},
		"commas and GHz": {"12.5", "12,5", "5500", "5,5 GHz"},
		"other lines":    {"GAIN", "TILT\nFRONT_TO_BACK -33\nCOMMENT 1 2 3\nGAIN"},
		"closed circle":  {"270 11\n", "270 11\n360 0\n"},
		"from -90":       {"270 20\n", "", "0 0.2", "-90 20\n0 0.2"},
	} {
		content := []byte(strings.NewReplacer(edit...).Replace(panel))
		if got, err := Parse("p", content); err != nil || !reflect.DeepEqual(got, want) || !Is(content) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
	if Is([]byte("name\tx\ty\ngain\t1\t2\nvertical\t3\t4\n")) {
		t.Error("a table passes for a pattern")
	}
}

func TestUnevenStepsAreInterpolated(t *testing.T) {
	p, err := Parse("p", []byte(strings.Replace(panel, "HORIZONTAL 4\n0 0\n", "HORIZONTAL 5\n0 0\n10 2\n", 1)))
	if cut := p.Antenna.HorizontalLossDB; err != nil || len(cut) != 360 || cut[5] != 1 || cut[315] != 5.5 {
		t.Errorf("got %v, %v", cut, err)
	}
}

func TestMistakes(t *testing.T) {
	for want, edit := range map[string][]string{
		"p:9: the VERTICAL cut has 3 of its 4 rows; the pattern is cut off": {"270 20\n", ""},
		"p:13: the VERTICAL cut has an angle without a loss":                {"270 20\n", "27"},
		`no line such as "VERTICAL 360"`:                                    {"VERTICAL 4\n0 0.2\n90 9\n180 25\n270 20\n", ""},
		"p:6: the HORIZONTAL cut has the negative loss -12.5":               {"12.5", "-12.5"},
		"p:6: a row of the HORIZONTAL cut must be an angle and a loss":      {"12.5", "NaN"},
		"p:3: GAIN must be a number in dBd or dBi":                          {"dBd", "W"},
		"no rows between 180° and 360°":                                     {"270 11", "170 11"},
		"a second HORIZONTAL cut":                                           {"VERTICAL", "HORIZONTAL"},
		"p:4: HORIZONTAL must be followed by the number of its rows":        {"HORIZONTAL 4", "HORIZONTAL 0"},
	} {
		if _, err := Parse("p", []byte(strings.NewReplacer(edit...).Replace(panel))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPublishedPatterns(t *testing.T) {
	// The gain, and the losses at 359° and at 2° below the horizon.
	for name, want := range map[string][3]float64{"anonymous.msi": {9.84, 0.26, 0.25}, "B800A065-18-4E.pln": {15.75, 0.3, 0.2}} {
		content, err := os.ReadFile(testfloor.Published(t, "antennas/"+name))
		if err != nil {
			t.Fatal(err)
		}
		p, err := Parse(name, content)
		if err != nil || !Is(content) {
			t.Fatal(name, err)
		}
		if got := [3]float64{*p.GainDBi, p.Antenna.HorizontalLossDB[359], p.Antenna.VerticalLossDB[2]}; got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(panel))
	f.Fuzz(func(t *testing.T, content []byte) {
		p, err := Parse("p", content)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "p:") {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		l := draft.BlankLayout()
		p.Antenna.Name = "a"
		l.Antennas = []layout.Antenna{p.Antenna}
		if mistakes := draft.MistakesOf(l); mistakes != nil {
			t.Errorf("a layout refuses the pattern: %v", mistakes)
		}
	})
}
