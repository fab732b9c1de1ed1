package web

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"net/http"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/design/placement"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// edit is what a person changed in one version of the layout. It cannot name
// the site's radio figures or an AP's powers: those are for the file.
type edit struct {
	Checksum   string               `json:"checksum"`
	Name       *string              `json:"name"`
	Area       *area                `json:"area"`
	Background optional[background] `json:"background"`
	Antennas   []antenna            `json:"antennas"` // to add
	APs        []change[ap]         `json:"aps"`
	Obstacles  []change[obstacle]   `json:"obstacles"`
	Zones      []change[zone]       `json:"zones"`
	// Undo is the plan whose edit is taken back, after the changes above.
	Undo uint64 `json:"undo"`
}

// optional tells a key that is null from one that is left out.
type optional[T any] struct {
	given bool
	value *T
}

func (o *optional[T]) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	o.given = true
	return decoder.Decode(&o.value)
}

// change adds, replaces or removes one item of a list.
type change[T any] struct {
	Index  *int `json:"index"` // in the version edited; nil adds at the end
	To     *T   `json:"to"`
	Remove bool `json:"remove"`
}

// edited is the file that an edit would give.
type edited struct {
	base    *daemon.Snapshot
	data    []byte
	layout  *layout.Layout
	summary string
}

func (s *Server) readEdit(r request) (edited, error) {
	var e edit
	if err := r.decode(&e); err != nil {
		return edited{}, err
	}
	snapshot, err := s.ready()
	switch {
	case err != nil:
		return edited{}, err
	case e.Checksum == "":
		return edited{}, badRequest("checksum is missing; send the one of the layout that you edited")
	case e.Checksum != snapshot.Floor.Checksum:
		return edited{}, textfile.ErrChanged
	}
	before := snapshot.Floor.Layout
	after, err := e.applyTo(before)
	if err == nil && e.Undo != 0 {
		after, err = s.withoutEdit(after, e.Undo)
	}
	if err != nil {
		return edited{}, err
	}
	data, err := layout.Rewrite(snapshot.Floor.Data, after)
	if err == nil && len(after.APs) == 0 && s.Daemon != nil {
		err = failure{http.StatusConflict, "a running site needs at least one AP"}
	}
	return edited{snapshot, data, after, layout.Compare(before, after).String()}, err
}

func (e edit) applyTo(before *layout.Layout) (l *layout.Layout, err error) {
	l = before.Clone()
	set(&l.Name, e.Name)
	set(&l.Area, (*layout.Area)(e.Area))
	if e.Background.given {
		l.Background = e.Background.value.item()
	}
	l.Antennas = append(l.Antennas, convert(e.Antennas, antenna.item)...)
	if l.Obstacles, err = apply("obstacles", l.Obstacles, e.Obstacles, obstacle.item); err != nil {
		return nil, err
	}
	if l.Zones, err = apply("zones", l.Zones, e.Zones, zone.item); err != nil {
		return nil, err
	}
	return l, applyAPs(l, e.APs)
}

// apply makes each item from its JSON and the item that it replaces, if any.
func apply[Item, JSON any](list string, items []Item, changes []change[JSON], item func(JSON, *Item) Item) ([]Item, error) {
	var result, added []Item
	byIndex := map[int]*JSON{}
	for i, c := range changes {
		switch {
		case c.Remove == (c.To != nil) || c.Remove && c.Index == nil:
			return nil, badRequest(`%s[%d] must have "to", or else "index" and "remove"`, list, i)
		case c.Index == nil:
			added = append(added, item(*c.To, nil))
			continue
		case *c.Index < 0 || *c.Index >= len(items):
			return nil, badRequest("%s[%d]: there is no index %d among the layout's %d %s", list, i, *c.Index, len(items), list)
		}
		if _, twice := byIndex[*c.Index]; twice {
			return nil, badRequest("%s[%d]: index %d is changed twice", list, i, *c.Index)
		}
		byIndex[*c.Index] = c.To
	}
	for i, old := range items {
		if to, changed := byIndex[i]; !changed {
			result = append(result, old)
		} else if to != nil {
			result = append(result, item(*to, &old))
		}
	}
	return append(result, added...), nil
}

func (s *Server) preview(r request) (any, error) {
	e, err := s.readEdit(r)
	if err != nil {
		return nil, err
	}
	if err := s.previewing.take(r.Context()); err != nil {
		return nil, err
	}
	defer s.previewing.release()
	preview, err := s.Site.Preview(r.Context(), e.layout)
	if err != nil {
		return nil, err
	}
	if s.Daemon != nil {
		preview.Warnings = append(preview.Warnings, deviceWarnings(e.base.Floor.Layout, e.layout, e.base.Config)...)
	}
	view, reasons := "", map[string]string{}
	if planned := preview.Planned; planned != nil {
		view = previewPrefix + rand.Text()
		const basis = "This is a preview: the layout has edits that are not saved, and the powers are the plan for them."
		s.maps.previews.put(view, scene{"Preview", basis, cmp.Or(planned.Floor, preview.Floor), planned.Settings, nil})
		reasons, err = explainChanges(r.Context(), preview.Floor.Tables, planned.Settings, preview.Changes)
	}
	return struct {
		View    string            `json:"view"`
		Summary string            `json:"summary"`
		Reasons map[string]string `json:"reasons"`
		*daemon.Preview
	}{view, e.summary, reasons, preview}, err
}

// suggest answers with the APs that "tpcd place" would add to an edited layout.
func (s *Server) suggest(r request) (any, error) {
	e, err := s.readEdit(r)
	if err != nil {
		return nil, err
	}
	if err := s.placing.take(r.Context()); err != nil {
		return nil, err
	}
	defer s.placing.release()
	result, err := placement.Place(r.Context(), e.layout, placement.Options{MinSeparation: placement.DefaultSeparation, Seed: config.DefaultSeed})
	if err != nil {
		return nil, err
	}
	added := convert(result.Layout.APs[len(e.layout.APs):], newAP)
	groupByDevice(added, len(added), nil)
	for i := range added {
		added[i].Like = ""
	}
	return struct {
		APs   []ap `json:"aps"`
		Unmet int  `json:"unmet_points"`
	}{added, result.Unmet}, nil
}

func (s *Server) save(r request) (any, error) {
	e, err := s.readEdit(r)
	if err != nil {
		return nil, err
	}
	switch file := e.base.Layout; {
	case file.Stale:
		return nil, failure{http.StatusConflict, "nothing was saved, because the layout file cannot be read just now (" + file.Error + ")"}
	case file.Error != "":
		return nil, failure{http.StatusConflict, "the layout file on disk has an error, and saving would overwrite it; fix the file first"}
	}
	checksum := layout.Checksum(e.data)
	if checksum != e.base.Floor.Checksum {
		s.Site.NoteEdit(checksum, r.session.User)
		if err := layout.Save(e.base.Layout.Path, e.base.Floor.Data, e.data); err != nil {
			return nil, err
		}
		s.Log.Info("layout saved from the web UI", "who", r.session.User, "change", e.summary)
	}
	return struct {
		Checksum string `json:"checksum"`
		Summary  string `json:"summary"`
	}{checksum, e.summary}, nil
}
