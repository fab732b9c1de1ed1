package survey

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
	"tpcd/internal/radio"
)

// newHall returns a floor of 60 × 30 m with six APs and no obstacles.
func newHall() *layout.Layout {
	l := &layout.Layout{
		Area:        layout.Area{Width: 60, Depth: 30, Grid: 1},
		Propagation: layout.Propagation{PL0DB: 40, Exponent: 2, ShadowingMarginDB: 4, FadingMarginDB: 2},
		Client:      layout.Client{Height: 1.4, GainDB: 2, ThresholdDBm: -68},
		Coverage:    layout.Coverage{Target: 1, Redundancy: 1},
		APDefaults:  layout.Radio{Height: 4, GainDB: 3, AttenuationDB: 1, MaxPowerDBm: 10, PowerStepDB: 1, State: layout.StateAuto},
	}
	for i := range 6 {
		l.APs = append(l.APs, layout.AP{Name: fmt.Sprint("ap-", i+1), X: float64(10 + i%3*20), Y: float64(5 + i/3*20), Radio: l.APDefaults})
	}
	return l
}

func rack(x, y, lossDB float64) layout.Obstacle {
	return layout.Obstacle{Shape: layout.Shape{X: x, Y: y, Width: 15, Depth: 2}, Height: 8, LossDB: lossDB}
}

// measure surveys a floor every 3 m as the radio model sees it, with normal noise.
func measure(truth *layout.Layout, settings []layout.Setting, noiseDB float64, seed uint64) *Survey {
	rng, model, s := rand.New(rand.NewPCG(seed, 0)), radio.NewModel(truth), &Survey{}
	for i := range 200 {
		at := geometry.Point{X: float64(1 + i/10*3), Y: float64(1 + i%10*3)}
		s.Positions = append(s.Positions, at)
		for k, ap := range truth.APs {
			if setting := settings[k]; setting.On {
				rxDBm := model.Link(ap, at).RxDBm(setting.PowerDBm) + truth.Propagation.MarginDB() + noiseDB*rng.NormFloat64()
				s.Links = append(s.Links, Link{Position: i, AP: k, PowerDBm: setting.PowerDBm, RxDBm: rxDBm})
			}
		}
	}
	return s
}

func parse(content string, l *layout.Layout, options Options) (*Survey, error) {
	t, err := sheet.Parse("s.csv", []byte(content), "")
	if err != nil {
		return nil, err
	}
	if options.Settings == nil {
		options.Settings = l.FullPower()
	}
	return fromTable(t, l, options)
}

func mustParse(t *testing.T, content string, l *layout.Layout, options Options) *Survey {
	t.Helper()
	s, err := parse(content, l, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, within)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func wantWarning(t *testing.T, warnings []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(warnings, "\n"), want) {
		t.Errorf("%q is missing from %q", want, warnings)
	}
}

func TestBothFormsReadTheSame(t *testing.T) {
	for content, options := range map[string]Options{
		"RSSI (dBm),AP,Y,X\n-50,ap-1,2,1\n-53,AP 1,2,1\n-70,ap-2,2,1\n-200,ap-1,4,3\n":                {},
		"Hostname,X pos,Y pos,dBm\nap-1,1,2,-51.5\nap-2,1,2,-70\nap-2,3,4,\n":                         {},
		"x;y;ap-1;ap-2;time\n3;4;n/a;–;12:00\n1;2;−51,5;-70;12:01\n":                                  {},
		"X,Y,ap-1 RTT(mm),ap-1 RSS(dBm),rssi_ap-2\n2,4,4100,-50,-70\n2,4,4100,-53,100\n6,8,9,-99,0\n": {Scale: 0.5, NotHeard: []float64{-99}},
		"x (mm),y (mm),ap,rssi\n1000,2000,ap-1,-51.5\n1000,2000,ap-2,-70\n3000,4000,,\n":              {},
		"x (mm),y (mm),ap-1,ap-2,ap-3\n1000,2000,-51.5,-70,-60\n3000,4000,,,-60\n":                    {Scale: 0.001, Exclude: []string{"ap-3"}},
	} {
		s := mustParse(t, content, newHall(), options)
		wantEqual(t, s.Positions, []geometry.Point{{X: 1, Y: 2}, {X: 3, Y: 4}})
		wantEqual(t, s.Links, []Link{{AP: 0, PowerDBm: 10, RxDBm: -51.5}, {AP: 1, PowerDBm: 10, RxDBm: -70}})
	}
}

