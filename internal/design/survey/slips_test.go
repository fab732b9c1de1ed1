package survey

import (
	"fmt"
	"strings"
	"testing"

	"tpcd/internal/design/columns"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

// calibrateSample fits one of the files that were once fitted wrongly in silence.
func calibrateSample(t *testing.T, name string, options Options, edit func(*layout.Layout)) (*Calibration, error) {
	t.Helper()
	l, err := layout.Load(testfloor.Path("cases", "survey", "layout.toml"))
	if err != nil {
		t.Fatal(err)
	}
	if edit != nil {
		edit(l)
	}
	options.Settings = l.FullPower()
	s, err := Read(testfloor.Path("cases", "survey", name), l, options)
	if err != nil {
		return nil, err
	}
	return Calibrate(l, s)
}

func withBSSIDs(l *layout.Layout) {
	for i := range l.APs {
		l.APs[i].BSSID = layout.BSSIDs(fmt.Sprintf("02:00:00:00:01:%02d 02:00:00:00:00:%02[1]d", i+1))
	}
}

// withTwoBands gives each AP a second radio.
func withTwoBands(l *layout.Layout) {
	single := l.APs
	l.APs = nil
	for _, ap := range single {
		for _, band := range []layout.Band{layout.Band5GHz, layout.Band2GHz} {
			radio := ap
			radio.Name, radio.Band = layout.RadioName(ap.Name, band), band
			l.APs = append(l.APs, radio)
		}
	}
}

func TestTheRightRowsGiveTheSameFit(t *testing.T) {
	for _, c := range []struct {
		file    string
		options Options
		edit    func(*layout.Layout)
	}{
		{"good.csv", Options{}, nil},
		{"two-bands.csv", Options{Band: layout.Band2GHz}, nil},
		{"two-bands.csv", Options{Band: layout.Band2GHz}, withTwoBands},
		{"good.csv", Options{Band: layout.Band2GHz}, withTwoBands},
		{"two-floors.csv", Options{Floor: "1"}, nil},
		{"y-down.csv", Options{Mirror: columns.MirrorY}, nil},
		{"bssid.csv", Options{}, withBSSIDs},
	} {
		fit, err := calibrateSample(t, c.file, c.options, c.edit)
		if err != nil {
			t.Fatal(c.file, err)
		}
		if _, err := fit.Layout(); err != nil || fmt.Sprintf("%.2f %.3f", fit.PL0DB, fit.Exponent) != "39.21 2.256" {
			t.Errorf("%s: got %v and %v; %v", c.file, fit.PL0DB, fit.Exponent, err)
		}
	}
}

func TestASurveyThatIsUnclearIsRefused(t *testing.T) {
	for _, c := range []struct {
		file, want string
		options    Options
		edit       func(*layout.Layout)
	}{
		{"two-bands.csv", "readings at 5 GHz, and each band fades in its own way; choose one with --band", Options{}, nil},
		{"two-bands.csv", "choose one with --band", Options{}, withTwoBands},
		{"two-bands.csv", "no reading at 6 GHz", Options{Band: layout.Band6GHz}, nil},
		{"good.csv", "has several radios in the layout", Options{}, withTwoBands},
		{"two-floors.csv", "choose one with --floor", Options{}, nil},
		{"bssid.csv", "give its AP the key bssid", Options{}, nil},
	} {
		if _, err := calibrateSample(t, c.file, c.options, c.edit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.file, err, c.want)
		}
	}
}

func TestADoubtfulFitIsNotSaved(t *testing.T) {
	for _, c := range []struct {
		file, warning string
		options       Options
		saved         bool
	}{
		{"y-down.csv", "add --mirror y", Options{}, false},
		{"good.csv", "far better with --mirror none", Options{Mirror: columns.MirrorX}, false},
		{"y-down.csv", "", Options{Mirror: columns.MirrorNone}, true},
		{"louder.csv", "11 dB less than in free space, as if the APs' power had been higher than assumed (17 dBm, assumed", Options{}, false},
		{"louder.csv", "11 dB less than in free space", Options{SettingsFrom: "from a plan"}, true},
	} {
		fit, err := calibrateSample(t, c.file, c.options, nil)
		if err != nil {
			t.Fatal(c.file, err)
		}
		if _, err := fit.Layout(); (err == nil) != c.saved || !strings.Contains(strings.Join(fit.Warnings, "\n"), c.warning) {
			t.Errorf("%s: got %v and %q, want %s", c.file, err, fit.Warnings, c.warning)
		}
	}
}

