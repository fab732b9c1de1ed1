package layout

import (
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

// Format returns a complete layout file. Parse gives the layout back if it is
// valid, and its mistakes if it is not.
func Format(l *Layout) []byte {
	r := l.records()
	blocks := r.top.Lines()
	for _, s := range r.sections {
		blocks = append(blocks, s.record.Section("["+s.key+"]"))
	}
	if background := l.Background.record(); background != nil {
		blocks = append(blocks, background.Section("["+backgroundKey+"]"))
	}
	for _, list := range r.lists {
		for _, it := range list.items {
			blocks = append(blocks, it.record.Section("[["+list.key+"]]"))
		}
	}
	return []byte(strings.Join(blocks, "\n\n") + "\n")
}

// Rewrite returns the file original, changed only where edited differs from
// it. Comments, order, encoding and line ends are kept. If either layout is not
// valid, the error is a *tomlfile.Error that names the items at fault.
func Rewrite(original []byte, edited *Layout) ([]byte, error) {
	f, err := parse("", original)
	if err != nil {
		return nil, err
	}
	before, after := f.layout.records(), edited.records()
	editor := f.doc.Edit()
	editor.Update(f.doc.Root, before.top, after.top)
	for i, s := range after.sections {
		editor.Update(f.sections[s.key], before.sections[i].record, s.record)
	}
	editor.SetSection(f.background, f.sections["area"], f.layout.Background.record(), edited.Background.record())
	for i, tables := range [][]*tomlfile.Table{f.antennas, f.aps, f.obstacles, f.zones, f.unplaced} {
		rewriteList(editor, tables, before.lists[i], after.lists[i])
	}

	data := original
	if text, changed := editor.Text(); changed {
		data = textfile.EncodeLike(original, text)
	}
	result, err := Parse("", data)
	if err != nil {
		return nil, err
	}
	if changes := Compare(result, edited); !changes.Empty() {
		return nil, fmt.Errorf("cannot write this edit into the file (%v); make it in a text editor", changes)
	}
	return data, nil
}

func rewriteList(editor *tomlfile.Editor, tables []*tomlfile.Table, before, after list) {
	from := match(before.items, after.items)
	// One item in the place of one other was most likely renamed and changed
	// at once, and should keep its comments.
	if j := slices.Index(from, -1); j >= 0 && len(from) == len(tables) && !slices.Contains(from[j+1:], -1) && !slices.Contains(from, j) {
		from[j] = j
	}
	items := make([]tomlfile.Item, len(from))
	for j, i := range from {
		items[j].Record = after.items[j].record
		if i >= 0 {
			items[j].Table = tables[i]
			editor.Update(tables[i], before.items[i].record, after.items[j].record)
		}
	}
	editor.SetList(after.key, items)
}

// Save atomically replaces a layout file that still holds original. It fails
// with textfile.ErrChanged if somebody has saved it meanwhile, and never writes
// a layout that is not valid.
func Save(path string, original, data []byte) error {
	if _, err := Parse(path, data); err != nil {
		return err
	}
	return textfile.Replace(path, original, data)
}
