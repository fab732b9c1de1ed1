package columns

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
)

// Tuning is what a row says of a radio's frequency. Zero values are "not said".
type Tuning struct {
	Bands             []layout.Band // several for a device that has them all
	Channel, WidthMHz int
	Radio             int // the number of the radio in its device
}

// TuningColumns are those that tell a band or a channel.
type TuningColumns struct{ band, frequency, channel, width, radio sheet.Column }

// ChannelField is the column of a primary channel.
func ChannelField() sheet.Field {
	return sheet.Text("channel", "primary channel", "channel number", "ch", "chan", "kanal")
}

// FindTuning returns the columns, which need not be present.
func FindTuning(t *sheet.Table) TuningColumns {
	inMHz := func(names ...string) sheet.Column { return t.Column(sheet.Field{Names: names, Unit: sheet.MHz()}) }
	return TuningColumns{
		band:      inMHz("band", "bands", "frequency band", "radio band", "wifi band", "frequenzband", "ghz"),
		frequency: inMHz("frequency", "freq", "center frequency", "centre frequency", "frequenz", "mhz"),
		channel:   t.Column(ChannelField()),
		width:     inMHz("channel width", "bandwidth", "channel bandwidth"),
		radio:     t.Column(sheet.Text("radio", "radio number", "radio no", "radio id", "interface", "wlan interface")),
	}
}

// WithChannel returns the columns with another one for the channel.
func (c TuningColumns) WithChannel(channel sheet.Column) TuningColumns {
	c.channel = channel
	return c
}

var (
	radioNumber = regexp.MustCompile(`(?i)^(?:radio|wlan)? ?(?:0/)?([12])(?:[.,]0)?$`)
	// channelText is 36, or the same with its width: "36+", "36/80", "36 (80 MHz)".
	channelText = regexp.MustCompile(`(?i)^(?:ch\.? ?)?(\d{1,3})(?:[.,]0)? ?(?:([-+]1?)|[/@(] ?(20|40|80|160) ?(?:mhz)?\)?)?$`)
	thousands   = regexp.MustCompile(`^([2567])[., '’](\d{3})`)
	number      = regexp.MustCompile(`\d+(?:[.,]\d+)?`)
)

// Assumed returns the band to read a bare channel number in, given the band
// that was asked for. Only those of 6 GHz repeat the numbers of the others.
func Assumed(asked layout.Band) layout.Band {
	if asked == layout.Band6GHz {
		return asked
	}
	return ""
}

// Read records the cells that it cannot read as mistakes of the table. The
// channel need not be one that a layout may have.
// assumed is the band of a channel if the row names none, and may be empty.
func (c TuningColumns) Read(row sheet.Row, assumed layout.Band) Tuning {
	var tuning Tuning
	if parts := radioNumber.FindStringSubmatch(c.radio.Text(row)); parts != nil {
		tuning.Radio, _ = strconv.Atoi(parts[1])
	} else if text := strings.ToLower(c.radio.Text(row)); strings.Contains(text, "g") || strings.HasPrefix(text, "2.4") || text == "5" {
		tuning.Bands, _ = parseBands(text)
	}
	for _, column := range []sheet.Column{c.band, c.frequency} {
		if !unknown(column.Text(row)) {
			bands, channel := parseBands(column.Text(row))
			if bands == nil {
				column.Mistake(row, "%.40q is no band; write 2.4, 5 or 6, or a frequency such as 5180", column.Text(row))
			}
			tuning.Bands, tuning.Channel = bands, channel
		}
	}
	c.readChannel(row, &tuning)
	if tuning.Channel == 0 || tuning.Bands != nil {
		return tuning
	}
	if channel := layout.NewChannel(assumed, tuning.Channel, 20); channel.Check() == nil {
		tuning.Bands = []layout.Band{channel.Band}
	}
	return tuning
}

func (c TuningColumns) readChannel(row sheet.Row, tuning *Tuning) {
	if !unknown(c.width.Text(row)) {
		tuning.WidthMHz, _ = strconv.Atoi(number.FindString(c.width.Text(row))) // also from "HT40"
	}
	text := c.channel.Text(row)
	parts := channelText.FindStringSubmatch(text)
	switch bands, channel := parseBands(text); {
	case unknown(text):
	case parts != nil:
		tuning.Channel, _ = strconv.Atoi(parts[1])
		if parts[2] != "" {
			tuning.WidthMHz = 40
		} else if parts[3] != "" {
			tuning.WidthMHz, _ = strconv.Atoi(parts[3])
		}
	case channel != 0:
		tuning.Bands, tuning.Channel = bands, channel
	default:
		c.channel.Mistake(row, "%.40q is no channel; write one number such as 36, with a row for each radio", text)
	}
}

func unknown(text string) bool {
	return slices.Contains([]string{"", "0", "auto", "automatic", "npera", "na", "none", "unknown"}, sheet.Key(text))
}

// parseBands reads "5", "2,4 GHz", "2.4/5", "dual" or "802.11a". A frequency
// such as "2437 MHz" also gives its channel.
func parseBands(text string) (bands []layout.Band, channel int) {
	switch strings.TrimPrefix(sheet.Key(text), "802-11") {
	case "dual", "dualband", "both":
		return []layout.Band{layout.Band2GHz, layout.Band5GHz}, 0
	case "two", "b", "g", "bg", "bperg", "bgn", "bpergpern", "gpern", "ng":
		return []layout.Band{layout.Band2GHz}, 0
	case "five", "a", "an", "apern", "ac", "apernperac":
		return []layout.Band{layout.Band5GHz}, 0
	case "six", "6e":
		return []layout.Band{layout.Band6GHz}, 0
	}
	for _, digits := range number.FindAllString(thousands.ReplaceAllString(text, "$1$2"), 3) {
		mHz, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
		if mHz < 10 {
			mHz *= 1000
		}
		found := ChannelAt(mHz)
		if found.Band == "" {
			return nil, 0
		}
		bands, channel = append(bands, found.Band), found.Number
	}
	slices.Sort(bands)
	if bands = slices.Compact(bands); len(bands) > 1 {
		channel = 0
	}
	return bands, channel
}

// ChannelAt returns the band of a frequency, with the number of the channel if
// one has its centre there. The band is empty for one that Wi-Fi does not use.
func ChannelAt(mHz float64) layout.Channel {
	var band layout.Band
	var base float64
	switch {
	case mHz == 2000 || 2400 <= mHz && mHz < 2500:
		band, base = layout.Band2GHz, 2407
	case 5000 <= mHz && mHz < 5925:
		band, base = layout.Band5GHz, 5000
	case 5925 <= mHz && mHz <= 7125:
		band, base = layout.Band6GHz, 5950
	default:
		return layout.Channel{}
	}
	channel := layout.NewChannel(band, int(math.Round((mHz-base)/5)), 20)
	if low, high := channel.SpanMHz(); channel.Check() != nil || math.Abs(float64(low+high)/2-mHz) > 0.5 {
		return layout.Channel{Band: band}
	}
	return channel
}
