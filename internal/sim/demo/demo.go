package demo

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/server"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
)

//go:embed hall.toml
var hall []byte

const defaultListen = "127.0.0.1:9788"

// restartTime is just long enough to see a bridge come and go.
const restartTime = 2 * time.Second

// Options are the command's flags, and where it prints. The flags may be empty.
type Options struct {
	Layout, Dir, Listen string
	Out, Log            io.Writer
}

// Run runs the demo until ctx ends.
func Run(ctx context.Context, o Options) (err error) {
	source := hall
	if o.Layout != "" {
		version := layout.ReadVersion(o.Layout)
		if version.Err != nil {
			return version.Err
		}
		if _, err := layout.Parse(o.Layout, version.Data); err != nil {
			return err
		}
		source = version.Data
	}
	listener, err := listen(ctx, o.Listen)
	if err != nil {
		return err
	}
	defer listener.Close()

	if o.Dir == "" {
		if o.Dir, err = os.MkdirTemp("", "tpcd-demo-"); err != nil {
			return err
		}
		defer o.tidy(source)
	}
	if o.Dir, err = filepath.Abs(o.Dir); err != nil {
		return err
	}
	floor, err := o.placeLayout(source)
	if err != nil {
		return err
	}
	site, err := simsite.Start(floor, o.Dir, simsite.Options{
		LayoutPath: o.layoutPath(), Listen: cmp.Or(o.Listen, defaultListen),
		Sim: apsim.Options{RestartTime: restartTime},
		// Each poll is an SSH login at both ends, so a large floor gets fewer.
		PollInterval: max(2*time.Second, time.Duration(len(floor.APs))*50*time.Millisecond),
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, site.Close()) }()
	return server.Run(ctx, server.Options{
		ConfigPath: site.ConfigPath, Log: o.Log, Listener: listener, Demo: site,
		Beside: func(ctx context.Context, d *daemon.Daemon, url string) error {
			o.greet(url, floor, site.ConfigPath)
			var narrator sync.WaitGroup
			narrator.Go(func() { narrate(ctx, d, o.Out) })
			o.follow(ctx, d, site, floor.APs)
			narrator.Wait()
			return nil
		},
	})
}

// listen takes any free port if the usual one is taken and none was asked for.
func listen(ctx context.Context, address string) (net.Listener, error) {
	var config net.ListenConfig
	listener, err := config.Listen(ctx, "tcp", cmp.Or(address, defaultListen))
	if err != nil && address == "" {
		return config.Listen(ctx, "tcp", "127.0.0.1:0")
	}
	return listener, err
}

func (o Options) layoutPath() string { return filepath.Join(o.Dir, "layout.toml") }

// placeLayout puts the layout into the folder. One that is there already stays.
func (o Options) placeLayout(source []byte) (*layout.Layout, error) {
	path := o.layoutPath()
	switch there := layout.ReadVersion(path); {
	case errors.Is(there.Err, fs.ErrNotExist):
		if err := errors.Join(os.MkdirAll(o.Dir, 0o755), os.WriteFile(path, source, 0o644)); err != nil {
			return nil, err
		}
	case there.Err == nil && o.Layout != "" && !bytes.Equal(there.Data, source):
		return nil, fmt.Errorf("%s is there already and differs from %s; leave out --layout to go on with it, or choose another --dir", path, o.Layout)
	}
	return layout.Load(path)
}

// tidy removes the temporary folder, unless there are edits in it.
func (o Options) tidy(source []byte) {
	if there := layout.ReadVersion(o.layoutPath()); there.Err == nil && !bytes.Equal(there.Data, source) {
		fmt.Fprintf(o.Log, "Your edits are kept. To go on with them: tpcd demo --dir %s\n", fleet.ShellWord(o.Dir))
		return
	}
	_ = os.RemoveAll(o.Dir)
}

// follow does what IT would: it mounts each AP that is added to the layout, and
// enters it in the configuration. One that leaves the layout stays a device.
func (o Options) follow(ctx context.Context, d *daemon.Daemon, site *simsite.Site, mounted []layout.AP) {
	var floor *rollout.Floor
	var err error
	for s := d.Snapshot(); err == nil; s, err = d.Next(ctx, s) {
		if s.Floor == floor {
			continue
		}
		floor = s.Floor
		all := slices.Clone(mounted)
		for _, ap := range floor.Layout.APs {
			if i := slices.IndexFunc(all, func(known layout.AP) bool { return known.Name == ap.Name }); i >= 0 {
				all[i] = ap
			} else {
				all = append(all, ap)
			}
		}
		if err := site.Sync(&layout.Layout{APs: all}); err != nil {
			fmt.Fprintln(o.Log, "warning:", err)
			continue
		}
		if len(all) > len(mounted) && d.Reload(ctx) != nil {
			return
		}
		mounted = all
	}
}
