package fleet

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

func (b *bench) probeA(ctx context.Context, options ProbeOptions) Probe {
	probes, err := b.Probe(ctx, []string{"a"}, options)
	must(b.t, err)
	return probes[0]
}

func TestProbeOnlyReads(t *testing.T) {
	b := newBench(t, apsim.Options{Dialect: apsim.BareOnly, ReadOnly: true, Radios: []apsim.Radio{{On: true, PowerDBm: 20, IPCF: true}}}, "max_power_dbm = 17")
	p := b.probeA(t.Context(), ProbeOptions{Transcript: true})
	if p.Error != "" || p.Model != "SCALANCE W788-2 (simulated)" || p.Firmware != "V00.00.00" || !p.ReadOnly || !p.Reading.On {
		t.Errorf("%+v", p)
	}
	var understood []bool
	for _, exchange := range p.Commands {
		understood = append(understood, exchange.Understood)
	}
	if !slices.Equal(understood, []bool{true, false, false, true}) {
		t.Errorf("commands: %v", p.Commands)
	}
	for i, phrase := range []string{"read-only", "default of 20 dBm", "iPCF", "above max_power_dbm"} {
		if !strings.Contains(p.Notes[i], phrase) {
			t.Errorf("note %q lacks %q", p.Notes[i], phrase)
		}
	}
	if !strings.Contains(p.Transcript, " wlan ipcf\n") || strings.Contains(p.Transcript, apsim.Secret) {
		t.Errorf("transcript:\n%s", p.Transcript)
	}
}

func TestWriteTestPutsTheSettingBack(t *testing.T) {
	for name, test := range map[string]struct {
		radio     apsim.Radio
		keys      string
		fault     apsim.Fault
		interrupt bool
		want      wlan.Fault
		powersDBm []float64
	}{
		"raises":                {radio: apsim.Radio{On: true, PowerDBm: 10}, powersDBm: []float64{11, 10}},
		"leaves off":            {radio: apsim.Radio{PowerDBm: 10}, powersDBm: []float64{11, 10}},
		"lowers at the top":     {radio: apsim.Radio{On: true, PowerDBm: 20}, powersDBm: []float64{19, 20}},
		"lowers at the cap":     {radio: apsim.Radio{On: true, PowerDBm: 10}, keys: "max_power_dbm = 10", powersDBm: []float64{9, 10}},
		"leaves iPCF":           {radio: apsim.Radio{On: true, PowerDBm: 10, IPCF: true}, want: wlan.IPCF},
		"refused":               {radio: apsim.Radio{On: true, PowerDBm: 10}, fault: apsim.Refuse, want: wlan.Refused},
		"dropped after writing": {radio: apsim.Radio{On: true, PowerDBm: 10}, fault: apsim.Drop, powersDBm: []float64{11, 10}},
		"interrupted":           {radio: apsim.Radio{On: true, PowerDBm: 10}, interrupt: true, want: wlan.Canceled, powersDBm: []float64{11, 10}},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, apsim.Options{Radios: []apsim.Radio{test.radio}}, test.keys)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var mu sync.Mutex
			var powersDBm []float64
			b.ap.OnChange(func(_ int, now apsim.Radio) {
				mu.Lock()
				defer mu.Unlock()
				if powersDBm = append(powersDBm, now.PowerDBm); test.interrupt {
					cancel()
				}
			})
			b.ap.SetFault(test.fault)
			p := b.probeA(ctx, ProbeOptions{TestWrite: true})
			mu.Lock()
			defer mu.Unlock()
			if p.Fault != test.want || p.WriteTest.Passed != (test.want == "") || !p.WriteTest.Restored ||
				b.ap.Radio(1) != test.radio || !slices.Equal(powersDBm, test.powersDBm) {
				t.Errorf("went through %v to %#v: %+v, %s", powersDBm, b.ap.Radio(1), p.Outcome, p.WriteTest)
			}
		})
	}
}

func TestWriteTestIsAnnouncedAndWaitsForASilentDevice(t *testing.T) {
	radios := []apsim.Radio{{On: true, PowerDBm: 10, Channel: 124}}
	b := newBench(t, apsim.Options{Radios: radios, RestartTime: 1200 * time.Millisecond, Sessions: apsim.SessionsDrop}, "")
	answer := errors.New("not confirmed")
	options := ProbeOptions{TestWrite: true, Announce: func(_ string, silence time.Duration) error {
		if silence != 610*time.Second || b.ap.Counts().Configures > 0 {
			t.Errorf("announced %s after %+v", silence, b.ap.Counts())
		}
		return answer
	}}
	if p := b.probeA(t.Context(), options); p.Fault != wlan.Canceled || b.ap.Counts().Configures > 0 {
		t.Errorf("without consent: %+v", p)
	}
	answer = nil
	p := b.probeA(t.Context(), options)
	if *p.WriteTest != (WriteTest{PowerDBm: 11, Passed: true, Restored: true, SessionLost: true}) || b.ap.Counts().Writes != 2 || b.ap.Radio(1) != radios[0] {
		t.Errorf("%+v, %s; %+v", p.Outcome, p.WriteTest, b.ap.Counts())
	}
}

func TestWriteTestLeavesNothingWaitingForACommit(t *testing.T) {
	b := newBench(t, apsim.Options{NeedsCommit: true}, "")
	if p := b.probeA(t.Context(), ProbeOptions{TestWrite: true}); p.Fault != wlan.Ignored {
		t.Fatalf("%+v", p)
	}
	b.put("profile.toml", `commands.commit = ["configure terminal", "wlan", "commit", "end"]`)
	b.Reload(b.config(`profile = "profile.toml"`))
	if _, err := b.restore("a", wlan.Reading{PowerDBm: 10}); err != nil {
		t.Errorf("a later commit brought the test's power with it: %v", err)
	}
}

func TestWriteTestSaysWhatItCouldNotPutBack(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	b.ap.OnChange(func(int, apsim.Radio) { b.ap.SetFault(apsim.Refuse) })
	p := b.probeA(t.Context(), ProbeOptions{TestWrite: true})
	if p.WriteTest.Restored || !strings.Contains(p.Error, "at 11 dBm: set it back to 10 dBm by hand") {
		t.Errorf("%+v, %s", p.Outcome, p.WriteTest)
	}
}
