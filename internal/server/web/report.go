package web

import (
	"bytes"
	"net/http"
	"time"

	"tpcd/internal/report/printout"
)

func (s *Server) report(w http.ResponseWriter, r request) error {
	sc, err := s.scene(r)
	if err != nil {
		return err
	}
	if err := s.printing.take(r.Context()); err != nil {
		return err
	}
	var page bytes.Buffer
	err = printout.Report{
		Tables: sc.floor.Tables, Settings: sc.settings, Silent: sc.silent, Basis: sc.basis,
		Path: s.Site.Snapshot().Layout.Path, Time: time.Now(), Background: s.pixelsBehind(r.Context(), sc.floor.Layout),
	}.Write(r.Context(), &page)
	if s.printing.release(); err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", printout.Policy()+"; frame-ancestors 'none'")
	w.Header().Set("Content-Disposition", `inline; filename="report.html"`)
	newDocument("text/html; charset=utf-8", page.Bytes()).send(w, r.Request)
	return nil
}
