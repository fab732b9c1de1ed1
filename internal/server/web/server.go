package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	toolkit "github.com/prometheus/exporter-toolkit/web"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
)

// Site is a layout file with its plan and its history.
type Site interface {
	Snapshot() *daemon.Snapshot
	Query(history.Query) (history.Answer, error)
	Preview(ctx context.Context, l *layout.Layout) (*daemon.Preview, error)
	NoteEdit(checksum, who string)
}

// Daemon is a site with APs: what the server needs of a *daemon.Daemon.
type Daemon interface {
	Site
	Alive(ctx context.Context) error
	Approve(ctx context.Context, id uint64, who string) (history.Entry, error)
	Rollback(ctx context.Context, id uint64, who string) (history.Entry, error)
	Pause(ctx context.Context, who string) error
	Resume(ctx context.Context, who string) error
}

// Demo is a site of simulated APs.
type Demo interface {
	Fail(name string) error
	Revive(name string) error
}

// Options are the parts of a server. It needs Log, and either Daemon and Metrics, or Site.
type Options struct {
	Daemon  Daemon
	Metrics http.Handler
	// Site stands in for a daemon. Anybody may edit it who can reach a server that listens on loopback.
	Site Site
	Log  *slog.Logger
	// Demo lets the page fail APs, and lets anybody edit who can reach a server
	// that listens on loopback.
	Demo Demo
}

// Server serves one site.
type Server struct {
	Options
	webConfigFile string
	maps          *mapper
	previewing    slots
	printing      slots // apart from the maps, which must not wait for a long report
	placing       slots
	pointing      slots
	reading       slots
}

// New checks the web configuration that the daemon's configuration names.
func New(options Options) (*Server, error) {
	if options.Daemon != nil {
		options.Site = options.Daemon
	}
	path := options.Site.Snapshot().Config.WebConfigFile
	if err := toolkit.Validate(path); err != nil {
		return nil, fmt.Errorf("web_config_file %s: %w", path, err)
	}
	return &Server{
		Options:       options,
		webConfigFile: path,
		maps:          newMapper(),
		previewing:    newSlots(1, 2*time.Second, "another preview is being calculated"),
		printing:      newSlots(1, 30*time.Second, "another report is being written"),
		placing:       newSlots(1, 2*time.Second, "places for APs are already being calculated"),
		pointing:      newSlots(2, 2*time.Second, "too many spots are being calculated"),
		reading:       newSlots(2, 5*time.Second, "too many pictures are being read"),
	}, nil
}

// URL returns the address of the page for a browser on this machine.
func (s *Server) URL(listening net.Addr) string {
	scheme, address := "http", listening.String()
	if c, err := readWebConfig(s.webConfigFile); err == nil && c.TLSConfig.IsEnabled() {
		scheme = "https"
	}
	if tcp, ok := listening.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		address = fmt.Sprintf("localhost:%d", tcp.Port)
	}
	return scheme + "://" + address + "/"
}

// Serve answers requests until ctx ends, and then returns nil. It closes the listener.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	defer listener.Close()
	server := &http.Server{
		Handler:           s.handler(listener.Addr()),
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       30 * time.Second,
		WriteTimeout:      5 * time.Minute, // a preview of a very large floor
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
	}
	ended := make(chan error, 1)
	go func() {
		ended <- toolkit.Serve(listener, server, &toolkit.FlagConfig{WebConfigFile: &s.webConfigFile}, s.Log)
	}()
	select {
	case err := <-ended:
		return fmt.Errorf("serving %s: %w", listener.Addr(), errors.Join(err, server.Close()))
	case <-ctx.Done():
	}

	// Requests end with ctx, so this only lets their last bytes out.
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 500*time.Millisecond)
	defer cancel()
	if server.Shutdown(grace) != nil {
		_ = server.Close() // the listener is closed already
	}
	if err := <-ended; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
