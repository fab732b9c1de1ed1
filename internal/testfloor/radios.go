package testfloor

import (
	"fmt"
	"math"
	"math/rand/v2"

	"tpcd/internal/layout"
)

// Antennas returns a panel and a dipole from data sheets, and two antennas from
// files: a coarse one, and one with side lobes at steps of a degree.
func Antennas() []layout.Antenna {
	lobes := func(width float64) (cut layout.Cut) {
		for degrees := range 360 {
			x := math.Remainder(float64(degrees)-3, 360)/width*2.78 + 1e-9
			cut = append(cut, math.Round(10*min(-20*math.Log10(math.Abs(math.Sin(x)/x)), 35))/10+0)
		}
		return cut
	}
	return []layout.Antenna{
		{Name: "panel", HorizontalBeamwidthDeg: 35, VerticalBeamwidthDeg: 30, FrontToBackDB: 25},
		{Name: "dipole", HorizontalBeamwidthDeg: 360, VerticalBeamwidthDeg: 75, FrontToBackDB: 30},
		{Name: "ceiling", HorizontalLossDB: layout.Cut{5.4, 6.5, 7.2, 6.9, 5.1}, VerticalLossDB: layout.Cut{5.4, 0.1, 13.4, 4.3, 6.9, 16, 22, 14}},
		{Name: "sector", HorizontalLossDB: lobes(65), VerticalLossDB: lobes(40)},
	}
}

// AddRadioKeys puts the APs of a floor on a band, and gives it random antennas,
// channels and link limits.
func AddRadioKeys(rng *rand.Rand, l *layout.Layout, band layout.Band) {
	l.Antennas = Antennas()
	if l.Client.HasPower = rng.IntN(2) == 0; l.Client.HasPower {
		l.Client.PowerDBm = oneOf(rng, 0, 4, 5.5)
	}
	l.Coverage.MaxDistanceM = oneOf(rng, 0, 0, 13, 25.5)
	for z := range l.Zones {
		if !l.Zones[z].Ignore {
			l.Zones[z].MaxDistanceM = oneOf(rng, 0.0, 5, 30)
		}
	}
	for j := range l.APs {
		ap := &l.APs[j]
		ap.Band, ap.Channel = band, oneOf(rng, 1, 3, 6, 11)
		if band == layout.Band5GHz {
			ap.Channel, ap.ChannelWidthMHz = oneOf(rng, 36, 40, 48, 104, 157), oneOf(rng, 0, 20, 40, 80)
		}
		if ap.Antenna = oneOf(rng, "", "panel", "dipole", "ceiling", "sector"); ap.Antenna != "" {
			ap.GainDB += oneOf(rng, 0.0, 6)
			ap.AzimuthDeg, ap.DowntiltDeg = oneOf(rng, 0, 90, 180, -45, 360*rng.Float64()), oneOf(rng, 0.0, 10, -5, 90)
		}
	}
}

// AddBand gives a floor that is on one band a second, with so many APs and with
// values of its own.
func AddBand(rng *rand.Rand, l *layout.Layout, band layout.Band, aps int) *layout.Layout {
	other := l.Clone()
	other.APs = nil
	for j := range aps {
		other.APs = append(other.APs, RandomAP(rng, l, fmt.Sprint("ap-", j+1, "-", band)))
	}
	AddRadioKeys(rng, other, band)
	other.Propagation.PL0DB, other.Coverage.Target = l.Propagation.PL0DB-3, oneOf(rng, 1, 0.9)
	for k := range other.Obstacles {
		other.Obstacles[k].LossDB /= 2
	}
	both := l.WithBand(band, other)
	rng.Shuffle(len(both.APs), func(i, j int) { both.APs[i], both.APs[j] = both.APs[j], both.APs[i] })
	return both
}
