package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
)

// readRacks returns each row of a table of name, x and loss as one string.
func readRacks(content []byte, sheet string) ([]string, error) {
	t, err := Parse("t", content, sheet)
	if err != nil {
		return nil, err
	}
	xField := Field{Names: []string{"x"}, Unit: Metres()}
	lossField := Field{Names: []string{"loss"}, Unit: DB()}
	if err := t.FindHeader(xField, lossField); err != nil {
		return nil, err
	}
	name, x, loss := t.Require(Field{Names: []string{"name", "id"}}), t.Column(xField), t.Column(lossField)
	var rows []string
	for _, row := range t.Rows {
		rows = append(rows, fmt.Sprintf("%s %.10g %.10g", name.Text(row), x.Number(row), loss.Number(row)))
	}
	return rows, t.Err()
}

func workbook(tb testing.TB, sheets ...[][]any) []byte {
	tb.Helper()
	book := excelize.NewFile()
	defer book.Close()
	twoDecimals, err := book.NewStyle(&excelize.Style{NumFmt: 4})
	check := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	check(err)
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, err := book.NewSheet(name)
		check(err)
		for line, cells := range rows {
			check(book.SetSheetRow(name, fmt.Sprint("A", line+1), &cells))
		}
		check(book.SetCellStyle(name, "A1", "D9", twoDecimals))
	}
	content, err := book.WriteToBuffer()
	check(err)
	return content.Bytes()
}

func sameTables(tb testing.TB) map[string]string {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().
		String("name\tx\tloss\r\nSüd\t-1.125\t7.5\r\nb\t1200\t3\r\n")
	return map[string]string{
		"plain":                        "name,x,loss_db\nSüd,-1.125,7.5\nb,1200,3\n",
		"marked, CR":                   "\ufeffname,x,loss\rSüd,-1.125,7.5\rb,1200,3",
		"Windows-1252":                 "name,x,loss\nS\xfcd,-1.125,7.5\nb,1200,3\n",
		"UTF-16 with tabs":             utf16,
		"decimal commas":               "name;x;loss\nSüd;-1,125;7,5\nb;1200;3\n",
		"quoted commas":                "name, x, loss\n\"Süd\", \"-1,125\", \"7,5\"\nb, 1200, 3\n",
		"thousands points":             "name;x;loss\nSüd;-1,125;7,5\nb;1.200,0;3\n",
		"thousands spaces":             "name;x;loss\nSüd;-1,125;7,5\nb;1\u00a0200;3\n",
		"thousands commas":             "name,x,loss\nSüd,-1.125,7.5\nb,\"1,200.0\",3\n",
		"sep line":                     "sep=|\nname|x|loss\nSüd|-1.125|7.5\nb|1200|3\n",
		"title and gaps":               "Racks, hall 2;;\nBy A, B, C\n\nname;x;loss;\n;;\nSüd;-1,125;7,5;\n  \nb;1200;3;\n;;;\n",
		"case and order":               " Loss [dB] ,ID,Colour,X\n7.5,Süd,red,-1.125\n3,b,,1.2e3\n",
		"unit in heading":              "name,X (mm),loss\nSüd,-1125,7.5\nb,1200000,3\n",
		"pixels and metres":            "name,x,x_m,loss\nSüd,7,-1.125,7.5\nb,9,1200,3\n",
		"workbook with commas in text": string(workbook(tb, [][]any{{"name", "x", "loss"}, {"Süd", -1.125, "7,5"}, {"b", 1200, 3}})),
		"units row":                    "name,x,loss_db\n,cm,dB\nSüd,-112.5,7.5\nb,120000,3\n",
		"units in cells":               "name,x,loss\nSüd,-1125 mm,7.5dB\nb,1200 m,+3\n",
		"typographic":                  "name,x,loss\nSu\u0308d,−1.125,７.５\nb,1200,3\n",
		"joined files":                 "name,x,loss\nSüd,-1.125,7.5\nname,x,loss\nb,1200,3\n",
		"totals":                       "name,x,loss\n-,-,-\nSüd,-1.125,7.5\nb,1200,3\nTotal:,1198.875,10.5\n",
		"code fence":                   "```csv\nname,x,loss\nSüd,-1.125,7.5\nb,1200,3\n```\n",
		"inch sign":                    "name,x,loss,note\nSüd,-1.125,7.5,19\" rack\nb,1200,3\n",
		"workbook": string(workbook(tb, [][]any{{"Cover sheet"}},
			[][]any{{"Racks"}, {}, {nil, "name", "x", "loss"}, {nil, "Süd", -1.125, 7.5}, {nil, "b", 1200, "3"}})),
	}
}

