package web

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"slices"
	"strconv"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

func (s *Server) history(r request) (any, error) {
	const usual, most = 30, 200
	limit := usual
	if text := r.URL.Query().Get("limit"); text != "" {
		var err error
		if limit, err = strconv.Atoi(text); err != nil || limit < 1 || limit > most {
			return nil, badRequest("limit must be a whole number from 1 to %d", most)
		}
	}
	answer, err := s.Site.Query(history.Query{Limit: limit})
	return struct {
		Entries []history.Entry `json:"entries"`
	}{append([]history.Entry{}, answer.Entries...)}, err
}

// entriesFrom returns the history from one entry back to the oldest.
func (s *Server) entriesFrom(id uint64) ([]history.Entry, error) {
	answer, err := s.Site.Query(history.Query{})
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(answer.Entries, func(e history.Entry) bool { return e.ID == id })
	if i < 0 {
		return nil, failure{http.StatusNotFound, fmt.Sprintf("the history has no plan %d", id)}
	}
	return answer.Entries[i:], nil
}

// layoutOf returns the layout that a plan was made for.
func (s *Server) layoutOf(entry history.Entry) (*layout.Layout, error) {
	answer, err := s.Site.Query(history.Query{ID: entry.ID, WithLayout: true})
	if err != nil {
		return nil, err
	}
	if answer.Layout == nil {
		return nil, failure{http.StatusNotFound, fmt.Sprintf("the history has no layout for plan %d", entry.ID)}
	}
	return layout.Parse("", answer.Layout)
}

// withoutEdit returns l without the edit that led to a plan.
func (s *Server) withoutEdit(l *layout.Layout, plan uint64) (*layout.Layout, error) {
	entries, err := s.entriesFrom(plan)
	if err != nil {
		return nil, err
	}
	refusal := func(why any) error {
		return failure{http.StatusConflict, fmt.Sprintf("this edit cannot be undone: %v", why)}
	}
	earlier := slices.IndexFunc(entries, func(e history.Entry) bool { return e.Layout != "" && e.Layout != entries[0].Layout })
	switch {
	case entries[0].Cause != history.CauseLayout:
		return nil, refusal(fmt.Sprintf("plan %d was not caused by an edit", plan))
	case earlier < 0:
		return nil, refusal("the history no longer holds the layout from before it")
	}
	after, err := s.layoutOf(entries[0])
	if err != nil {
		return nil, err
	}
	before, err := s.layoutOf(entries[earlier])
	if err != nil {
		return nil, err
	}
	reverted, err := layout.Revert(l, before, after)
	switch {
	case err != nil:
		return nil, refusal(err)
	case layout.Compare(l, reverted).Empty():
		return nil, refusal("it is undone already")
	}
	return reverted, nil
}

func (s *Server) reasons(r request) (any, error) {
	id, err := strconv.ParseUint(r.URL.Query().Get("plan"), 10, 64)
	if err != nil {
		return nil, badRequest("plan must be the id of an entry of the history")
	}
	if err := s.maps.drawing.take(r.Context()); err != nil {
		return nil, err
	}
	defer s.maps.drawing.release()
	reasons, err := s.reasonsFor(r.Context(), id)
	return struct {
		Reasons map[string]string `json:"reasons"`
	}{reasons}, err
}

func (s *Server) reasonsFor(ctx context.Context, id uint64) (map[string]string, error) {
	snapshot, err := s.ready()
	if err != nil {
		return nil, err
	}
	if w := snapshot.Waiting; w != nil && w.ID == id && snapshot.Planned != nil {
		return explainChanges(ctx, snapshot.Floor.Tables, snapshot.Planned.Settings, w.Changes)
	}
	entries, err := s.entriesFrom(id)
	if err != nil {
		return nil, err
	}
	entry, tables := entries[0], snapshot.Floor.Tables
	if entry.Layout != snapshot.Floor.Checksum {
		l, err := s.layoutOf(entry)
		if err != nil {
			return nil, err
		}
		if tables, err = tables.Update(ctx, l); err != nil {
			return nil, err
		}
	}
	// An entry also lists the APs that were silent. Where its figure shows that
	// the plan did without some, reasons that count on them would be wrong.
	settings := entry.APs.InOrder(tables.Layout())
	interferenceMW, err := tables.InterferenceMW(ctx, settings)
	if got, want := report.DBm(interferenceMW), entry.InterferenceDBm; (got == nil) != (want == nil) || got != nil && math.Abs(*got-*want) > 0.002 {
		return map[string]string{}, err
	}
	return explainChanges(ctx, tables, settings, entry.Changes)
}

// explainChanges takes an AP that had no setting for one that was off.
func explainChanges(ctx context.Context, t *radio.Tables, settings []layout.Setting, changes []history.Change) (map[string]string, error) {
	before := layout.Settings{}
	for j, ap := range t.Layout().APs {
		before[ap.Name] = settings[j]
	}
	for _, c := range changes {
		var from layout.Setting
		if set(&from, c.From); before[c.Name] == c.To {
			before[c.Name] = from
		}
	}
	return report.Reasons(ctx, t, before.InOrder(t.Layout()), settings)
}
