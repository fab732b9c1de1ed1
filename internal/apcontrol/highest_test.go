package apcontrol

import (
	"testing"

	"tpcd/internal/sim/apsim"
	"tpcd/internal/wlan"
)

func TestAWriteSettlesForTheHighestPowerThatIsTaken(t *testing.T) {
	for name, c := range map[string]struct {
		from  apsim.Radio
		fault apsim.Fault
		want  apsim.Radio
		err   wlan.Fault
	}{
		"a raise":                  {from: on(5), want: on(20)},
		"a spare":                  {from: off(5), want: on(20)},
		"a spare at its maximum":   {from: off(20), want: on(20)},
		"a radio at its maximum":   {from: on(20), want: on(20)},
		"a device that takes none": {from: on(18), fault: apsim.Refuse, want: on(18), err: wlan.Refused},
		"a spare that takes none":  {from: off(18), fault: apsim.Refuse, want: off(18), err: wlan.Refused},
		"one that only seems to":   {from: on(18), fault: apsim.Ignore, want: on(18), err: wlan.Ignored},
	} {
		t.Run(name, func(t *testing.T) {
			ap, target := simulate(t, apsim.Options{Radios: []apsim.Radio{c.from}, MaxPowerDBm: 30})
			ap.SetFault(c.fault)
			if c.err == "" {
				ap.SetPowerRange(0, 20)
			}
			got, err := write(t, target, 1, Change{On: true, PowerDBm: 22.5, OrHighest: true})
			if has := ap.Radio(1); wlan.FaultOf(err) != c.err || has.On != c.want.On || has.PowerDBm != c.want.PowerDBm {
				t.Fatalf("the radio is %+v, with error %v", has, err)
			}
			if err != nil {
				wantFault(t, err, c.err, "22.5")
			} else if !got.On || got.PowerDBm != c.want.PowerDBm {
				t.Errorf("read back %s", got)
			}
		})
	}
}
