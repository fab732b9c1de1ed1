package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// withPart returns a workbook with another content for one of its parts.
func withPart(tb testing.TB, content []byte, name, part string) []byte {
	tb.Helper()
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		tb.Fatal(err)
	}
	var changed bytes.Buffer
	writer := zip.NewWriter(&changed)
	for _, file := range archive.File {
		if file.Name != name {
			_ = writer.Copy(file) // a buffer does not fail
		} else if w, err := writer.CreateHeader(&zip.FileHeader{Name: name}); err == nil {
			_, _ = io.WriteString(w, part)
		}
	}
	_ = writer.Close()
	return changed.Bytes()
}

// edited returns a workbook of three racks after some edits of its sheet.
func edited(t *testing.T, edit func(book *excelize.File) error) []byte {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(workbook(t, [][]any{{"name", "x", "loss"}, {"a", 1, 7}, {"b", 2, 8}, {"c", 3, 9}})))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	var content bytes.Buffer
	if err := errors.Join(edit(book), book.Write(&content)); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

const sheet1 = "Sheet1"

func styled(cell string, style excelize.Style) func(*excelize.File) error {
	return func(book *excelize.File) error {
		id, err := book.NewStyle(&style)
		return errors.Join(err, book.SetCellStyle(sheet1, cell, cell, id))
	}
}

func merged(ranges ...string) func(*excelize.File) error {
	return func(book *excelize.File) (err error) {
		for corners := range slices.Chunk(ranges, 2) {
			err = errors.Join(err, book.MergeCell(sheet1, corners[0], corners[1]))
		}
		return err
	}
}

func TestCellsReadAsTheyShow(t *testing.T) {
	for want, edit := range map[string]func(*excelize.File) error{
		"a 1 7|b 2 7|c 3 7":     merged("C2", "C4"),
		"a 1 7|b 2 2|c 3 9":     merged("B3", "C3"),
		"a 1 7|c 3 9":           merged("A2", "A3", "B2", "B3", "C2", "C3"),
		"a 1 7|b 0.002 8|c 3 9": styled("B3", excelize.Style{CustomNumFmt: new(`[Red]0.0" mm"`)}),
		"a 1 7|b 2 8|c 3 9": func(book *excelize.File) error {
			return errors.Join(book.InsertRows(sheet1, 1, 1), book.SetCellStr(sheet1, "A1", "Racks"),
				merged("A1", "D1", "C2", "D2", "C3", "D3")(book))
		},
		"a 1 7|b 0.6096 8|c 3 9":                            styled("B3", excelize.Style{CustomNumFmt: new(`0.0\ \f\t;\-0.0\ \f\t`)}),
		"a 1 7|b 2 8|c 3 9|":                                styled("B3", excelize.Style{NumFmt: 11}), // 0.00E+00
		`t:3: column "x": cell B3 is the date 1900-01-01`:   styled("B3", excelize.Style{CustomNumFmt: new("dd.mmm")}),
		`t:4: column "loss": "900 %" ends in "%"`:           styled("C4", excelize.Style{NumFmt: 9}),
		`t:3: column "loss": "800 %" ends in "%"`:           styled("C3", excelize.Style{CustomNumFmt: new("0.0%")}),
		`t:2: column "x": cell B2 is the date`:              styled("B2", excelize.Style{CustomNumFmt: new("[h]")}),
		`t:2: column "x": cell B2 is TRUE or FALSE`:         func(book *excelize.File) error { return book.SetCellBool(sheet1, "B2", true) },
		`t:2: column "name": cell A2 shows the error #REF!`: func(book *excelize.File) error { return book.SetCellStr(sheet1, "A2", "#REF!") },
		`t:3: column "x": cell B3 is the date 1904-01-03`: func(book *excelize.File) error {
			return errors.Join(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}), styled("B3", excelize.Style{NumFmt: 14})(book))
		},
		`t:4: column "loss": cell C4 is the date`: styled("C4", excelize.Style{NumFmt: 16}),
	} {
		rows, err := readRacks(edited(t, edit), "")
		if got := strings.Join(rows, "|") + "|"; err == nil && got != strings.TrimSuffix(want, "|")+"|" || err != nil && !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %s and %v, want %s", got, err, want)
		}
	}
}

