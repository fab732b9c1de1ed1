package sheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

var errTooManyCells = errors.New("too many cells")

// worksheet collects the cells of one sheet of a workbook.
type worksheet struct {
	*book
	rows           map[int]*Row
	merges         []merge
	hidden, struck map[int]bool // lines
	hiddenColumns  [][2]int
	line, index    int // of the cell that was read last
	cells          int // that take memory or time
}

// merge is a range of cells that show as one.
type merge struct{ left, top, right, bottom int }

func (t *Table) readSheet(b *book, sheet tab) error {
	w := &worksheet{book: b, rows: map[int]*Row{}, hidden: map[int]bool{}, struck: map[int]bool{}}
	err := b.walk(sheet.part, w.visit)
	if err == nil {
		err = w.fillMerges()
	}
	if errors.Is(err, errTooManyCells) {
		return t.errTooLarge()
	} else if err != nil {
		return t.errDamaged(fmt.Errorf("sheet %q: %w", sheet.name, err))
	}
	for _, line := range slices.Sorted(maps.Keys(w.rows)) {
		t.Rows = append(t.Rows, *w.rows[line])
	}
	t.hiddenColumns = w.hiddenColumns
	w.noteLines(t, w.hidden, "hidden or filtered out")
	w.noteLines(t, w.struck, "struck through")
	return nil
}

func (w *worksheet) noteLines(t *Table, marked map[int]bool, how string) {
	var lines []int
	for line, is := range marked {
		if is && w.rows[line] != nil {
			lines = append(lines, line)
		}
	}
	if slices.Sort(lines); len(lines) > 0 {
		t.Notef("also read what is %s in the workbook (%s); delete the rows that do not belong", how, Lines(lines))
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// isHidden is also true of a row or a column that was dragged shut.
func isHidden(element xml.StartElement, size string) bool {
	hidden, _ := strconv.ParseBool(attribute(element, "hidden"))
	return hidden || attribute(element, size) == "0"
}

func (w *worksheet) visit(decoder *xml.Decoder, element xml.StartElement) (err error) {
	switch element.Name.Local {
	case "row":
		_, w.line, err = parseCellName("A" + cmp.Or(attribute(element, "r"), strconv.Itoa(w.line+1)))
		w.index = -1
		if isHidden(element, "ht") {
			w.hidden[w.line] = true
		}
	case "col":
		if isHidden(element, "width") && len(w.hiddenColumns) < maxColumns {
			first, _ := strconv.Atoi(attribute(element, "min"))
			last, _ := strconv.Atoi(attribute(element, "max"))
			w.hiddenColumns = append(w.hiddenColumns, [2]int{first, last})
		}
	case "c":
		err = w.readCell(decoder, element)
	case "mergeCell":
		var m merge
		var errLast error
		first, last, _ := strings.Cut(attribute(element, "ref"), ":")
		m.left, m.top, err = parseCellName(first)
		m.right, m.bottom, errLast = parseCellName(cmp.Or(last, first))
		w.merges, err = append(w.merges, m), cmp.Or(err, errLast)
	}
	return err
}

func (w *worksheet) readCell(decoder *xml.Decoder, element xml.StartElement) (err error) {
	name := attribute(element, "r")
	if name == "" {
		name = cellName(w.index+1, w.line)
	}
	if w.index, w.line, err = parseCellName(name); err != nil {
		return err
	}
	var s style
	if i, _ := strconv.Atoi(attribute(element, "s")); 0 <= i && i < len(w.styles) {
		s = w.styles[i]
	}
	c, err := readContent(decoder)
	if err != nil {
		return err
	}
	text, traits, err := w.interpret(&c, attribute(element, "t"), s)
	if text = strings.TrimFunc(text, isPadding); err != nil || text == "" {
		return err
	}
	if s.struck || c.struck {
		w.struck[w.line] = true
	}
	return w.set(w.index, w.line, text, traits)
}

func (w *worksheet) set(index, line int, text string, traits trait) error {
	row := w.rows[line]
	if row == nil {
		row = &Row{Line: line}
		w.rows[line] = row
	}
	more := max(index+1-len(row.Cells), 0)
	if w.cells += max(more, 1); w.cells > maxCells {
		return errTooManyCells
	}
	row.Cells, row.traits = append(row.Cells, make([]string, more)...), append(row.traits, make([]trait, more)...)
	row.Cells[index], row.traits[index] = text, traits
	return nil
}

// fillMerges gives each cell of a merged range the value that the range shows.
// A title above the table stays one cell.
func (w *worksheet) fillMerges() error {
	firstOfTable := maxRows
	for line, row := range w.rows {
		if slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" }) < len(row.Cells)-1 {
			firstOfTable = min(firstOfTable, line)
		}
	}
	for _, m := range w.merges {
		first := w.rows[m.top]
		if first == nil || first.Cell(m.left) == "" || m.top < firstOfTable && m.top == m.bottom || m.right < m.left {
			continue
		}
		text, traits := first.Cells[m.left], first.traits[m.left]
		for line := m.top; line <= m.bottom; line++ {
			if err := w.set(m.left, line, text, traits); err != nil {
				return err
			}
			for index := m.left + 1; index <= m.right; index++ {
				if err := w.set(index, line, text, traits|fromLeft); err != nil {
					return err
				}
			}
			traits |= fromAbove
		}
	}
	return nil
}
