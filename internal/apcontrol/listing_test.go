package apcontrol

// The listings in these tests are synthetic.

import (
	"slices"
	"strings"
	"testing"

	"tpcd/internal/wlan"
)

func TestParseListing(t *testing.T) {
	const radio = "interface wlan 0/1|"
	profile := profileWith(t, "")
	for name, test := range map[string]struct {
		listing string
		want    wlan.Reading
	}{
		"on":                      {radio + " wlan max tx-power 14| no shutdown|!", wlan.Reading{On: true, PowerDBm: 14}},
		"off":                     {radio + " wlan max tx-power 14| shutdown|!", wlan.Reading{PowerDBm: 14}},
		"no state is off":         {radio + " wlan max tx-power 14|!", wlan.Reading{PowerDBm: 14}},
		"no power is default":     {radio + " no shutdown|!", wlan.Reading{On: true, PowerDBm: 20}},
		"no block":                {"!|interface vlan 1| no shutdown|!", wlan.Reading{PowerDBm: 20}},
		"quoted":                  {radio + ` wlan max tx-power "-5"`, wlan.Reading{PowerDBm: -5}},
		"two spaces, fraction":    {"interface  wlan 0/1| wlan max tx-power  2.5", wlan.Reading{PowerDBm: 2.5}},
		"the last holds":          {radio + " wlan max tx-power 3| no shutdown| wlan max tx-power 9| shutdown", wlan.Reading{PowerDBm: 9}},
		"block listed twice":      {radio + " no shutdown|!|" + radio + " wlan max tx-power 9|!", wlan.Reading{On: true, PowerDBm: 9}},
		"iPCF":                    {radio + " wlan ipcf| wlan ipcf cycle-time 64", wlan.Reading{PowerDBm: 20, IPCF: true}},
		"iPCF's cycle alone":      {radio + " wlan ipcf cycle-time 64", wlan.Reading{PowerDBm: 20}},
		"iPCF undone":             {radio + " wlan ipcf| no wlan ipcf", wlan.Reading{PowerDBm: 20}},
		"next block, no !":        {radio + " wlan channel 36|interface vap1 0/1| no shutdown", wlan.Reading{PowerDBm: 20, Channel: 36}},
		"iPCF of the other radio": {"interface wlan 0/2| wlan ipcf|!|" + radio + " no wlan ipcf", wlan.Reading{PowerDBm: 20, IPCF: true}},
		"another kind of iPCF":    {radio + " wlan ipcf-mc| no wlan ipcf", wlan.Reading{PowerDBm: 20, IPCF: true}},
		"an unknown parameter":    {radio + " wlan ipcf mode ht", wlan.Reading{PowerDBm: 20, IPCF: true}},
		"iPRP outside the radios": {"wlan iprp network a|!|" + radio + " shutdown", wlan.Reading{PowerDBm: 20, IPCF: true}},
		"iPRP switched off":       {radio + " no wlan iprp", wlan.Reading{PowerDBm: 20}},
		"band and channel":        {radio + " wlan channel 165| wlan frequency band 5| wlan allowed channels del 5 36", wlan.Reading{PowerDBm: 20, Band: "5", Channel: 165}},
		"quoted band and channel": {radio + ` wlan channel "6"| wlan frequency band "2.4"`, wlan.Reading{PowerDBm: 20, Band: "2.4", Channel: 6}},
		"no channel or band":      {radio + " wlan channel auto| wlan channel 5180| wlan frequency band 60", wlan.Reading{PowerDBm: 20}},
		"blocks that look alike": {
			"wlan| no shutdown|!|interface wlan 0/10| wlan max tx-power 1| no shutdown|!|" + radio + " wlan max tx-power 2|!|interface wlan 0/2| wlan channel 6| no shutdown|!",
			wlan.Reading{PowerDBm: 2},
		},
	} {
		got, err := profile.parseListing(strings.Split(test.listing+"|end", "|"), 1)
		if err != nil || got.Reading != test.want {
			t.Errorf("%s: got %+v, %v; want %+v", name, got, err, test.want)
		}
	}
}

func TestParseListingRefusesWhatCouldHideALine(t *testing.T) {
	profile := profileWith(t, "")
	for _, listing := range []string{
		"",
		"interface wlan 0/1| wlan max tx-power 14",
		"interface wlan 0/1| wlan max tx-power 14| end",
		"banner|end|!|interface vlan 1",
		"interface wlan 0/1|" + testPassword + "| no shutdown|end",
		"!| interface wlan 0/1| no shutdown|end",
		"!|% Out of memory|end",
		"interface wlan 0/1| wlan max tx-power|end",
		"interface wlan 0/1| wlan max tx-power " + testPassword + "|end",
		"interface wlan 0/1| wlan max tx-power NaN|end",
		"interface wlan 0/1| wlan max tx-power 1e1|end",
		"interface wlan 0/1| wlan max tx-power 100|end",
		`interface wlan 0/1| wlan max tx-power "14|end`,
	} {
		t.Run(listing, func(t *testing.T) {
			_, err := profile.parseListing(strings.Split(listing, "|"), 1)
			wantFault(t, err, wlan.Unreadable)
		})
	}
}

// FuzzParseListing checks that a reading never claims more than its listing says.
func FuzzParseListing(f *testing.F) {
	f.Add(strings.ReplaceAll(onAt14, "\r", ""))
	f.Add("interface wlan 0/1\n wlan max tx-power \"-5\"\n wlan ipcf\n shutdown\ninterface vlan 1\n no shutdown\nend")
	profile := profileWith(f, "")
	f.Fuzz(func(t *testing.T, listing string) {
		lines := strings.Split(listing, "\n")
		is := func(want string) func(string) bool {
			return func(line string) bool { return singleSpaced(line) == want }
		}
		has := func(line string) bool { return slices.ContainsFunc(lines, is(line)) }
		got, err := profile.parseListing(lines, 1)
		if err != nil {
			wantFault(t, err, wlan.Unreadable)
			return
		}
		if !isPower(got.PowerDBm) || got.On && !has("no shutdown") || got.IPCF && !strings.Contains(singleSpaced(listing), "wlan ip") ||
			!got.BlockListed && got.Reading != (wlan.Reading{PowerDBm: 20, IPCF: got.IPCF}) {
			t.Errorf("read %+v", got)
		}
		if _, err := profile.parseListing(slices.DeleteFunc(lines, is("end")), 1); err == nil {
			t.Error("read a listing without its end")
		}
	})
}
