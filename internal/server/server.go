package server

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"syscall"

	"go.uber.org/zap"
	"go.uber.org/zap/exp/zapslog"
	"golang.org/x/sync/errgroup"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/buildinfo"
	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/parallel"
	"tpcd/internal/server/metrics"
	"tpcd/internal/server/sdnotify"
	"tpcd/internal/server/socket"
	"tpcd/internal/server/web"
)

// Options say what to run. ConfigPath and Log must be set.
type Options struct {
	ConfigPath string
	Log        io.Writer

	Listener net.Listener // in place of the configuration's listen; Run closes it
	Demo     web.Demo
	// Beside runs while the daemon does, from when the page at url can be opened.
	Beside func(ctx context.Context, d *daemon.Daemon, url string) error
}

// Run runs a site until ctx ends, and then returns nil. SIGHUP reloads.
func Run(ctx context.Context, options Options) (err error) {
	// First, since SIGHUP would otherwise end the process.
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)
	if options.Listener != nil {
		defer options.Listener.Close()
	}

	ctx, undo := parallel.LeaveRoom(ctx)
	defer undo()

	cfg, err := config.Load(options.ConfigPath)
	if err != nil {
		return err
	}
	level := zap.NewAtomicLevelAt(levelOf(cfg))
	log := newLogger(options.Log, cfg, level)
	// The state's lock comes before the listeners, so that a second daemon is told the real cause.
	devices := fleet.NewUnattended(cfg)
	d, err := daemon.New(ctx, cfg, devices, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	if err := devices.Claim(); err != nil {
		return err
	}
	defer devices.Release()
	for _, warning := range devices.Warnings() {
		log.Warn(warning)
	}

	slogger := slog.New(zapslog.NewHandler(log.Core(), zapslog.AddStacktraceAt(slog.LevelError+1)))
	server, err := web.New(web.Options{Daemon: d, Metrics: metrics.Handler(d), Log: slogger, Demo: options.Demo})
	if err != nil {
		return err
	}
	listener := options.Listener
	if listener == nil {
		if listener, err = new(net.ListenConfig).Listen(ctx, "tcp", cfg.Listen); err != nil {
			return fmt.Errorf("%w; set listen to another address in %s", err, cfg.Path)
		}
		defer listener.Close()
	}
	commands, err := socket.Listen(ctx, cfg.Socket)
	if err != nil {
		return err
	}
	url := server.URL(listener.Addr())
	log.Info("tpcd started", zap.String("version", buildinfo.Version()), zap.String("mode", string(cfg.Mode)),
		zap.Int("devices", len(cfg.Devices)), zap.String("url", url))

	group, ctx := errgroup.WithContext(ctx)
	notifier := sdnotify.New(slogger)
	group.Go(func() error { return d.Run(ctx) })
	group.Go(func() error { return server.Serve(ctx, listener) })
	group.Go(func() error { return socket.Serve(ctx, commands, d) })
	group.Go(func() error {
		notifier.Run(ctx, d)
		return nil
	})
	if options.Beside != nil {
		group.Go(func() error { return options.Beside(ctx, d, url) })
	}
	for {
		select {
		case <-hangups:
			notifier.Reload(func() {
				if d.Reload(ctx) == nil { // the only error is that the daemon is stopping
					level.SetLevel(levelOf(d.Snapshot().Config))
				}
			})
		case <-ctx.Done():
			if err = group.Wait(); err == nil {
				log.Info("tpcd stopped; the APs keep their settings")
			}
			return err
		}
	}
}
