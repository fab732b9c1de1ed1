package web

import (
	"context"
	"embed"
	"fmt"
	"net"
	"net/http"
	"path"
	"time"

	"tpcd/internal/report/heatmap"
)

//go:embed page
var page embed.FS

// contentPolicy lets the page run its own files and nothing else. With Trusted
// Types a browser also refuses to turn any string into markup.
const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; trusted-types 'none'"

// audience is who may use a route, among those whom the web configuration lets in.
type audience string

const (
	monitors  audience = "monitoring" // under any host name
	readers   audience = "readers"
	operators audience = "operators"
)

// request is an HTTP request whose sender may use the route.
type request struct {
	*http.Request
	session    session
	controller *http.ResponseController
}

type route struct {
	pattern  string
	audience audience
	serve    func(http.ResponseWriter, request) error
}

// routes is the whole HTTP interface. A test compares it with docs/api.md.
func (s *Server) routes() []route {
	routes := []route{
		{"GET /{$}", readers, servePage},
		{"GET /page/{file...}", readers, servePage},
		{"GET /api/v1/session", readers, asJSON(func(r request) (any, error) { return r.session, nil })},
		{"GET /api/v1/status", readers, asJSON(func(request) (any, error) { return s.Site.Snapshot().Status, nil })},
		{"GET /api/v1/history", readers, asJSON(s.history)},
		{"GET /api/v1/reasons", readers, asJSON(s.reasons)},
		{"GET /api/v1/layout", readers, asJSON(s.layout)},
		{"GET /api/v1/background", readers, s.sendBackground},
		{"GET /api/v1/palette", readers, asJSON(func(request) (any, error) { return heatmap.Palette(), nil })},
		{"GET /api/v1/field", readers, s.field},
		{"GET /api/v1/spot", readers, asJSON(s.spot)},
		{"GET /api/v1/map.png", readers, s.picture},
		{"GET /api/v1/report", readers, s.report},
		{"POST /api/v1/background", operators, asJSON(s.upload)},
		{"POST /api/v1/preview", operators, asJSON(s.preview)},
		{"POST /api/v1/suggest", operators, asJSON(s.suggest)},
		{"PATCH /api/v1/layout", operators, asJSON(s.save)},
	}
	if s.Daemon == nil {
		return routes
	}
	return append(routes, []route{
		{"GET /metrics", monitors, s.metrics},
		{"GET /healthz", monitors, s.health},
		{"GET /readyz", monitors, s.readiness},
		{"POST /api/v1/approve", operators, asJSON(withPlan(s.Daemon.Approve))},
		{"POST /api/v1/rollback", operators, asJSON(withPlan(s.Daemon.Rollback))},
		{"POST /api/v1/pause", operators, asJSON(s.control(s.Daemon.Pause))},
		{"POST /api/v1/resume", operators, asJSON(s.control(s.Daemon.Resume))},
		{"POST /api/v1/demo/fail", operators, asJSON(s.simulate(Demo.Fail))},
		{"POST /api/v1/demo/revive", operators, asJSON(s.simulate(Demo.Revive))},
	}...)
}

func (s *Server) handler(listening net.Addr) http.Handler {
	gate := s.newGate(listening)
	mux := http.NewServeMux()
	for _, route := range s.routes() {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) {
			session, err := gate.admit(r, route.audience)
			if err == nil {
				err = route.serve(w, request{r, session, http.NewResponseController(w)})
			}
			if err != nil {
				s.refuse(w, r, route.audience, err)
			}
		})
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "private, no-cache")
		mux.ServeHTTP(w, r)
	})
}

func servePage(w http.ResponseWriter, r request) error {
	name := r.PathValue("file")
	if r.URL.Path == "/" {
		name = "index.html"
	}
	// Not from the system's table of types: a browser refuses a module if that is wrong.
	types := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
	data, err := page.ReadFile("page/" + name)
	if err != nil {
		return failure{http.StatusNotFound, "the web UI has no such file"}
	}
	newDocument(types[path.Ext(name)]+"; charset=utf-8", data).send(w, r.Request)
	return nil
}

func (s *Server) metrics(w http.ResponseWriter, r request) error {
	s.Metrics.ServeHTTP(w, r.Request)
	return nil
}

func (s *Server) health(w http.ResponseWriter, r request) error {
	ctx, cancel := context.WithTimeout(r.Context(), 5*time.Second)
	defer cancel()
	if err := s.Daemon.Alive(ctx); err != nil {
		return failure{http.StatusServiceUnavailable, err.Error()}
	}
	fmt.Fprintln(w, "ok")
	return nil
}

func (s *Server) readiness(w http.ResponseWriter, _ request) error {
	if _, err := s.ready(); err != nil {
		return err
	}
	fmt.Fprintln(w, "ok")
	return nil
}