func TestReadsTheSameHoweverSaved(t *testing.T) {
	want := []string{"Süd -1.125 7.5", "b 1200 3"}
	for name, content := range sameTables(t) {
		if got, err := readRacks([]byte(content), ""); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestMistakes(t *testing.T) {
	for content, want := range map[string]string{
		"name;x;loss\na;1.234;3\n":                              `t:2: column "x": "1.234" is ambiguous, as "." may be a decimal mark or separate thousands; write 1.2340 or 1234`,
		"name;x;loss\na;1,234;3\n":                              `"1,234" is ambiguous`,
		"name;x;loss\na;1.234;3,5\n":                            `"1.234" is ambiguous`,
		"name,x,loss\na,\"1,234\",3.5\n":                        `"1,234" is ambiguous`,
		"name,x,loss\na,3,5,7\n":                                "t:2: 4 cells under 3 headings",
		"name,x,loss\na,1,3\n\"b,2,3\nc,3,3\n":                  `t:3: a cell starts with "`,
		"name,x,loss\n9\",1,3\nb,2,\"3\nc,3,3\n":                `t:3: a cell starts with "`,
		"name,x (yd),loss\na,1,3\n":                             `t:1: column "x (yd)" is in a unit that is not known here`,
		"name,x,loss\na,1 dB,3\n":                               `ends in "dB", which is not a unit of this column`,
		"name,x,loss\na,5-,3\n":                                 `ends in "-"`,
		"name,x_ft,X (m),loss\na,1,2,3\n":                       `columns 2 ("x_ft") and 3 ("X (m)") both mean "x"`,
		"%PDF-1.7\n":                                            "this is a PDF document, not a table",
		"\x89PNG\r\n\x1a\n":                                     "a PNG picture",
		"\xff\xd8\xff\xe0":                                      "a JPEG picture",
		"999\nmade by CAD\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n": "a DXF drawing",
		"<?xml version='1.0'?>\n<svg/>":                         "an SVG drawing",
		"Title\nname,x,los\na,1,3\n":                            `t:2: no column is headed "loss"`,
		"x,loss\n1,3\n":                                         `t:1: no column is headed "name"`,
		"name,x,loss\n":                                         "no rows below the header",
		"name,x,loss\na,1e999,3\n":                              "too large",
		" \n,,\n":                                               "the table is empty",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                      "save it as .xlsx",
		"PK\x03\x04cut off":                                     "damaged",
		"sep=,\nname,x,loss\n\na,NaN,3\nb,1\nc,#REF!,0x10\n": "4 errors:\n" +
			"t:4: column \"x\": \"NaN\" is not a number\nt:5: column \"loss\": is empty; it needs a number\nt:6: column \"x\"",
		"name,x,loss\n" + strings.Repeat("a,b,3\n", 130): "and 30 more",
	} {
		if _, err := readRacks([]byte(content), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestChoosesASheet(t *testing.T) {
	header := []any{"name", "x", "loss"}
	content := workbook(t, [][]any{header, {"a", 1, 2}}, [][]any{header, {"b", 3, 4}})
	if got, err := readRacks(content, "sheet2"); err != nil || got[0] != "b 3 4" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := readRacks(content, "racks"); err == nil || !strings.Contains(err.Error(), `has ["Sheet1" "Sheet2"]`) {
		t.Errorf("got %v", err)
	}
	if table, err := Parse("t", content, ""); err != nil || len(table.Notes) != 1 {
		t.Errorf("no note on the sheet that was left out: %v", err)
	}
}

func TestKeyKeepsNumbersApart(t *testing.T) {
	if Key("ap-1-1") == Key("ap-11") || Key("Loss dB/m") != Key("loss_db_per_m") {
		t.Errorf("got %q, %q and %q", Key("ap-1-1"), Key("ap-11"), Key("Loss dB/m"))
	}
}

func TestRefusesOversizeInputInLittleMemory(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 5 << 30}); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	for want, content := range map[string][]byte{
		"too large when unpacked": bomb.Bytes(),
		"more than 1048576 rows":  bytes.Repeat([]byte(",,,,,,,\n"), maxCells/8+1),
		"limit of 32 MiB":         make([]byte, maxBytes+1),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Parse("t", content, "")
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; err == nil || !strings.Contains(err.Error(), want) || taken > 24<<20 {
			t.Errorf("got %v after %d bytes, want %s", err, taken, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range sameTables(f) {
		f.Add([]byte(content))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := readRacks(content, ""); err != nil && !strings.Contains(err.Error(), "t:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func FuzzNumber(f *testing.F) {
	f.Add(1234.5)
	f.Add(-1.125)
	f.Fuzz(func(t *testing.T, want float64) {
		if math.IsNaN(want) || math.IsInf(want, 0) {
			t.Skip()
		}
		for mark, s := range map[string]notation{".": {point: true}, ",": {comma: true}} {
			cell := strings.ReplaceAll(fmt.Sprint(want), ".", mark)
			if got, err := s.value(splitNumeral(cell)); err != nil || got != want {
				t.Errorf("%q: got %v, %v", cell, got, err)
			}
		}
	})
}

// FuzzWorkbookPart changes the XML inside a sound archive, which the checksums
// keep FuzzParse from reaching.
func FuzzWorkbookPart(f *testing.F) {
	content := workbook(f, [][]any{{"name", "x", "loss"}, {"a", 1.5, 2}})
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		f.Fatal(err)
	}
	for _, name := range []string{"xl/worksheets/sheet1.xml", "xl/sharedStrings.xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"} {
		part, err := fs.ReadFile(archive, name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(name, part)
	}
	f.Add("xl/worksheets/sheet1.xml", []byte(`<worksheet><sheetData><row r="-1"><c r="A1" t="s"><v>-1</v></c></row></sheetData></worksheet>`))
	f.Fuzz(func(t *testing.T, name string, part []byte) {
		if _, err := readRacks(withPart(t, content, name, string(part)), ""); err != nil && !strings.Contains(err.Error(), "t:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
