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
	// UpperChannel is the one at 5 GHz in a row that gives both, as in "6/36".
	UpperChannel int
	Off          bool // stands in place of the channel
}

// TuningColumns are those that tell a band or a channel.
type TuningColumns struct{ band, frequency, channel, width, radio sheet.Column }

// ChannelField is the column of a primary channel.
func ChannelField() sheet.Field {
	return sheet.Text("channel", "primary channel", "channel number", "ch", "chan", "kanal")
}

// FindTuning returns the columns, which need not be present.
func FindTuning(t *sheet.Table) TuningColumns { return FindTuningBy(t, t.Column) }

// FindTuningBy leaves to find the columns that a table may have once for each band.
func FindTuningBy(t *sheet.Table, find func(sheet.Field) sheet.Column) TuningColumns {
	inMHz := func(names ...string) sheet.Column { return t.Column(sheet.Field{Names: names, Unit: sheet.MHz()}) }
	return TuningColumns{
		band:      inMHz("band", "bands", "frequency band", "radio band", "wifi band", "frequenzband", "ghz"),
		frequency: inMHz("frequency", "freq", "center frequency", "centre frequency", "frequenz", "mhz"),
		channel:   find(ChannelField()),
		width:     find(sheet.Field{Names: []string{"channel width", "bandwidth", "channel bandwidth"}, Unit: sheet.MHz()}),
		radio:     t.Column(sheet.Text("radio", "radio number", "radio no", "radio id", "interface", "wlan interface")),
	}
}

// Channel returns the column of the primary channel.
func (c TuningColumns) Channel() sheet.Column { return c.channel }

var (
	radioNumber = regexp.MustCompile(`(?i)^(?:radio|wlan)? ?(?:0/)?([12])(?:[.,]0)?$`)
	// channelText is 36, or the same with its width: "36+", "36/80", "36 (80 MHz)".
	channelText = regexp.MustCompile(`(?i)^(?:ch\.? ?)?(\d{1,3})(?:[.,]0)? ?(?:([-+]1?)|[/@(] ?(20|40|80|160) ?(?:mhz)?\)?)?$`)
	channelPair = regexp.MustCompile(`^([1-9]|1[0-3]) ?[/,;&+] ?(\d{2,3})$`)
	dataRate    = regexp.MustCompile(`(?i)[gm]b`)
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
		if given(column, row) {
			bands, channel := parseBands(column.Text(row))
			if bands == nil {
				column.Mistake(row, "%.40q is not a band; write 2.4, 5 or 6, or a frequency such as 5180", column.Text(row))
			}
			tuning.Bands, tuning.Channel = bands, channel
		}
	}
	tuning.WidthMHz = c.readWidth(row)
	if assumed == "" && c.readPair(row, &tuning) {
		return tuning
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

// readPair takes "6/40" for two channels, unless the row is of one band.
func (c TuningColumns) readPair(row sheet.Row, tuning *Tuning) bool {
	parts := channelPair.FindStringSubmatch(c.channel.Text(row))
	if parts == nil || len(tuning.Bands) == 1 {
		return false
	}
	upper, _ := strconv.Atoi(parts[2])
	if layout.NewChannel(layout.Band5GHz, upper, 20).Check() != nil {
		return false
	}
	tuning.Channel, _ = strconv.Atoi(parts[1])
	tuning.Bands, tuning.UpperChannel = []layout.Band{layout.Band2GHz, layout.Band5GHz}, upper
	return true
}

// readWidth passes over a "bandwidth" that is the cable's, such as "1 Gbit/s".
func (c TuningColumns) readWidth(row sheet.Row) (mHz int) {
	if text := c.width.Text(row); given(c.width, row) && !dataRate.MatchString(text) {
		mHz, _ = strconv.Atoi(number.FindString(text)) // also from "HT40"
	}
	return mHz
}

func (c TuningColumns) readChannel(row sheet.Row, tuning *Tuning) {
	text := c.channel.Text(row)
	parts := channelText.FindStringSubmatch(text)
	switch bands, channel := parseBands(text); {
	case !given(c.channel, row):
	case meansOff(text):
		tuning.Off = true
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
		c.channel.Mistake(row, "%.40q is not a channel; write one number such as 36, with a row for each radio", text)
	}
}

// given is false where the device is left to choose.
func given(column sheet.Column, row sheet.Row) bool {
	return !slices.Contains([]string{"0", "auto", "automatic", "dfs"}, sheet.Key(column.Text(row))) && column.Known(row)
}

// BandNamed returns "" unless a text names one band.
func BandNamed(text string) layout.Band {
	if bands, _ := parseBands(text); len(bands) == 1 {
		return bands[0]
	}
	return ""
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
