package study

import (
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func TestNamesStayTextInCSV(t *testing.T) {
	for name, want := range map[string]string{
		"ap-1": `"ap-1"`, "Süd": `"Süd"`, "marker": `"marker"`, `a;=1,"b"`: `"a;=1,""b"""`,
		"=1+1": `"'=1+1"`, "+1": `"'+1"`, "-x": `"'-x"`, "@a": `"'@a"`, "\t=1": "\"'\t=1\"", "'a": `"''a"`,
		"007": `"'007"`, "1-2": `"'1-2"`, "True": `"'True"`, "MAR-01": `"'MAR-01"`,
	} {
		if got := text("ap", "", name).csv(); got != want {
			t.Errorf("%q gives %s; want %s", name, got, want)
		}
	}
}

func TestOneResultInThreeForms(t *testing.T) {
	r := Result{Study: "s", Layout: "Hall", Notes: []string{"Note."}, Rows: []Row{
		{text("name", "AP", "=a"), dBm("a_dbm", "level", -36.934), ratio("ratio", "share", 0.999999)},
		{text("name", "AP", "b"), dBm("a_dbm", "level", math.Inf(-1)), ratio("ratio", "share", math.NaN())},
	}}
	var table, csv strings.Builder
	for _, row := range r.Rows {
		table.WriteString(row.Line("|", func(c Cell) string { return c.Heading + ": " + c.Shown }))
	}
	document, err := json.Marshal(r)
	if err != nil || r.WriteCSV(&csv) != nil {
		t.Fatal("cannot write", err)
	}
	for got, want := range map[string]string{
		table.String(): "AP: =a|level: -36.93 dBm|share: 99.99%\nAP: b|level: none|share: none\n",
		csv.String():   "name,a_dbm,ratio\n\"'=a\",-36.934,0.999999\n\"b\",,\n",
		string(document): `{"study":"s","layout":"Hall","rows":[{"name":"=a","a_dbm":-36.934,"ratio":0.999999},` +
			`{"name":"b","a_dbm":null,"ratio":null}],"notes":["Note."]}`,
	} {
		if got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
