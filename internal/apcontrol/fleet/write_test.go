package fleet

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

// record returns what the radios have passed through.
func (b *bench) record() func() []string {
	var mu sync.Mutex
	var states []string
	b.ap.OnChange(func(radio int, now apsim.Radio) {
		mu.Lock()
		defer mu.Unlock()
		states = append(states, fmt.Sprintf("%d %t %g", radio, now.On, now.PowerDBm))
	})
	return func() []string {
		mu.Lock()
		defer mu.Unlock()
		return slices.Clone(states)
	}
}

func TestBothRadiosChangeInOneSessionAndRaisesComeFirst(t *testing.T) {
	for name, test := range map[string]struct {
		a        apsim.Radio
		writes   []wlan.Write
		want     []string
		listings int // two before the changes, and one to read each back
	}{
		"two powers": {
			apsim.Radio{On: true, PowerDBm: 10}, []wlan.Write{{Name: "a", On: true, PowerDBm: 5}, {Name: "b", On: true, PowerDBm: 17}},
			[]string{"2 true 17", "1 true 5"}, 4,
		},
		"one takes over": {
			apsim.Radio{PowerDBm: 10}, []wlan.Write{{Name: "b", PowerDBm: 3, Restore: true}, {Name: "a", On: true, PowerDBm: 5}},
			[]string{"1 false 5", "1 true 5", "2 false 15", "2 false 3"}, 6,
		},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, apsim.Options{Radios: []apsim.Radio{test.a}}, "")
			states := b.record()
			got, err := b.Write(t.Context(), test.writes...)
			must(t, err)
			for i, w := range test.writes {
				if got[i].On != w.On || got[i].PowerDBm != w.PowerDBm || got[i].OtherOn != test.writes[1-i].On {
					t.Errorf("%s reads back as %#v", w.Name, got[i])
				}
			}
			if counts := b.ap.Counts(); !slices.Equal(states(), test.want) || counts.Logins != 1 || counts.Listings != test.listings {
				t.Errorf("went through %q; %+v", states(), counts)
			}
		})
	}
}

func TestAFailedWriteSaysWhetherAChangeWasSent(t *testing.T) {
	raise := wlan.Write{Name: "a", On: true, PowerDBm: 12}
	restarts := func(sessions apsim.Sessions) apsim.Options {
		return apsim.Options{RestartTime: time.Hour, Sessions: sessions}
	}
	for name, test := range map[string]struct {
		options apsim.Options
		fault   apsim.Fault
		also    []wlan.Write
		want    wlan.Fault
		mark    error
	}{
		"down":                  {fault: apsim.Down, want: wlan.Unreachable, mark: wlan.ErrUntouched},
		"dropped while reading": {fault: apsim.DropListing, want: wlan.Unreachable, mark: wlan.ErrUntouched},
		"read-only":             {options: apsim.Options{ReadOnly: true}, want: wlan.Refused, mark: wlan.ErrUntouched},
		"one radio twice":       {also: []wlan.Write{raise}, want: wlan.Misconfigured, mark: wlan.ErrUntouched},
		"the second is wrong":   {also: []wlan.Write{{Name: "b", On: true, PowerDBm: 99}}, want: wlan.Misconfigured, mark: wlan.ErrUntouched},
		"drops in the restart":  {options: restarts(apsim.SessionsDrop), want: wlan.Unreachable, mark: wlan.ErrInterrupted},
		"stalls in the restart": {options: restarts(apsim.SessionsStall), want: wlan.Unreachable, mark: wlan.ErrInterrupted},
		"refused":               {fault: apsim.Refuse, want: wlan.Refused},
		"ignored":               {fault: apsim.Ignore, want: wlan.Ignored},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, test.options, "")
			b.ap.SetFault(test.fault)
			var got []wlan.Reading
			var err error
			// A stall must meet a short timeout, which a busy machine may miss before the change.
			for timeout := 250 * time.Millisecond; ; timeout *= 2 {
				stalls, cfg := test.options.Sessions == apsim.SessionsStall, b.config("")
				if stalls {
					cfg.SSH.Timeout = timeout
				}
				b.Reload(cfg)
				if got, err = b.Write(t.Context(), append(test.also, raise)...); !stalls || !errors.Is(err, wlan.ErrUntouched) || timeout > time.Minute {
					break
				}
			}
			wantFault(t, err, test.want, "")
			for _, mark := range []error{wlan.ErrUntouched, wlan.ErrInterrupted} {
				if errors.Is(err, mark) != errors.Is(test.mark, mark) {
					t.Errorf("%v: is %q: %t", err, mark, errors.Is(err, mark))
				}
			}
			if sent := b.ap.Counts().Writes > 0; sent == errors.Is(err, wlan.ErrUntouched) || len(got) != len(test.also)+1 {
				t.Errorf("%d readings; %+v", len(got), b.ap.Counts())
			}
		})
	}
}

func TestAReadingTellsOfTheWholeDevice(t *testing.T) {
	for _, dialect := range []apsim.Dialect{apsim.TypedOnly, apsim.UntypedOnly, apsim.BareOnly} {
		t.Run(fmt.Sprint(dialect), func(t *testing.T) {
			radios := []apsim.Radio{{PowerDBm: 10, Channel: 11, IPCF: true}}
			b := newBench(t, apsim.Options{Dialect: dialect, SystemName: "Hall 3, north-east corner", Radios: radios}, "allow_ipcf = true")
			got, err := b.Read(t.Context(), "a")
			if want := (wlan.Reading{PowerDBm: 10, Band: "2.4", Channel: 11, IPCF: true, OtherOn: true, SystemName: "Hall 3, north-ea"}); err != nil || got != want {
				t.Errorf("got %#v, %v", got, err)
			}
			got, err = b.set("b", on(3))
			if wantFault(t, err, wlan.IPCF, "radio 2"); !got.IPCF || got.OtherOn || b.ap.Counts().Configures > 0 {
				t.Errorf("got %#v; %+v", got, b.ap.Counts())
			}
		})
	}
}

func TestProbeWarnsOfARadioThatIsNotManaged(t *testing.T) {
	b := newBench(t, apsim.Options{}, "")
	warned := func() bool {
		return strings.Contains(fmt.Sprint(b.probeA(t.Context(), ProbeOptions{}).Notes), "does not manage")
	}
	if warned() {
		t.Error("warned of a radio that is a device")
	}
	cfg := b.config("")
	cfg.Devices = cfg.Devices[:1]
	if b.Reload(cfg); !warned() {
		t.Error("no warning")
	}
	if b.ap.SetRadio(2, apsim.Radio{}); warned() {
		t.Error("warned of a radio that is off")
	}
}
