package report

import (
	"fmt"

	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// Source is a document with a setting for each AP: a plan, or the daemon's
// status, of which what it has read from the APs counts.
type Source struct {
	Name    string // for messages
	entries []entry
	// Unread names the APs of a status whose setting is not known. They count as off.
	Unread []string
}

// OpenSource reads a file that plan --json or status --json has printed.
func OpenSource(path string) (*Source, error) {
	data, err := textfile.Read(path, layout.MaxBytes)
	if err != nil {
		return nil, err
	}
	return ParseSource(path, data)
}

// ParseSource is OpenSource for a document in memory.
func ParseSource(name string, data []byte) (*Source, error) {
	entries, err := parseEntries(name, data)
	if err != nil {
		return nil, err
	}
	s := &Source{Name: name, entries: entries}
	for i, e := range entries {
		switch {
		case e.State == "" || e.On != nil:
		case e.Observed == nil || e.State == "other_band": // that reading is of another radio
			entries[i].On, s.Unread = new(false), append(s.Unread, e.Name)
		default:
			entries[i].On, entries[i].PowerDBm = e.Observed.On, e.Observed.PowerDBm
		}
	}
	if len(s.Unread) == len(entries) && len(entries) > 0 {
		return nil, fmt.Errorf("%s: the daemon has read none of the APs; tpcd status says why", name)
	}
	return s, nil
}
