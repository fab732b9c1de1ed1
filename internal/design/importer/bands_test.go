package importer

import (
	"fmt"
	"strings"
	"testing"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
	"tpcd/internal/testfloor"
)

// radiosOf lists the APs as "name band/channel".
func radiosOf(l *layout.Layout) string {
	var radios []string
	for _, ap := range l.AllAPs() {
		text := strings.TrimSpace(ap.Name + " " + string(ap.Band))
		if ap.Channel != 0 {
			text += fmt.Sprint("/", ap.Channel)
		}
		radios = append(radios, text)
	}
	return strings.Join(radios, ", ")
}

func TestBandsUnderEveryUsualHeading(t *testing.T) {
	const both = "a-2.4GHz 2.4/6, a-5GHz 5/36"
	for content, want := range map[string]string{
		"ap,band,channel\na,2.4,6\na,5 GHz,36\n":                           both,
		"ap;Radio band;Kanal\na;2,4 GHz;6\na;5G;36 (80 MHz)\n":             both,
		"ap,Frequency (MHz)\na,2437\na,5180\n":                             both,
		"ap;freq\na;2 437\na;5.180,0\n":                                    both,
		"ap,freq\na,2.437 GHz\na,5.18\n":                                   both,
		"ap,channel\na,6\na,36+\n":                                         both,
		"ap,radio,channel\na,2.4GHz,6\na,5GHz,36\n":                        both,
		"ap,Channel 2.4 GHz,5 GHz channel\na,6,36\n":                       both,
		"ap,Channel (2.4 GHz),Channel (5 GHz)\na,-,36\n":                   "a 5/36",
		"ap,band,channel\na,2.4/5,36\nb,802.11a,auto\nc,6,37\n":            "a-2.4GHz 2.4, a-5GHz 5/36, b 5, c 6/37",
		"ap,band,radio\na,5,wlan 0/1\na,5,wlan 0/2\n":                      "a 5, a-radio2 5",
		"ap,channel\na,6/36\n":                                             both,
		"ap,channel\na,\"6, 36\"\n":                                        both,
		"ap,band,channel\na,2.4/5,6/40\n":                                  "a-2.4GHz 2.4/6, a-5GHz 5/40",
		"ap,band,channel\na,2.4,6/40\n":                                    "a 2.4/6",
		"ap,band,channel,bandwidth,bssid,tilt\na,5,DFS,1 Gbit/s,tbd,n/a\n": "a 5",
		"ap,channel\na,36\nb,auto\n":                                       "a 5/36, b 5",
	} {
		l, _ := mustImport(t, write(t, "aps.csv", content), nil, Options{})
		wantEqual(t, radiosOf(l), want)
	}
	for content, want := range map[string]string{
		"ap,band\na,900\n":                                     `"900" is not a band`,
		"ap,band,channel\na,2.4,36\n":                          "aps.csv:2: column \"channel\": channel 36 is not in the 2.4 GHz band",
		"ap,channel\na,\"1, 6\"\n":                             "is not a channel",
		"ap,channel,channel width\na,36,30\n":                  "aps.csv:2:",
		"ap,band\n#N/A,5\n":                                    "an AP needs a name",
		"ap,h beamwidth,v beamwidth,direction\na,60,60,gate\n": `"gate" is not a number`,
		"ap,radio\na,1\na,2\n":                                 "each radio of a device its band",
		"ap,channel\na,1\nb,36\nc,auto\n":                      `AP "c" has no band`,
		"ap,h beamwidth,v beamwidth\na,400,9\n":                "at most 360 degrees",
	} {
		wantError(t, write(t, "aps.csv", content), Options{}, want)
	}
}

func TestColumnsOfOneBandStayWithIt(t *testing.T) {
	l, _ := mustImport(t, write(t, "aps.csv", "ap,x,y,Gain (2.4 GHz),Channel (2.4 GHz),Channel (5 GHz),Enabled (5 GHz),Channel width (5 GHz)\n"+
		"a,1,1,9,6,36,no,40\nb,5,5,9,off,44,yes,\n"), nil, Options{})
	var got []string
	for _, ap := range l.APs {
		got = append(got, fmt.Sprint(ap.Name, " ", ap.State, " ", ap.GainDB, " ", ap.Occupies().WidthMHz))
	}
	wantEqual(t, got, []string{"a-2.4GHz auto 9 20", "a-5GHz off 3 40", "b-2.4GHz off 9 0", "b-5GHz auto 3 20"})
}

