package web

import (
	"context"
	"net/http"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
)

// ready returns a snapshot that has a floor.
func (s *Server) ready() (*daemon.Snapshot, error) {
	snapshot := s.Site.Snapshot()
	if !snapshot.Ready {
		return nil, failure{http.StatusServiceUnavailable, "no layout is loaded yet"}
	}
	return snapshot, nil
}

// withPlan runs an operation on the plan that the request names, if it names one.
func withPlan(operation func(ctx context.Context, id uint64, who string) (history.Entry, error)) func(request) (any, error) {
	return func(r request) (any, error) {
		var body struct {
			ID uint64 `json:"id"`
		}
		if err := r.decode(&body); err != nil {
			return nil, err
		}
		return operation(r.Context(), body.ID, r.session.User)
	}
}

// control answers a pause or resume with the status that follows it.
func (s *Server) control(operation func(ctx context.Context, who string) error) func(request) (any, error) {
	return func(r request) (any, error) {
		err := operation(r.Context(), r.session.User)
		return s.Daemon.Snapshot().Status, err
	}
}

func (s *Server) simulate(event func(Demo, string) error) func(request) (any, error) {
	return func(r request) (any, error) {
		if s.Demo == nil {
			return nil, failure{http.StatusNotFound, "only the demo can fail an AP"}
		}
		var body struct {
			AP string `json:"ap"`
		}
		if err := r.decode(&body); err != nil {
			return nil, err
		}
		if err := event(s.Demo, body.AP); err != nil {
			return nil, badRequest("%v", err)
		}
		return body, nil
	}
}