func TestPowerComesFromTheColumnBeforeThePlan(t *testing.T) {
	l := newHall()
	plan := Options{Settings: make([]layout.Setting, 6)}
	plan.Settings[0] = layout.Setting{On: true, PowerDBm: 4}
	s := mustParse(t, "ap,x,y,rssi,tx power\nap-1,0,0,-50,\nap-2,0,0,-60,7\nap-3,0,0,-70,\nguest,900,0,-40,\n", l, plan)
	wantEqual(t, s.Links, []Link{{AP: 0, PowerDBm: 4, RxDBm: -50}, {AP: 1, PowerDBm: 7, RxDBm: -60}})
	wantWarning(t, s.Warnings, `"ap-3", which should have been off`)
	wantWarning(t, s.Warnings, `"guest", which the layout does not have`)
	wantWarning(t, s.Warnings, "1 of 2 positions lie off the floor")

	s = mustParse(t, "x,y,ap-1,ap-2,ap-2 power\n0,0,-50,-60,7\n", l, plan)
	wantEqual(t, s.Links, []Link{{AP: 0, PowerDBm: 4, RxDBm: -50}, {AP: 1, PowerDBm: 7, RxDBm: -60}})
}

func TestNamesAnAPThatIsNeverHeard(t *testing.T) {
	l := newHall()
	l.Client.ThresholdDBm = -50 // only ap-1 and ap-2 are near enough
	s := mustParse(t, "x,y,ap-1,ap-2\n10,5,-40,\n30,5,-60,\n", l, Options{})
	wantWarning(t, s.Warnings, `no reading of "ap-2", which should be heard`)
}

func TestMistakes(t *testing.T) {
	for content, want := range map[string]string{
		"ap,x,y,rssi\nap-1,1,2,67\n":               `s.csv:2: column "rssi": 67 is not an RSSI`,
		"ap,x,y,Signal (%)\nap-1,1,2,67\n":         "unit that is not known",
		"ap,x,y,rssi\nap-1,1,,-50\n,1,2,-50\n":     "2 errors",
		"ap,x,y,rssi,power\nap-1,1,2,-50,100\n":    `column "power": 100 must be`,
		"ap,x,y,rssi\nap-1,1,2,weak\n":             `"weak" is not a number`,
		"ap,x,y,rssi\nap-1,1,2,#DIV/0!\n":          "shows the error #DIV/0!",
		"ap,x,y,rssi\nother,1,2,-50\n":             `no reading can be used: left out the readings of "other"`,
		"x,y,left,right\n1,2,-50,-60\n":            `a column headed with each AP's name, such as "ap-1"`,
		"x (px),y (px),ap-1,ap-2\n100,200,-50,-60": "unit that is not known",
	} {
		if _, err := parse(content, newHall(), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestAPileOfWeakestReadingsMeansNotHeard(t *testing.T) {
	rows := func(readings ...int) (content string) {
		for x, rxDBm := range readings {
			content += fmt.Sprintf("ap-1,%d,0,%d\n", x, rxDBm)
		}
		return "ap,x,y,rssi\n" + content
	}
	s := mustParse(t, rows(-50, -97, -100, -100, -100, -100, -100), newHall(), Options{})
	wantEqual(t, []int{len(s.Links), s.NotHeard, len(s.Positions)}, []int{2, 5, 7})
	wantWarning(t, s.Warnings, `treated the 5 readings of -100 dBm as "not heard"`)

	for _, measured := range [][]int{{-50, -100}, {-50, -80, -80, -80, -80, -80}, {-95, -96, -97, -98, -99, -100, -100, -100, -100, -100}} {
		wantEqual(t, len(mustParse(t, rows(measured...), newHall(), Options{}).Links), len(measured))
	}
}

func TestNamesAColumnOfAnUnknownAP(t *testing.T) {
	s := mustParse(t, "x,y,ap-1,ap-9,drift\n1,2,-50,,-1\n3,4,-50,-60,2\n", newHall(), Options{})
	wantWarning(t, s.Warnings, `left out the readings of "ap-9", which the layout does not have`)
}
