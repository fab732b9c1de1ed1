package history

// Record is one change of the state. It is saved whole or not at all.
type Record struct {
	State     any               // what a restart needs, as JSON
	Entries   []Entry           // new or changed
	Layout    string            // the checksum of the layout in control; "" leaves it
	Layouts   map[string][]byte // the files that Layout and Entries refer to
	Originals []Original        // all of them; nil leaves them
	Limit     int               // how many entries to keep
}

// Query selects from the history.
type Query struct {
	Limit      int    `json:"limit"`       // the newest so many entries; 0 for all
	ID         uint64 `json:"id"`          // only this entry
	WithLayout bool   `json:"with_layout"` // and the layout file that it was made for
}

// Answer is what a Query selects.
type Answer struct {
	Entries []Entry `json:"entries"` // newest first; never nil
	Layout  []byte  `json:"layout,omitempty"`
}
