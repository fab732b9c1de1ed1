package heatmap

import (
	"fmt"
	"math"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Scale sorts values into bands of colour. Band i starts at Min + i·Step, and
// the outer bands take all that lies beyond them.
type Scale struct {
	Title  string  `json:"title"`
	Min    float64 `json:"min"`
	Step   float64 `json:"step"`
	Colors []Color `json:"colors"`
	// Classes names the bands of a scale whose values are kinds, not amounts.
	// Such values are never blended. Empty names stay out of the legend.
	Classes []string `json:"classes,omitempty"`
}

// SignalScale has one grey band below the site's threshold, and reaches up to
// what a client gets beside an AP. It depends on no settings, so that maps of one
// floor can be compared.
func SignalScale(l *layout.Layout) Scale {
	step := bandDB(l)
	return Scale{Title: "Signal (dBm)", Min: l.Client.ThresholdDBm - step, Step: step, Colors: signalColors()}
}

func interferenceScale(l *layout.Layout) Scale {
	step := bandDB(l)
	return Scale{Title: "Interference (dBm)", Min: l.Client.ThresholdDBm - 4*step, Step: step, Colors: interferenceColors()}
}

// bestSIRDB stands in for the SIR of a point that nothing disturbs.
const bestSIRDB = 100

// sirScale is grey below 4 dB, where even the slowest rates suffer.
func sirScale() Scale {
	return Scale{Title: "Signal over co-channel interference (dB)", Step: 4, Colors: signalColors()}
}

func classScale(title string, colors []Color, classes ...string) Scale {
	return Scale{Title: title, Step: 1, Colors: colors, Classes: classes}
}

// bandDB returns the width of a band that spreads the floor's signals over the ramp.
func bandDB(l *layout.Layout) float64 {
	open := *l
	open.Obstacles = nil
	model := radio.NewModel(&open)
	strongest := l.Client.ThresholdDBm
	for _, ap := range l.APs {
		ap.Antenna = "" // or a panel would count with what it sends straight down
		strongest = max(strongest, model.Link(ap, ap.Position()).RxDBm(ap.MaxPowerDBm))
	}
	return min(max(math.Ceil((strongest-l.Client.ThresholdDBm)/float64(len(signalColors()))), 2), 6)
}

// Position returns where a value lies on the scale, counted in bands: at least
// 0, and less than their number.
func (s Scale) Position(value float64) float64 {
	return min(max((value-s.Min)/s.Step, 0), float64(len(s.Colors))-1e-3)
}

// edge returns the label of the border below a band.
func (s Scale) edge(band int) string { return number(s.Min + float64(band)*s.Step) }

// number writes a short figure with a true minus sign.
func number(value float64) string {
	return strings.Replace(fmt.Sprintf("%.10g", math.Round(value*100)/100+0), "-", "−", 1)
}