func TestCellOfTwoRadiosIsOneMistake(t *testing.T) {
	_, err := Import(write(t, "aps.csv", "ap,enabled,channel 2.4,channel 5\na,maybe,6,36\n"), nil, Options{})
	wantEqual(t, strings.Count(fmt.Sprint(err), "neither yes nor no"), 1)
}

func TestDirectionsInWords(t *testing.T) {
	l, notes := mustImport(t, write(t, "aps.csv", "ap,x,y,direction\na,1,1,South-West\nb,5,5,E\nc,9,9,ceiling\n"), nil, Options{})
	wantEqual(t, []float64{l.APs[0].AzimuthDeg, l.APs[1].AzimuthDeg, l.APs[2].AzimuthDeg}, []float64{225, 90, 0})
	wantText(t, notes, "read north", "not directions", "no pattern")
}

func TestObstacleLossesByBand(t *testing.T) {
	byColumn := write(t, "racks.csv", "name,x,y,width,depth,Loss (2.4 GHz),Loss 5 GHz (dB)\nr,1,1,2,2,10,20\n")
	dual, _ := mustImport(t, write(t, "aps.csv", "ap,x,y,band\na,5,5,2.4/5\n"), nil, Options{})
	l, _ := mustImport(t, byColumn, dual, Options{})
	wantEqual(t, l.Obstacles[0].ByBand["loss_db"], map[layout.Band]float64{layout.Band2GHz: 10, layout.Band5GHz: 20})
	l, _ = mustImport(t, byColumn, nil, Options{Band: layout.Band2GHz})
	wantEqual(t, l.Obstacles[0].LossDB, 10)
	l, notes := mustImport(t, byColumn, nil, Options{})
	wantEqual(t, l.Obstacles[0].LossDB, 20)
	wantText(t, notes, "greatest loss")

	byRow := write(t, "racks.csv", "x,y,width,depth,loss,band\n1,1,2,2,10,2.4\n1,1,2,2,20,5\n")
	wantError(t, byRow, Options{}, "rows for 2.4 and 5 GHz", "--band")
	l, _ = mustImport(t, byRow, nil, Options{Band: layout.Band5GHz})
	wantEqual(t, len(l.Obstacles), 1)
	wantEqual(t, l.Obstacles[0].LossDB, 20)
}

func TestAPWithoutAnAddressYetGetsNoDevice(t *testing.T) {
	result, err := Import(write(t, "aps.csv", "name,ip\na,192.0.2.1\nb,tbd\nc,-\n"), nil, Options{Devices: true})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, result.Devices, []Device{{Name: "a", Address: "192.0.2.1", Radio: 1}})
}

func TestBandsGoIntoALayoutThatExists(t *testing.T) {
	dual := write(t, "aps.csv", "ap,x,y,channel 2.4,channel 5,power 5 GHz\na,1,2,6,36,12\n")

	// Racks came first, with the path loss of 2.4 GHz.
	racks, _ := mustImport(t, write(t, "r.csv", "x,y,width,depth\n5,5,1,1\n"), nil, Options{})
	l, notes := mustImport(t, dual, racks, Options{Band: layout.Band5GHz})
	wantEqual(t, []any{radiosOf(l), l.Propagation.PL0DB, l.APs[0].MaxPowerDBm}, []any{"a 5/36", 46.93, 12.0})
	wantText(t, notes, "had no pl0_db for 5 GHz")
	l, _ = mustImport(t, dual, l, Options{Band: layout.Band2GHz})
	wantEqual(t, []any{radiosOf(l), l.OnBand(layout.Band2GHz).Propagation.PL0DB}, []any{"a 5/36, a-2.4GHz 2.4/6", 39.87})

	// A row that names a device moves all its radios.
	l, _ = mustImport(t, dual, nil, Options{})
	l, _ = mustImport(t, write(t, "moved.csv", "ap,x,y\na,3,3\n"), l, Options{})
	wantEqual(t, []any{len(l.APs), l.APs[0].X, l.APs[1].X}, []any{2, 3.0, 3.0})

	// A layout without bands stays so, and never gets two mixed.
	plain, _ := mustImport(t, write(t, "old.csv", "ap,x,y\nold,1,1\n"), nil, Options{})
	if _, err := Import(dual, plain, Options{}); err == nil || !strings.Contains(err.Error(), "choose the layout's with --band") {
		t.Errorf("got %v", err)
	}
	l, notes = mustImport(t, dual, plain, Options{Band: layout.Band5GHz})
	wantEqual(t, []any{radiosOf(l), l.Propagation.PL0DB}, []any{"old, a/36", 39.87})
	wantText(t, notes, "looks like one for 2.4 GHz")
}