func TestNoiseAloneNeverLooksMirrored(t *testing.T) {
	l := newHall()
	l.APs[0].X, l.APs[4].Y = 11, 24 // nearly symmetric, so that a mirror fits nearly as well
	for seed := range uint64(5) {
		s := measure(l, l.FullPower(), 8, seed)
		model := radio.NewModel(l)
		if got := betterMirrored(model, s, trace(model, s)); got != "" {
			t.Errorf("seed %d: %s", seed, got)
		}
	}
}

func TestAFitChangesOnlyItsOwnBand(t *testing.T) {
	fit, err := calibrateSample(t, "two-bands.csv", Options{Band: layout.Band5GHz}, withTwoBands)
	if err != nil {
		t.Fatal(err)
	}
	l, err := fit.Layout()
	if err != nil {
		t.Fatal(err)
	}
	if low, high := l.OnBand(layout.Band2GHz).Propagation, l.OnBand(layout.Band5GHz).Propagation; low.PL0DB != 39.87 || low.Exponent != 1.78 || high.PL0DB != 49.21 {
		t.Errorf("got %+v at 2.4 GHz and %+v at 5 GHz", low, high)
	}
}

func TestFloorsAndBandsUnderOtherHeadings(t *testing.T) {
	for content, options := range map[string]Options{
		"ap,x,y,level,channel\nap-1,1,1,-50,36\nap-1,1,1,-30,6\n": {Band: layout.Band5GHz},
		"ap,x,y,rssi,level\nap-1,1,1,-50,0\nap-1,1,1,-30,1\n":     {Floor: "0"},
		"x,y,Band,ap-1\n1,1,5 GHz,-50\n1,1,2.4 GHz,-30\n":         {Band: layout.Band5GHz},
		"x,y,Floor name,ap-1\n1,1,Ground,-50\n1,1,Upper,-30\n":    {Floor: "ground"},
		"ap,x,y,rssi,deleted\nap-1,1,1,-50,\nap-1,1,1,-30,yes\n":  {},
		"x,y,02-00-00-00-00-01 RSSI\n1,1,-50\n":                   {},
		"name,mac,x,y,rssi\nplant,0200.0000.0101,1,1,-50\n":       {},
	} {
		l := newHall()
		withBSSIDs(l)
		if s, err := parse(content, l, options); err != nil || len(s.Links) != 1 || s.Links[0].RxDBm != -50 {
			t.Errorf("%q: got %+v, %v", content, s, err)
		}
	}
}

func TestTheFitAllowsForAnAntennasPattern(t *testing.T) {
	l := newHall()
	l.Antennas = []layout.Antenna{{Name: "panel", HorizontalBeamwidthDeg: 60, VerticalBeamwidthDeg: 40, FrontToBackDB: 20}}
	for i := range l.APs {
		l.APs[i].Antenna, l.APs[i].AzimuthDeg = "panel", float64(60*i)
	}
	fit, err := Calibrate(l, measure(l, l.FullPower(), 0, 1))
	if err != nil || fit.PL0DB != 40 || fit.Exponent != 2 || fit.RMSEDB != 0 {
		t.Errorf("got %+v, %v", fit, err)
	}
}

func TestVerifyHoldsToTheLinkLimits(t *testing.T) {
	for name, limit := range map[string]func(*layout.Layout){
		"none":     func(*layout.Layout) {},
		"distance": func(l *layout.Layout) { l.Coverage.MaxDistanceM = 5 },
		"uplink":   func(l *layout.Layout) { l.Client.PowerDBm, l.Client.HasPower = 0, true },
	} {
		l := newHall()
		limit(l)
		s, err := parse("ap,x,y,rssi\nap-1,18,5,-60\n", l, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if v, err := Verify(l, l.FullPower(), s); err != nil || v.Passed != (name == "none") {
			t.Errorf("%s: got %+v, %v", name, v, err)
		}
	}
}
