package tomlfile

import "strings"

// SetSection adds, updates or removes a section that a file may lack. A nil
// record stands for none. A new section goes below the table previous.
func (e *Editor) SetSection(t, previous *Table, before, after Record) {
	switch {
	case before == nil && after == nil:
	case before == nil:
		at := len(strings.TrimRight(e.doc.text, "\n"))
		// Below any other form, the new header would capture the root's later keys.
		if previous.form == formHeader {
			at = e.doc.lineEnd(previous.end)
		}
		e.outside = append(e.outside, insertion(at, "\n\n"+after.Section("["+t.key+"]")))
	case after == nil:
		e.removeSection(t)
	default:
		e.Update(t, before, after)
	}
}

func (e *Editor) removeSection(t *Table) {
	blocks := []span{t.span}
	if t.form == formDotted {
		blocks = nil
		for _, entry := range t.entries {
			blocks = append(blocks, span{entry.keyStart, entry.value.end})
		}
	}
	for _, block := range blocks {
		headerList{Editor: e}.removeLines(span{e.doc.lineStart(block.start), e.doc.lineEnd(block.end)})
	}
}
