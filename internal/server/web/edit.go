package web

import (
	"crypto/rand"
	"net/http"

	"tpcd/internal/daemon"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// edit is what a person changed in one version of the layout. It cannot name an
// AP or a radio value: those are for the file.
type edit struct {
	Checksum  string             `json:"checksum"`
	Obstacles []change[obstacle] `json:"obstacles"`
	Zones     []change[zone]     `json:"zones"`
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
	after := before.Clone()
	if after.Obstacles, err = apply("obstacles", before.Obstacles, e.Obstacles, obstacle.item); err != nil {
		return edited{}, err
	}
	if after.Zones, err = apply("zones", before.Zones, e.Zones, zone.item); err != nil {
		return edited{}, err
	}
	data, err := layout.Rewrite(snapshot.Floor.Data, after)
	return edited{snapshot, data, after, layout.Compare(before, after).String()}, err
}

func apply[Item, JSON any](list string, items []Item, changes []change[JSON], item func(JSON) Item) ([]Item, error) {
	var result, added []Item
	byIndex := map[int]*JSON{}
	for i, c := range changes {
		switch {
		case c.Remove == (c.To != nil) || c.Remove && c.Index == nil:
			return nil, badRequest(`%s[%d] must have "to", or else "index" and "remove"`, list, i)
		case c.Index == nil:
			added = append(added, item(*c.To))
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
			result = append(result, item(*to))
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
	preview, err := s.Daemon.Preview(r.Context(), e.layout)
	if err != nil {
		return nil, err
	}
	view := previewPrefix + rand.Text()
	s.maps.previews.put(view, scene{"Preview", preview.Floor, preview.Planned.Settings, nil})
	return struct {
		View    string `json:"view"`
		Summary string `json:"summary"`
		*daemon.Preview
	}{view, e.summary, preview}, nil
}

func (s *Server) save(r request) (any, error) {
	e, err := s.readEdit(r)
	if err != nil {
		return nil, err
	}
	if e.base.Layout.Error != "" {
		return nil, failure{http.StatusConflict, "the layout file on disk has a mistake, and saving would overwrite it; mend the file first"}
	}
	checksum := layout.Checksum(e.data)
	if checksum != e.base.Floor.Checksum {
		s.Daemon.NoteEdit(checksum, r.session.User)
		if err := layout.Save(e.base.Layout.Path, e.base.Floor.Data, e.data); err != nil {
			return nil, err
		}
		s.Log.Info("layout saved from the page", "who", r.session.User, "change", e.summary)
	}
	return struct {
		Checksum string `json:"checksum"`
		Summary  string `json:"summary"`
	}{checksum, e.summary}, nil
}
