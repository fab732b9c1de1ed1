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

// Daemon is what the server needs of a *daemon.Daemon.
type Daemon interface {
	Snapshot() *daemon.Snapshot
	Alive(ctx context.Context) error
	History(limit int) ([]history.Entry, error)
	Preview(ctx context.Context, l *layout.Layout) (*daemon.Preview, error)
	NoteEdit(checksum, who string)
	Approve(ctx context.Context, id uint64, who string) (history.Entry, error)
	Rollback(ctx context.Context, who string) (history.Entry, error)
	Pause(ctx context.Context, who string) error
	Resume(ctx context.Context, who string) error
}

// Demo is a site of simulated APs.
type Demo interface {
	Fail(name string) error
	Revive(name string) error
}

// Options are the parts of a server. All but Demo must be set.
type Options struct {
	Daemon  Daemon
	Metrics http.Handler
	Log     *slog.Logger
	// Demo lets the page fail APs, and lets anybody edit who can reach a server
	// that listens on loopback.
	Demo Demo
}

// Server serves one daemon.
type Server struct {
	Options
	webConfigFile string
	maps          *mapper
	previewing    slots
	pointing      slots
}

// New checks the web configuration that the daemon's configuration names.
func New(options Options) (*Server, error) {
	path := options.Daemon.Snapshot().Config.WebConfigFile
	if err := toolkit.Validate(path); err != nil {
		return nil, fmt.Errorf("web_config_file %s: %w", path, err)
	}
	return &Server{
		Options:       options,
		webConfigFile: path,
		maps:          newMapper(),
		previewing:    newSlots(1, 2*time.Second, "another preview is being worked out"),
		pointing:      newSlots(2, 2*time.Second, "too many spots are being worked out"),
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
