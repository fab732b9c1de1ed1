package channels

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/radio"
	"tpcd/internal/testfloor"
)

var three, eight = []int{1, 6, 11}, []int{36, 40, 44, 48, 52, 56, 60, 64}

func assign(tb testing.TB, l *layout.Layout, settings []layout.Setting, options Options) *layout.Layout {
	tb.Helper()
	assigned, err := Assign(tb.Context(), testfloor.Tables(tb, l), settings, options)
	if err != nil {
		tb.Fatal(err)
	}
	return assigned.Layout().Clone()
}

func coChannelDBm(tb testing.TB, l *layout.Layout, settings []layout.Setting) float64 {
	tb.Helper()
	score, err := testfloor.Tables(tb, l).Score(tb.Context(), settings)
	if err != nil || !score.HasChannels {
		tb.Fatalf("no co-channel interference: %v", err)
	}
	return radio.DBm(score.CoChannelMW)
}

func TestTheWarehouseGetsTheBestKnownChannels(t *testing.T) {
	l, settings := testfloor.Load(t, "warehouse-racks"), testfloor.LoadReference(t, "warehouse-racks.best").Settings()
	for bestDBm, list := range map[float64][]int{-18.91: three, -26.81: eight} {
		assigned := assign(t, l, settings, Options{Channels: list, Seed: 1})
		if got := coChannelDBm(t, assigned, settings); got > bestDBm+0.05 {
			t.Errorf("%v: got %.3f dBm, want %g", list, got, bestDBm)
		}
		if slices.ContainsFunc(assigned.APs, func(ap layout.AP) bool { return !slices.Contains(list, ap.Channel) }) {
			t.Errorf("%v: an AP has a channel that is not on the list", list)
		}
	}
}

func TestAnAPThatIsOffGetsWhatDoesBestAtFullPower(t *testing.T) {
	l := testfloor.Load(t, "hall-empty")
	settings := l.FullPower()
	settings[1], settings[0].PowerDBm = layout.Setting{}, -5
	assigned := assign(t, l, settings, Options{Channels: three})
	got, bestDBm := coChannelDBm(t, assigned, l.FullPower()), math.Inf(1)
	for _, assigned.APs[1].Channel = range three {
		bestDBm = min(bestDBm, coChannelDBm(t, assigned.Clone(), l.FullPower()))
	}
	if got != bestDBm {
		t.Errorf("got %.3f dBm at full power, and %.3f is possible", got, bestDBm)
	}
}

func TestChannelsStayWhereChangingGainsNothing(t *testing.T) {
	l := testfloor.Load(t, "highbay")
	settings, options := l.FullPower(), Options{Channels: slices.Concat(three, eight), Seed: 1, Effort: 0.3}
	good := assign(t, l, settings, options)
	// The same colouring under other names is as good.
	for j, ap := range good.APs {
		if i := slices.Index(three, ap.Channel); i >= 0 {
			good.APs[j].Channel = three[(i+1)%3]
		}
	}
	options.Seed++
	if changes := layout.Compare(good, assign(t, good, settings, options)); !changes.Empty() {
		t.Errorf("good channels were changed: %v", changes)
	}
	spoilt := good.Clone()
	spoilt.APs[1].Channel = three[(slices.Index(three, spoilt.APs[1].Channel)+1)%3]
	if changes := layout.Compare(spoilt, assign(t, spoilt, settings, options)); changes.APs.Changed != 1 {
		t.Errorf("one bad channel led to: %v", changes)
	}
}

func TestOnlyTheBandsOnTheListChange(t *testing.T) {
	l := testfloor.Load(t, "highbay")
	assigned := assign(t, l, l.FullPower(), Options{Channels: []int{1, 5, 9, 13}, Effort: 0.1})
	if !slices.Equal(assigned.OnBand("5").APs, l.OnBand("5").APs) || coChannelDBm(t, assigned, l.FullPower()) >= coChannelDBm(t, l, l.FullPower()) {
		t.Errorf("got %v", layout.Compare(l, assigned).Details)
	}
}

func TestAListThatDoesNotFitIsRefused(t *testing.T) {
	plain, wide := testfloor.Load(t, "hall-empty"), testfloor.Load(t, "hall-empty")
	wide.APs[2].ChannelWidthMHz = 160
	for _, c := range []struct {
		l       *layout.Layout
		options Options
		want    string
	}{
		{plain, Options{}, "is empty"},
		{plain, Options{Channels: []int{1, 36}}, "channel 36 is not in the 2.4 GHz band"},
		{plain, Options{Channels: []int{0}}, "channel 0 is not in"},
		{plain, Options{Channels: three, Band: "5"}, `no AP with band = "5"`},
		{wide, Options{Channels: []int{140}}, `ap "ap-3": none of the channels`},
		{testfloor.Load(t, "highbay"), Options{Channels: []int{1, 38}}, "channel 38 is in none"},
	} {
		if _, err := Assign(t.Context(), testfloor.Tables(t, c.l), c.l.FullPower(), c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

// BenchmarkAssign goes from the layout to the score with seed after seed, as does
// the cold plan that it is compared with, and reports the worst result.
func BenchmarkAssign(b *testing.B) {
	for _, floor := range []string{"warehouse-racks", "campus"} {
		l, settings := testfloor.Load(b, floor), testfloor.LoadReference(b, floor+".best").Settings()
		for _, list := range [][]int{three, eight} {
			b.Run(fmt.Sprint(floor, "/", len(list)), func(b *testing.B) {
				defer testfloor.ReportCPU(b)()
				worstDBm, seed := math.Inf(-1), uint64(0)
				for b.Loop() {
					seed++
					worstDBm = max(worstDBm, coChannelDBm(b, assign(b, l, settings, Options{Channels: list, Seed: seed}), settings))
				}
				b.ReportMetric(worstDBm, "worst-dBm")
			})
		}
		b.Run(floor+"/cold-plan", func(b *testing.B) {
			defer testfloor.ReportCPU(b)()
			for b.Loop() {
				if _, err := optimizer.Search(b.Context(), testfloor.Tables(b, l), optimizer.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
