package sheet

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Sheets are streamed, but the other XML parts of a workbook are decoded whole,
// into many times their size.
const (
	maxUnpackedBytes = 64 << 20
	maxPartBytes     = 8 << 20
)

func (t *Table) parseWorkbook(content []byte, sheet string) error {
	if err := t.checkArchive(content); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{
		RawCellValue:      true, // the number, not how the cell shows it
		UnzipSizeLimit:    maxUnpackedBytes,
		UnzipXMLSizeLimit: maxUnpackedBytes,
	})
	if err != nil {
		return t.errDamaged(err)
	}
	defer book.Close()
	t.notation.pointByDefault = true

	sheets := book.GetSheetList()
	if sheet != "" {
		i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(name, sheet) })
		if i < 0 {
			return t.errorf("there is no sheet %q; the workbook has %q", sheet, sheets)
		}
		return t.readSheet(book, sheets[i])
	}
	for _, name := range sheets {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		if err := t.readSheet(book, name); err != nil {
			return err
		}
		if slices.ContainsFunc(t.Rows, func(row Row) bool { return row.numbers() >= 2 }) {
			if len(sheets) > 1 {
				t.Notes = append(t.Notes, fmt.Sprintf("read only the sheet %q, of %q", name, sheets))
			}
			return nil
		}
	}
	return nil
}

// checkArchive goes by the sizes that the archive declares: archive/zip fails
// on a part that holds more.
func (t *Table) checkArchive(content []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return t.errDamaged(err)
	}
	isWorkbook := false
	left := uint64(maxUnpackedBytes)
	for _, part := range archive.File {
		name := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))
		isWorkbook = isWorkbook || path.Base(name) == "workbook.xml"
		limit := left
		if folder := path.Dir(name); folder != "xl/worksheets" && folder != "xl/media" {
			limit = min(left, maxPartBytes)
		}
		if part.UncompressedSize64 > limit {
			return t.errorf("the workbook is too large when unpacked (%q has %d MiB); save the sheet as CSV",
				part.Name, part.UncompressedSize64>>20)
		}
		left -= part.UncompressedSize64
	}
	if !isWorkbook {
		return t.errorf("this is a zip archive but no .xlsx workbook; save the table as .xlsx or CSV")
	}
	return nil
}

func (t *Table) readSheet(book *excelize.File, name string) error {
	rows, err := book.Rows(name)
	if errors.As(err, new(excelize.ErrSheetNotExist)) {
		return nil // a sheet that is only a chart
	} else if err != nil {
		return t.errDamaged(err)
	}
	defer rows.Close()
	t.Rows = nil
	for line, total := 1, 0; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return t.errDamaged(err)
		}
		if total += len(cells); total > maxCells || line > maxRows {
			return t.errTooLarge()
		}
		if row, filled := newRow(line, cells); filled {
			t.Rows = append(t.Rows, row)
		}
	}
	if err := rows.Error(); err != nil {
		return t.errDamaged(err)
	}
	return nil
}

func (t *Table) errDamaged(cause error) error {
	return t.errorf("the workbook is damaged or not completely saved (%w); save it again", cause)
}