func TestAntennasFromATableAndFromAPattern(t *testing.T) {
	l, notes := mustImport(t, write(t, "aps.csv", "ap,x,y,antenna,h beamwidth,v beamwidth,direction,tilt\n"+
		"a,1,1,Panel,60,30,90,-10\nb,2,2,panel,,,270,0\nc,3,3,ANT-9,,,,\n"), nil, Options{})
	wantEqual(t, l.Antennas, []layout.Antenna{{Name: "Panel", HorizontalBeamwidthDeg: 60, VerticalBeamwidthDeg: 30, FrontToBackDB: 30, Source: "aps"}})
	wantEqual(t, []any{l.APs[0].AzimuthDeg, l.APs[0].DowntiltDeg, l.APs[1].Antenna, l.APs[2].Antenna}, []any{90.0, 10.0, "Panel", ""})
	wantText(t, notes, "negative angles", "--ap NAME: c")

	pattern := write(t, "aps.txt", "NAME ANT-9\nFREQUENCY 5500\nGAIN 7 dBd\nHORIZONTAL 1\n0 0\nVERTICAL 4\n0 0\n90 9\n180 0\n270 20\n")
	l, _ = mustImport(t, pattern, l, Options{Source: "pattern", APs: []string{"[bc]"}})
	wantEqual(t, []any{len(l.APs), l.APs[0].Antenna, l.APs[2].Antenna, l.APs[2].GainDB}, []any{3, "Panel", "ANT-9", 9.15})
	if _, err := Import(write(t, "aps.csv", "ap,antenna,azimuth\na,Pannel,90\n"), l, Options{}); err == nil || !strings.Contains(err.Error(), `did you mean "Panel"`) {
		t.Errorf("got %v", err)
	}
	wantError(t, pattern, Options{APs: []string{"a"}}, `--ap "a" names none`)
}

func TestDevicesGetTheirRadios(t *testing.T) {
	result, err := Import(write(t, "aps.csv", "name,IP address,band,radio\na,192.0.2.1/24,dual,\n"+
		"b,192.0.2.2,2.4,2\nb,192.0.2.2,5,\nc,,5,\n"), nil, Options{Devices: true})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, result.Devices, []Device{{"a-2.4GHz", "192.0.2.1", 1}, {"a-5GHz", "192.0.2.1", 2}, {"b-2.4GHz", "192.0.2.2", 2}, {"b-5GHz", "192.0.2.2", 1}})
	wantText(t, strings.Join(result.Notes, "\n"), "no address, which tpcd can neither read nor set: c", "a device's lower band is radio 1")
	wantError(t, write(t, "aps.csv", "name,ip\na,192.0.2.1\nb,192.0.2.1\n"), Options{Devices: true}, `"a" and "b" both have the address`)
	wantError(t, write(t, "aps.csv", "name,x,y\na,1,1\n"), Options{Devices: true}, `needs a column "address"`)
}

func TestANewLayoutAssumesWhatTheExampleDoes(t *testing.T) {
	example, err := layout.Load(testfloor.Path("..", "deploy", "layout.toml"))
	if err != nil {
		t.Fatal(err)
	}
	blank := draft.BlankLayout()
	wantEqual(t, []any{blank.APDefaults, blank.Client, blank.Coverage, blank.Propagation},
		[]any{example.APDefaults, example.Client, example.Coverage, example.Propagation})
}

func TestTheDistanceLimitLeavesNoPointOutOfReach(t *testing.T) {
	l, _ := mustImport(t, write(t, "aps.csv", "ap,x,y\na,0,0\nb,120,0\n"), nil, Options{Width: 120, Depth: 50})
	wantEqual(t, []float64{l.Coverage.MaxDistanceM, testfloor.Tables(t, l).Coverage(l.FullPower()).Ratio()}, []float64{170, 1})
}
