package columns

import (
	"cmp"
	"slices"

	"tpcd/internal/file/sheet"
)

// Status reads the columns that say whether an item is there and in use.
type Status struct {
	status, enabled, disabled sheet.Column
}

// FindStatusBy returns the columns that find gives, such as those of one band.
func FindStatusBy(find func(sheet.Field) sheet.Column) Status {
	return Status{
		status:   find(sheet.Text("status", "admin status", "admin state", "lifecycle")),
		enabled:  find(sheet.Text("enabled", "is enabled", "radio enabled", "active", "is active", "in use", "aktiv")),
		disabled: find(sheet.Text("disabled", "is disabled", "inactive")),
	}
}

// FindStatus also drops the rows that say that their item is gone.
func FindStatus(t *sheet.Table) Status {
	s := FindStatusBy(func(field sheet.Field) sheet.Column { return OnBand(t, field, "") })
	deleted := t.Column(sheet.Text("deleted", "is deleted", "removed", "gelöscht"))
	gone := []string{"deleted", "removed", "decommissioned", "dismantled", "retired", "scrapped", "gelöscht", "entfernt", "abgebaut"}
	var lines []int
	t.Rows = slices.DeleteFunc(t.Rows, func(row sheet.Row) bool {
		isGone := deleted.YesNo(row) || slices.Contains(gone, sheet.Key(s.status.Text(row)))
		if isGone {
			lines = append(lines, row.Line)
		}
		return isGone
	})
	if lines != nil {
		t.Notef("left out the rows that are marked as deleted (%s)", sheet.Lines(lines))
	}
	s.noteDoubtful(t)
	return s
}

// noteDoubtful tells of words such as "planned" or "offline". To switch such an
// AP off would keep it off once it is there.
func (s Status) noteDoubtful(t *sheet.Table) {
	fine := []string{"", "ok", "up", "on", "online", "connected", "active", "enabled", "installed", "inuse", "created", "updated", "aktiv"}
	var lines []int
	example := ""
	for _, row := range t.Rows {
		if !slices.Contains(fine, sheet.Key(s.status.Text(row))) && !s.saysOff(row) {
			lines, example = append(lines, row.Line), cmp.Or(example, s.status.Text(row))
		}
	}
	if lines != nil {
		t.Notef("also read the rows with a status such as %.40q (%s); delete those that do not belong", example, sheet.Lines(lines))
	}
}

func (s Status) saysOff(row sheet.Row) bool { return meansOff(s.status.Text(row)) }

func meansOff(text string) bool {
	return slices.Contains([]string{"disabled", "inactive", "off", "shutdown", "inaktiv", "deaktiviert"}, sheet.Key(text))
}

// Off reports whether a row's item is out of use, and whether the row says so either way.
func (s Status) Off(row sheet.Row) (off, said bool) {
	off = s.saysOff(row) || s.disabled.YesNo(row) || s.enabled.Filled(row) && !s.enabled.YesNo(row)
	return off, off || s.enabled.Filled(row) || s.disabled.Filled(row) || sheet.Key(s.status.Text(row)) == "enabled"
}
