package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/store"
	"tpcd/internal/layout"
)

// RestoreStopped is Restore and Await for a site whose daemon is not running,
// whatever its mode. The daemon will start paused.
func RestoreStopped(ctx context.Context, cfg *config.Config, devices Devices, who string) (entry history.Entry, err error) {
	if !store.Exists(cfg.StateDir) {
		return entry, fmt.Errorf("there is nothing to restore: tpcd has never run with the state in %s", cfg.StateDir)
	}
	writing := *cfg
	writing.Mode = config.ModeApprove
	d, err := open(&writing, devices, zap.NewNop())
	if err != nil {
		return entry, err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	l := d.loop
	if l.restoreOnly = true; l.stored != nil {
		l.recall(time.Now(), load(ctx, cfg.Layout, layout.Version{Data: l.stored}, nil))
	}
	// Before the first step, so that nothing else that was under way goes on.
	if entry, err = l.controller.Restore(time.Now(), who); err != nil {
		return entry, err
	}
	ctx, stop := context.WithCancel(ctx)
	ended := make(chan error)
	go func() { ended <- d.Run(ctx) }()
	if err = d.operate(ctx, true, func(time.Time) error { return nil }); err == nil {
		entry, err = d.Await(ctx, entry.ID)
	}
	stop()
	return entry, errors.Join(err, <-ended)
}
