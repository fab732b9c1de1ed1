package layout

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// Channel is the part of a band that a radio occupies. The zero value is unknown.
type Channel struct {
	Band     Band
	Number   int // the primary
	WidthMHz int
}

// NewChannel fills in what may be left out: a width of 0 is 20 MHz, and without
// a band the number decides between 2.4 and 5 GHz.
func NewChannel(band Band, number, widthMHz int) Channel {
	if number == 0 {
		return Channel{}
	}
	if band == "" {
		band = Band2GHz
		if number > 14 {
			band = Band5GHz
		}
	}
	if band == Band2GHz {
		widthMHz = 20
	}
	return Channel{Band: band, Number: number, WidthMHz: cmp.Or(widthMHz, 20)}
}

// Occupies returns the AP's channel, which is the zero value if it has none.
func (ap AP) Occupies() Channel { return NewChannel(ap.Band, ap.Channel, ap.ChannelWidthMHz) }

// channelRun is a range of channels 20 MHz apart. Wider blocks are counted from its first.
type channelRun struct{ first, last int }

var channelRuns = map[Band][]channelRun{
	Band5GHz: {{36, 64}, {100, 144}, {149, 177}},
	Band6GHz: {{1, 233}},
}

var channelChoices = map[Band]string{
	Band2GHz: "1 to 13",
	Band5GHz: "36 to 64, 100 to 144 and 149 to 177, in steps of 4",
	Band6GHz: "1 to 233, in steps of 4",
}

// block returns the first and last 20 MHz channel that c occupies.
func (c Channel) block() (first, last int, err error) {
	if c.Band == Band2GHz && 1 <= c.Number && c.Number <= 13 {
		return c.Number, c.Number, nil
	}
	for _, run := range channelRuns[c.Band] {
		if run.first <= c.Number && c.Number <= run.last && (c.Number-run.first)%4 == 0 {
			size := c.WidthMHz / 5
			first = c.Number - (c.Number-run.first)%size
			if last = first + size - 4; last > run.last {
				err = fmt.Errorf("no block of %d MHz holds channel %d; choose another channel or a smaller width", c.WidthMHz, c.Number)
			}
			return first, last, err
		}
	}
	return c.Number, c.Number, fmt.Errorf("channel %d is not in the %s band, which has %s", c.Number, c.Band.Label(), channelChoices[c.Band])
}

// Check says why there is no such channel, or returns nil.
func (c Channel) Check() error {
	_, _, err := c.block()
	return err
}

// SpanMHz returns the edges of what the channel occupies.
func (c Channel) SpanMHz() (low, high int) {
	first, last, _ := c.block()
	base := 5000
	switch c.Band {
	case Band2GHz:
		base = 2407
	case Band6GHz:
		base = 5950
	}
	return base + 5*first - 10, base + 5*last + 10
}

// ShareIn returns the share of c that lies in other.
func (c Channel) ShareIn(other Channel) float64 {
	low, high := c.SpanMHz()
	otherLow, otherHigh := other.SpanMHz()
	return float64(max(min(high, otherHigh)-max(low, otherLow), 0)) / float64(high-low)
}

// DFS reports whether a radio must listen for radar before it uses the channel:
// whether it occupies one of the channels 52 to 144.
func (c Channel) DFS() bool {
	first, last, _ := c.block()
	return c.Band == Band5GHz && last >= 52 && first <= 144
}

func channelWidth(v float64) error {
	if !slices.Contains([]float64{20, 40, 80, 160}, v) {
		return errors.New("must be 20, 40, 80 or 160")
	}
	return nil
}
