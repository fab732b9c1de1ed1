package sheet

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

// Sheets and their strings are streamed, but the other XML parts of a workbook
// are decoded whole, into many times their size.
const (
	maxUnpackedBytes = 64 << 20
	maxPartBytes     = 8 << 20
)

// book is an xlsx file (ECMA-376). Libraries that stream one give the text of
// its cells, and hide what tells a misread: types, formats, formulas, and damage.
type book struct {
	parts   map[string]*zip.File // by their path in lower case
	sheets  []tab
	strings []string
	styles  []style

	struckStrings map[int]bool
	from1904      bool // days count from then, and not from the end of 1899
	// recalculate is set by programs that write formulas without working them out.
	recalculate bool
}

// tab is a sheet of a workbook.
type tab struct {
	name, part string
	hidden     bool
}

func (t *Table) parseWorkbook(content []byte, name string) error {
	b, err := t.openBook(content)
	if err != nil {
		return err
	}
	t.notation.pointByDefault = true
	var names []string
	for _, sheet := range b.sheets {
		names = append(names, sheet.name)
	}
	if name != "" {
		i := slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
		if i < 0 {
			return t.errorf("there is no sheet %q; the workbook has %q", name, names)
		}
		return t.readSheet(b, b.sheets[i])
	}
	// A list of names and addresses has no numbers, and is then the longest sheet.
	var longest Table
	for _, sheet := range b.sheets {
		if sheet.hidden {
			continue
		}
		candidate := *t
		if err := candidate.readSheet(b, sheet); err != nil {
			return err
		}
		if len(names) > 1 {
			candidate.Notef("read only the sheet %q, of %q", sheet.name, names)
			candidate.sheetAdvice = fmt.Sprintf("; this is the sheet %q, and --sheet chooses another of %q", sheet.name, names)
		}
		if slices.ContainsFunc(candidate.Rows, func(row Row) bool { return row.numbers() >= 2 }) {
			*t = candidate
			return nil
		}
		if len(candidate.Rows) > len(longest.Rows) {
			longest = candidate
		}
	}
	if longest.Rows != nil {
		*t = longest
	}
	return nil
}

// openBook goes by the sizes that the archive declares: archive/zip fails on a
// part that holds more.
func (t *Table) openBook(content []byte) (*book, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, t.errDamaged(err)
	}
	b, main := &book{parts: map[string]*zip.File{}, struckStrings: map[int]bool{}}, ""
	left := uint64(maxUnpackedBytes)
	for _, part := range archive.File {
		name := strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(part.Name, `\`, "/"), "/"))
		if b.parts[name] = part; path.Base(name) == "workbook.xml" {
			main = name
		}
		limit := left
		if folder := path.Dir(name); folder != "xl/worksheets" && folder != "xl/media" {
			limit = min(left, maxPartBytes)
		}
		if part.UncompressedSize64 > limit {
			return nil, t.errorf("the workbook is too large when unpacked (%q has %d MiB); save the sheet as CSV",
				part.Name, part.UncompressedSize64>>20)
		}
		left -= part.UncompressedSize64
	}
	if main == "" {
		return nil, t.errorf("this is a zip archive but no .xlsx workbook; save the table as .xlsx or CSV")
	}
	if err := b.readIndex(main); err != nil {
		return nil, t.errDamaged(err)
	}
	return b, nil
}

// readIndex reads all that the sheets refer to.
func (b *book) readIndex(main string) error {
	var index struct {
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	folder := path.Dir(main)
	if err := errors.Join(b.decode(main, &index), b.decode(path.Join(folder, "_rels/workbook.xml.rels"), &links)); err != nil {
		return err
	}
	b.recalculate, b.from1904 = index.Calculation.OnLoad, index.Properties.From1904
	byID, byType := map[string]string{}, map[string]string{}
	for _, link := range links.All {
		part, absolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(link.Target, `\`, "/")), "/")
		if !absolute {
			part = path.Join(folder, part)
		}
		byID[link.ID], byType[path.Base(link.Type)] = part, part
	}
	taken := map[string]bool{}
	for _, sheet := range index.Sheets {
		part := byID[sheet.ID]
		if taken[part] {
			return fmt.Errorf("sheet %q has no cells of its own", sheet.Name)
		}
		taken[part] = part != ""
		b.sheets = append(b.sheets, tab{name: sheet.Name, part: part, hidden: sheet.State == "hidden" || sheet.State == "veryHidden"})
	}
	return errors.Join(b.readStyles(byType["styles"]), b.readStrings(byType["sharedStrings"]))
}

func (b *book) readStrings(part string) error {
	if b.parts[part] == nil {
		return nil
	}
	return b.walk(part, func(decoder *xml.Decoder, element xml.StartElement) error {
		if element.Name.Local != "si" {
			return nil
		}
		content, err := readContent(decoder)
		if content.struck {
			b.struckStrings[len(b.strings)] = true
		}
		b.strings = append(b.strings, content.text)
		return err
	})
}

func (b *book) open(part string) (io.ReadCloser, error) {
	if b.parts[part] == nil {
		return nil, fmt.Errorf("it lacks the part %q", part)
	}
	return b.parts[part].Open()
}

func (b *book) decode(part string, value any) error {
	file, err := b.open(part)
	if err != nil {
		return err
	}
	defer file.Close()
	return xml.NewDecoder(file).Decode(value)
}

// walk calls visit at the start of each element. It reads to the very end, so
// that a part which is cut short or fails its checksum is an error.
func (b *book) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	file, err := b.open(part)
	if err != nil {
		return err
	}
	defer file.Close()
	for decoder := xml.NewDecoder(file); ; {
		token, err := decoder.Token()
		if element, starts := token.(xml.StartElement); starts {
			err = visit(decoder, element)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func (t *Table) errDamaged(cause error) error {
	return t.errorf("the workbook is damaged or not completely saved (%w); save it again", cause)
}