func TestRowsThatLookDeletedAreNoted(t *testing.T) {
	for want, edit := range map[string]func(*excelize.File) error{
		"hidden or filtered out in the workbook (line 3)": func(book *excelize.File) error { return book.SetRowVisible(sheet1, 3, false) },
		"struck through in the workbook (line 3)":         styled("B3", excelize.Style{Font: &excelize.Font{Strike: true}}),
		"struck through in the workbook (line 2)": func(book *excelize.File) error {
			return book.SetCellRichText(sheet1, "B2", []excelize.RichTextRun{{Text: "6", Font: &excelize.Font{Strike: true}}, {Text: "8"}})
		},
		`the column "x", which is hidden`:         func(book *excelize.File) error { return book.SetColVisible(sheet1, "B:C", false) },
		"struck through in the workbook (line 4)": styled("A4", excelize.Style{Font: &excelize.Font{Strike: true}}),
	} {
		table, err := Parse("t", edited(t, edit), "")
		if err != nil || table.FindHeader(Text("name")) != nil || !table.Column(Text("name")).Present() || !table.Column(Length("x")).Present() {
			t.Fatalf("got %+v, %v", table, err)
		}
		if len(table.Rows) != 3 || len(table.Notes) != 1 || !strings.Contains(table.Notes[0], want) {
			t.Errorf("got %+v, want %s", table, want)
		}
	}
}

func TestRowWithoutHeightIsHidden(t *testing.T) {
	const sheet = `<worksheet><sheetData><row ht="0"><c><v>1</v></c></row></sheetData></worksheet>`
	table, err := Parse("t", withPart(t, workbook(t, [][]any{{"unused"}}), "xl/worksheets/sheet1.xml", sheet), "")
	if err != nil || !strings.Contains(fmt.Sprint(table.Notes), "hidden or filtered out in the workbook (line 1)") {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestUnitOfAFormatInThousandsIsNotTheValues(t *testing.T) {
	if s := styleOf(`0.0,\ "m"`); s != (style{}) {
		t.Errorf("got %+v", s)
	}
}

func TestWrongSheetNamesTheOthers(t *testing.T) {
	_, err := readRacks(workbook(t, [][]any{{"revision", "pages"}, {1, 2}}, [][]any{{"name", "x", "loss"}, {"a", 1, 7}}), "")
	if want := `this is the sheet "Sheet1", and --sheet chooses another of ["Sheet1" "Sheet2"]`; !strings.HasSuffix(fmt.Sprint(err), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSheetsAsOtherProgramsWriteThem(t *testing.T) {
	const (
		start = `<worksheet><sheetData><row><c t="str"><v>name</v></c><c t="str"><v>x</v></c><c t="str"><v>loss</v></c></row>` +
			`<row><c t="inlineStr"><is><r><t>a</t></r><r><t>_x0062_</t></r><rPh><t>c</t></rPh></is></c><c><v>12.345</v></c>`
		end = `</row></sheetData></worksheet>`
	)
	plain := workbook(t, [][]any{{"unused"}})
	unworked := edited(t, func(book *excelize.File) error {
		return book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})
	})
	for _, c := range []struct {
		book        []byte
		sheet, want string
	}{
		{plain, start + `<c><f>1-1</f><v>0</v></c>` + end, "ab 12.345 0"},
		{plain, start + `<c><f>B2</f><v></v></c>` + end, "cell C2 is a formula that was saved without its value"},
		{unworked, start + `<c><f>B2</f><v>0</v></c>` + end, "cell C2 is a formula"},
		{plain, start + `<c><v>3</v></c></row>`, "damaged or not completely saved"},
		{plain, start + `<c t="s"><v>9</v></c>` + end, "lacks the text numbered 9"},
		{plain, start + `</row></sheetData><mergeCells><mergeCell ref="A2:XFD1048576"/></mergeCells></worksheet>`, "more than 1048576 rows or"},
	} {
		rows, err := readRacks(withPart(t, c.book, "xl/worksheets/sheet1.xml", c.sheet), "")
		if got := fmt.Sprint(rows, err); !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
