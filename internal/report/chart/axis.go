package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

// Axis is a scale. It spans the data unless Min < Max.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
	Names    []string // stand for the values 0, 1, 2…
}

func (a Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 0) }

// apply sets up an axis that already spans the data.
func (a Axis) apply(axis *plot.Axis) {
	axis.Label.Text = a.Label
	axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(11), sans(10)
	axis.Label.Padding, axis.Padding = 4, 0
	if axis.Min > axis.Max { // no data
		axis.Min, axis.Max = 1, 1
	}
	switch {
	case a.Names != nil:
		axis.Min, axis.Max = -0.5, float64(len(a.Names))-0.5
		axis.Tick.Marker = plot.TickerFunc(a.nameTicks)
	case a.Log:
		room := max(math.Pow(axis.Max/axis.Min, 0.04), 1.1)
		axis.Min, axis.Max = axis.Min/room, axis.Max*room
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	default:
		room := 0.04 * (axis.Max - axis.Min)
		if room < 1e-9 {
			room = 1
		}
		if axis.Min != 0 {
			axis.Min -= room
		}
		axis.Max += room
		axis.Tick.Marker = plot.TickerFunc(linearTicks)
	}
	if a.Min < a.Max {
		axis.Min, axis.Max = a.Min, a.Max
	}
}

// fitNames slants the names along x where they would run into each other.
func (a Axis) fitNames(axis *plot.Axis) {
	label := &axis.Tick.Label
	for _, name := range a.Names {
		if float64(label.Width(name))*float64(len(a.Names)) > 0.8*float64(pictureWidth) {
			label.Rotation, label.XAlign, label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
		}
	}
}

func (a Axis) nameTicks(_, _ float64) []plot.Tick {
	const longest = 24
	ticks := make([]plot.Tick, len(a.Names))
	for i, name := range a.Names {
		if letters := []rune(name); len(letters) > longest {
			name = string(letters[:longest-1]) + "…"
		}
		ticks[i] = plot.Tick{Value: float64(i), Label: name}
	}
	return ticks
}

// linearTicks steps by 1, 2 or 5 times a power of ten.
func linearTicks(least, most float64) []plot.Tick {
	const mostTicks = 11
	step := math.Pow(10, math.Floor(math.Log10((most-least)/mostTicks)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (most-least)/step > mostTicks {
			step *= factor
		}
	}
	var ticks []plot.Tick
	for k := math.Ceil(least / step); k*step <= most; k++ {
		ticks = append(ticks, labelled(k*step))
	}
	return ticks
}

// logTicks labels the powers of ten, and on a short axis values between them.
func logTicks(least, most float64) []plot.Tick {
	decades := math.Log10(most / least)
	if decades < 0.7 {
		return linearTicks(least, most)
	}
	var ticks []plot.Tick
	for power := math.Floor(math.Log10(least)); power <= math.Log10(most); power++ {
		for digit := 1; digit <= 9; digit++ {
			switch value := float64(digit) * math.Pow(10, power); {
			case value < least || value > most:
			case digit == 1 || decades <= 3 && (digit == 2 || digit == 5):
				ticks = append(ticks, labelled(value))
			default:
				ticks = append(ticks, plot.Tick{Value: value})
			}
		}
	}
	return ticks
}

func labelled(value float64) plot.Tick {
	// Adding 0 turns −0 into 0.
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value+0, 'g', 10, 64)}
}
