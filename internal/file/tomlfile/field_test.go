package tomlfile

import (
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
)

func readValue(t *testing.T, written string, target any) error {
	t.Helper()
	doc, err := Parse("f", []byte("key = "+written), nil)
	if err != nil {
		t.Fatal(err)
	}
	doc.Root.Read(Field{Key: "key", Value: target})
	return doc.Err()
}

func TestValuesReachTheirType(t *testing.T) {
	for written, want := range map[string]any{
		"3": 3.0, "\u00a02.5\u00a0": 2.5, "2.0": 2, "1e3": int64(1000), "true": true, `'a\b'`: `a\b`,
		`"1m30s"`: 90 * time.Second, `["a", 'b']`: []string{"a", "b"}, `'^a+$'`: *regexp.MustCompile("^a+$"),
	} {
		got := reflect.New(reflect.TypeOf(want))
		if err := readValue(t, written, got.Interface()); err != nil || !reflect.DeepEqual(got.Elem().Interface(), want) {
			t.Errorf("%s: got %v, %v", written, got.Elem(), err)
		}
	}
}

func TestAWrongValueComesWithItsFix(t *testing.T) {
	number, text := new(float64), new(string)
	for _, c := range []struct {
		written string
		target  any
		want    string
	}{
		{"", number, "the value is missing"},
		{"1,500", number, "write 1.500 or 1500, whichever is meant"},
		{"0,500", number, "write 0.500, with a point"},
		{"95%", number, "write 0.95"},
		{"2500 mm", number, "write 2.5"},
		{"-68 dBm", number, "write -68"},
		{"12 ft", number, "must be a plain number"},
		{"−68", number, "type a plain minus"},
		{".5", number, "write 0.5"},
		{"007", number, "write 7"},
		{"3;", number, "write 3"},
		{"1e999", number, "must be a plain number"},
		{"1e30", new(int), "must be a whole number"},
		{"{a = 1}", number, "takes a plain value"},
		{"dock", text, `write "dock"`},
		{"12", text, "must be text in quotes"},
		{`"dock`, text, `the closing " is missing`},
		{`"dock”`, text, "has curly quotes"},
		{"„dock“", text, "has curly quotes"},
		{"\x1b[2J", text, "\ufffd[2J"},
		{"True", new(bool), "in lower case"},
		{"[1, 2", new([]string), "a closing ] is missing"},
		{`["a", “b”]`, new([]string), "has curly quotes"},
		{`"("`, new(regexp.Regexp), "missing closing )"},
	} {
		if err := readValue(t, c.written, c.target); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.written, err, c.want)
		}
	}
	if *number != 0 || *text != "" {
		t.Errorf("a wrong value was stored: %v, %q", *number, *text)
	}
}

func TestNamesThatLookAlikeAreAlike(t *testing.T) {
	for _, written := range []string{" Süd 1\t", "Su\u0308d 1", "Süd\u00a01\u200b"} {
		if got, err := Name(written); got != "Süd 1" {
			t.Errorf("%q: got %q, %v", written, got, err)
		}
	}
}

func TestClosest(t *testing.T) {
	known := []string{"x", "y", "width", "depth", "height", "loss_db", "loss_db_per_m", "max_power_dbm", "min_power_dbm"}
	for word, want := range map[string]string{
		"hieght": "height", "WIDTH": "width", "loss": "loss_db", "x_m": "x", "min_power": "min_power_dbm",
		"loss_db_per_mtr": "loss_db_per_m", "min-power-dbm": "min_power_dbm", "z": "", "colour": "", "": "",
	} {
		if got := Closest(word, known); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}
