package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net"
	"net/netip"
	"os"

	"golang.org/x/sync/errgroup"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/server/desk"
	"tpcd/internal/server/web"
)

// DefaultEditListen stays the same from run to run, since a browser keeps a draft by address.
const DefaultEditListen = "127.0.0.1:9789"

// EditOptions say what to edit. Only Listen may be empty.
type EditOptions struct {
	Path     string
	Listen   string
	Out, Log io.Writer
}

// CheckEditListen refuses an address that another machine could reach: there is no login.
func CheckEditListen(address string) error {
	host, _, err := net.SplitHostPort(address)
	if ip, _ := netip.ParseAddr(host); err != nil || host != "localhost" && !ip.IsLoopback() {
		return fmt.Errorf("the editor has no login, so it listens only on loopback, such as %s, and not on %q", DefaultEditListen, address)
	}
	return nil
}

// Edit serves the page on a layout file, with no daemon, until ctx ends, and then
// returns nil. A file that does not exist is made, as an empty floor.
func Edit(ctx context.Context, options EditOptions) error {
	listener, err := listenOnLoopback(ctx, options.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	if err := startEmpty(options.Path, options.Log); err != nil {
		return err
	}
	site, err := desk.Open(ctx, options.Path)
	if err != nil {
		return err
	}
	log := slog.New(slog.NewTextHandler(options.Log, &slog.HandlerOptions{Level: slog.LevelWarn}))
	server, err := web.New(web.Options{Site: site, Log: log})
	if err != nil {
		return err
	}
	fmt.Fprintf(options.Out, "Edit %s in your browser:\n  %s\nNo AP is touched from here. Press Ctrl+C to stop.\n", options.Path, server.URL(listener.Addr()))

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return site.Run(ctx) })
	group.Go(func() error { return server.Serve(ctx, listener) })
	return group.Wait()
}

func listenOnLoopback(ctx context.Context, address string) (net.Listener, error) {
	wanted := cmp.Or(address, DefaultEditListen)
	if err := CheckEditListen(wanted); err != nil {
		return nil, err
	}
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", wanted)
	if err != nil && address == "" {
		return config.Listen(ctx, "tcp", "127.0.0.1:0")
	}
	return listener, err
}

func startEmpty(path string, log io.Writer) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return nil // reading it will say what is wrong
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(draft.BlankFile)
	if err = errors.Join(err, file.Close()); err == nil {
		fmt.Fprintf(log, "%s is new, with an empty floor. Its radio figures are assumptions; check them in the file.\n", path)
	}
	return err
}
