package daemon

import (
	"context"
	"fmt"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
)

// Reload reads the configuration and the layout again. A configuration with
// mistakes is logged and shown in the status, and the one before stays in force.
func (d *Daemon) Reload(ctx context.Context) error {
	cfg, err := loadUnlessEnded(ctx, config.Load, d.Snapshot().Config.Path)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return d.operate(ctx, false, func(now time.Time) error {
		l := d.loop
		if l.configErr = err; err != nil {
			l.log.Error("configuration rejected; the previous one stays in use", zap.Error(err))
		} else {
			l.configure(now, cfg)
		}
		select {
		case l.watcher.reload <- struct{}{}:
		default: // one is pending
		}
		return nil
	})
}

func (l *loop) configure(now time.Time, cfg *config.Config) {
	old := l.cfg
	l.configWarnings = nil
	for _, fixed := range []struct {
		key     string
		was, is *string
	}{
		{"state_dir", &old.StateDir, &cfg.StateDir},
		{"socket", &old.Socket, &cfg.Socket},
		{"listen", &old.Listen, &cfg.Listen},
		{"web_config_file", &old.WebConfigFile, &cfg.WebConfigFile},
		{"log_format", &old.LogFormat, &cfg.LogFormat},
	} {
		if *fixed.is != *fixed.was {
			warning := fmt.Sprintf("%s has changed, which needs a restart of tpcd; %q is still in use", fixed.key, *fixed.was)
			l.log.Warn(warning)
			l.configWarnings, *fixed.is = append(l.configWarnings, warning), *fixed.was
		}
	}
	l.cfg = cfg
	l.devices.Reload(cfg)
	l.controller.Configure(now, cfg)
	// A new mode must not apply the plan of a layout that the same reload replaces.
	l.controller.ExpectFloor(now.Add(floorWait))
	l.log.Info("configuration reloaded", zap.String("mode", string(cfg.Mode)), zap.Int("devices", len(cfg.Devices)))
	if cfg.Layout != old.Layout {
		l.watchLayout()
	}
}

// loadUnlessEnded leaves a read behind when ctx ends. One from a network share
// that has gone cannot be interrupted, and must not hold up a shutdown.
func loadUnlessEnded[T any](ctx context.Context, load func(path string) (*T, error), path string) (*T, error) {
	var loaded *T
	done := make(chan error, 1)
	go func() {
		var err error
		loaded, err = load(path)
		done <- err
	}()
	select {
	case err := <-done:
		return loaded, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
