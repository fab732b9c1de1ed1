package main

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/sim/apsim"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
	"tpcd/internal/wlan"
)

// airwaves follows what simulated radios really send, moment by moment.
type airwaves struct {
	mu       sync.Mutex
	settings layout.Settings
	silent   map[string]bool
	moments  []layout.Settings
}

func (a *airwaves) note(change func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	change()
	onAir := maps.Clone(a.settings)
	maps.DeleteFunc(onAir, func(name string, _ layout.Setting) bool { return a.silent[name] })
	a.moments = append(a.moments, onAir)
}

func TestRadiosThatRestartLeaveNoPointDark(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	l, err := layout.Load("../../internal/sim/demo/hall.toml")
	noError(t, err)
	air := &airwaves{settings: layout.Settings{}, silent: map[string]bool{}}
	for j, full := range l.FullPower() {
		air.settings[l.APs[j].Name] = full
	}
	path := filepath.Join(dir, "layout.toml")
	noError(t, os.WriteFile(path, layout.Format(l), 0o600))
	site, err := simsite.Start(l, dir, simsite.Options{
		LayoutPath: path, Listen: "127.0.0.1:0", Timeout: time.Minute, FailureGrace: time.Minute,
		Sim: apsim.Options{RestartTime: 300 * time.Millisecond, Sessions: apsim.SessionsDrop},
		OnChange: func(name string, now apsim.Radio) {
			air.note(func() { air.settings[name] = wlan.Reading{On: now.On, PowerDBm: now.PowerDBm}.Setting() })
		},
		OnSending: func(name string, sending bool) { air.note(func() { air.silent[name] = !sending }) },
	})
	noError(t, err)
	t.Cleanup(func() { site.Close() })

	tpcd := startInBackground(t, "run", "--config", site.ConfigPath)
	status := tpcd.waitForPlan(history.CauseStart)
	tables := testfloor.Tables(t, l)
	air.note(func() {
		for i, onAir := range air.moments {
			// One AP is enough for the moment of a restart, whatever the redundancy.
			for cell, heard := range tables.Heard(onAir.InOrder(l)) {
				if heard == 0 && tables.Need(cell) > 0 {
					t.Errorf("at moment %d, %v is dark", i, tables.Grid().Point(cell))
					break
				}
			}
		}
	})
	metrics := tpcd.get("metrics")
	if len(status.Latest.Changes) < 5 || strings.Contains(tpcd.printed(), "WARN") {
		t.Errorf("%d changes, or a warning in the log", len(status.Latest.Changes))
	}
	for _, sample := range []string{`tpcd_dark_square_meter_seconds_total 0\n`, `tpcd_restarts_total \d\d`, `operation="write",result="interrupted"`} {
		if !regexp.MustCompile(sample).MatchString(metrics) {
			t.Errorf("the metrics lack %s", sample)
		}
	}
}
