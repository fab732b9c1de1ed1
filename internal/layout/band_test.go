package layout

import (
	"reflect"
	"strings"
	"testing"

	"tpcd/internal/file/tomlfile/tomltest"
)

func highbay(t *testing.T) *Layout {
	t.Helper()
	return mustParse(t, tomltest.Read(t, "../../testdata/layouts/highbay.toml"))
}

func TestEachBandIsAPlainFloor(t *testing.T) {
	l := highbay(t)
	low, high := l.OnBand(Band2GHz), l.OnBand(Band5GHz)
	for _, c := range [][2]any{
		{l.Bands(), []Band{Band2GHz, Band5GHz}},
		{[]bool{l.Plain(), low.Plain(), high.Plain()}, []bool{false, true, true}},
		{[]int{len(low.APs), len(high.APs)}, []int{11, 18}},
		{high.Propagation, Propagation{PL0DB: 46.93, Exponent: 1.9, ShadowingMarginDB: 7, FadingMarginDB: 5}},
		{low.Client, Client{Height: 1.4, GainDB: 2.15, ThresholdDBm: -72, PowerDBm: 14, HasPower: true}},
		{low.Coverage, Coverage{Target: 0.97, Redundancy: 1, MaxDistanceM: 70}},
		{[]float64{low.APs[0].GainDB, high.APs[0].GainDB, high.APs[17].GainDB}, []float64{3, 11, 5}},
		{[]float64{low.Obstacles[0].LossDB, high.Obstacles[0].LossDB, high.Obstacles[16].LossDB}, []float64{7.37, 10.5, 12}},
		{[]int{low.Zones[0].Redundancy, high.Zones[0].Redundancy}, []int{0, 2}},
		{high.APs[17].Occupies(), Channel{Band5GHz, 161, 40}},
		{l.Antenna("dipole").FrontToBackDB, 30.0},
	} {
		if !reflect.DeepEqual(c[0], c[1]) {
			t.Errorf("got %+v, want %+v", c[0], c[1])
		}
	}
}

func TestWithBandLeavesTheOtherBandAlone(t *testing.T) {
	l := highbay(t)
	if changes := Compare(l, l.WithBand(Band2GHz, l.OnBand(Band2GHz))); !changes.Empty() {
		t.Errorf("without an edit: %v", changes)
	}
	floor := l.OnBand(Band5GHz)
	floor.Propagation.PL0DB, floor.Propagation.FadingMarginDB, floor.Obstacles[16].LossDB = 45, 0, 15
	floor.Client.PowerDBm, floor.Client.HasPower, floor.Zones[0].Redundancy, floor.Zones[0].ThresholdDBm = 0, false, 0, -60
	floor.APs = append(floor.APs, AP{Name: "new", Band: Band5GHz, Radio: floor.APDefaults})
	merged := mustParse(t, string(Format(l.WithBand(Band5GHz, floor))))
	if !same(merged.OnBand(Band5GHz), floor) || !same(merged.OnBand(Band2GHz), l.OnBand(Band2GHz)) || !same(l, highbay(t)) {
		t.Errorf("got %v", Compare(l, merged).Details)
	}
}

func TestCheckBandNamesWhatIsMissing(t *testing.T) {
	l := highbay(t)
	if err := l.CheckBand(Band6GHz); l.CheckBand(Band5GHz) != nil || err == nil || !strings.Contains(err.Error(), "pl0_db has no value for the 6 GHz band") {
		t.Errorf("got %v", err)
	}
}

func TestATableByBandIsReadAndEditedInEveryForm(t *testing.T) {
	const rack = "[[obstacle]]\nname = 'a'\nx = 1\ny = 2\nwidth = 3\ndepth = 4\nheight = 5\n"
	const start, next = hall + "band = 2.4\n", "[[obstacle]]\nx = 9\ny = 2\nwidth = 3\ndepth = 4\nheight = 5\nloss_db = 1\n"
	for _, text := range []string{
		start + rack + "loss_db = { 2.4 = 7, 5 = 10 }\n" + next,
		start + rack + "loss_db.'2.4' = 7\nloss_db.5 = 10\n" + next,
		start + rack + "[obstacle.loss_db]\n2.4 = 7\n5 = 10\n" + next,
		"obstacle = [{x = 1, y = 2, width = 3, depth = 4, height = 5, loss_db.2.4 = 7, loss_db.5 = 10}]\n" + start,
	} {
		l := mustParse(t, text)
		if got := l.Obstacles[0].ByBand; !reflect.DeepEqual(got, ByBand{"loss_db": {Band2GHz: 7, Band5GHz: 10}}) {
			t.Errorf("got %v from\n%s", got, text)
		}
		for name, edit := range map[string]func(*Layout){
			"changed":  func(l *Layout) { l.Obstacles[0].X, l.Obstacles[0].ByBand = 2, ByBand{"loss_db": {Band2GHz: 8}} },
			"plain":    func(l *Layout) { l.Obstacles[0].LossDB, l.Obstacles[0].ByBand = 3, nil },
			"extended": func(l *Layout) { l.Obstacles[0].Walkable = true },
			"removed":  func(l *Layout) { l.Obstacles = l.Obstacles[1:] },
			"followed": func(l *Layout) { l.Obstacles = []Obstacle{l.Obstacles[0], {Height: 7}, {Height: 8}} },
		} {
			edited := l.Clone()
			edit(edited)
			if data, err := Rewrite([]byte(text), edited); err != nil || !same(mustParse(t, string(data)), edited) {
				t.Errorf("%s: %v\n%s", name, err, text)
			}
		}
	}
}

func TestChannelsOccupyTheirStandardBlock(t *testing.T) {
	for _, c := range []struct {
		Channel
		low, high int
		dfs       bool
	}{
		{NewChannel("", 6, 40), 2427, 2447, false},
		{NewChannel("", 48, 0), 5230, 5250, false},
		{NewChannel(Band5GHz, 48, 40), 5210, 5250, false},
		{NewChannel(Band5GHz, 36, 160), 5170, 5330, true},
		{NewChannel(Band5GHz, 116, 80), 5570, 5650, true},
		{NewChannel(Band5GHz, 161, 40), 5775, 5815, false},
		{NewChannel(Band6GHz, 53, 80), 6185, 6265, false},
	} {
		if low, high := c.SpanMHz(); low != c.low || high != c.high || c.DFS() != c.dfs || c.Check() != nil {
			t.Errorf("%+v: got %d to %d MHz, DFS %v", c, low, high, c.DFS())
		}
	}
}
