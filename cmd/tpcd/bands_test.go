package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/sim/simsite"
	"tpcd/internal/testfloor"
	"tpcd/internal/wlan"
)

// dualBand is the hall with one rack, and with a second radio in each device.
func dualBand(t *testing.T) *layout.Layout {
	l := testfloor.Load(t, "hall-rack").Clone()
	l.ByBand.Propagation = layout.ByBand{"pl0_db": {"2.4": 39.87, "5": 46.93}}
	l.Obstacles[0].ByBand = layout.ByBand{"loss_db": {"2.4": 7.37, "5": 9}}
	for j, ap := range slices.Clone(l.APs) {
		l.APs[j].Band, l.APs[j].Channel = "2.4", 1+j%3*5
		ap.Name, ap.Band, ap.Channel, ap.MaxPowerDBm = ap.Name+"-5GHz", "5", 36+4*j, 14
		l.APs = append(l.APs, ap)
	}
	return l
}

func TestBothRadiosOfADeviceFollowARack(t *testing.T) {
	t.Parallel()
	dir, l := t.TempDir(), dualBand(t)
	path := filepath.Join(dir, "layout.toml")
	noError(t, os.WriteFile(path, layout.Format(l), 0o600))
	devices, err := simsite.Start(l, dir, simsite.Options{LayoutPath: path, Listen: "127.0.0.1:0", PollInterval: 500 * time.Millisecond, Timeout: time.Minute})
	noError(t, err)
	t.Cleanup(func() { devices.Close() })
	if devices.AP("ap-1") != devices.AP("ap-1-5GHz") {
		t.Fatal("the two radios are not one device")
	}
	site := simulated{devices, t, path}
	onAir := func() (settings []layout.Setting, score radio.Score) {
		for _, ap := range l.APs {
			r := site.Radio(ap.Name)
			if r.Channel != ap.Channel {
				t.Errorf("%s went from channel %d to %d", ap.Name, ap.Channel, r.Channel)
			}
			settings = append(settings, wlan.Reading{On: r.On, PowerDBm: r.PowerDBm}.Setting())
		}
		saved, err := layout.Load(path)
		noError(t, err)
		score, err = testfloor.Tables(t, saved).Score(t.Context(), settings)
		noError(t, err)
		return settings, score
	}

	tpcd := site.run()
	tpcd.waitForPlan(history.CauseStart)
	site.moveRack()
	before, score := onAir()
	if score.Bands[0].Feasible() || score.Bands[1].Feasible() {
		t.Fatal("the edit needs no change in one of the bands")
	}
	status := tpcd.waitForPlan(history.CauseLayout)
	after, score := onAir()
	if !score.Feasible() {
		t.Errorf("the radios went from %v to %v, which leaves a hole", before, after)
	}
	metrics := tpcd.get("metrics")
	for i, band := range l.Bands() {
		sample := fmt.Sprintf("\ntpcd_band_coverage_ratio{band=%q} %v\n", band, score.Bands[i].Ratio())
		if got := status.Observed.Bands[band]; got.CoveredPoints != score.Bands[i].Covered || got.CoChannel == nil || !strings.Contains(metrics, sample) {
			t.Errorf("%s: the status has %+v, and the metrics should have%s", band.Label(), got, sample)
		}
	}
	site.tpcd(0, "status", "2.4 GHz", "5 GHz", "co-channel")
	site.tpcd(0, "history 2", "Predicted at 2.4 GHz", "Predicted at 5 GHz")

	// The figures go by the channel that a radio reports.
	replaceInFile(t, path, "channel = 6\n", "channel = 1\n")
	edited := tpcd.waitForStatus("the other channel is named", func(s daemon.Status) bool {
		return s.Observed != nil && strings.Contains(strings.Join(s.Warnings, "\n"), "ap-2 (6, not 1)")
	})
	if got, want := edited.Observed.CoChannel.String(), status.Observed.CoChannel.String(); got != want {
		t.Errorf("co-channel interference went from %s to %s", want, got)
	}
}
