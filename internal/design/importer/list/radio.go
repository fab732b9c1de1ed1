package list

import (
	"cmp"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
)

func gainField() sheet.Field     { return sheet.Ratio("gain", "antenna gain") }
func minPowerField() sheet.Field { return sheet.Power("min power", "minimum power", "min tx power") }

func maxPowerField() sheet.Field {
	return sheet.Power("max power", "maximum power", "max tx power", "tx power", "transmit power", "power", "sendeleistung")
}

func angleField(names ...string) sheet.Field { return sheet.Field{Names: names, Unit: sheet.Degrees()} }

// radioColumns describe one radio of a row.
type radioColumns struct {
	band layout.Band    // if the headings name it, as "Channel 5 GHz" does
	own  []sheet.Column // those with the band in their heading

	height, gain, attenuation, minPower, maxPower, step, azimuth, tilt sheet.Column
	state, antenna, horizontalBeam, verticalBeam, bssid                sheet.Column
	tuning                                                             columns.TuningColumns
	status                                                             columns.Status
	tiltSign                                                           float64
}

// findRadioColumns returns those of each band that a heading names, and last
// those of a radio without one.
func (r reader) findRadioColumns(t *sheet.Table) (all []radioColumns) {
	for _, band := range append(columns.Bands(), "") {
		if c := findRadio(t, band); band == "" || c.own != nil {
			all = append(all, c)
		}
	}
	for i, c := range all {
		if heading := c.maxPower.Heading(); c.maxPower.Present() && !strings.Contains(sheet.Key(heading), "max") {
			r.NoteOnce("read the column %q as max_power_dbm, which no plan exceeds", heading)
		}
		all[i].tiltSign = r.tiltSign(c.tilt, t.Rows)
	}
	return all
}

func findRadio(t *sheet.Table, band layout.Band) radioColumns {
	c := radioColumns{band: band}
	find := func(field sheet.Field) sheet.Column {
		column := columns.OnBand(t, field, band)
		if band != "" && t.Has(columns.WithBand(field, band)) {
			c.own = append(c.own, column)
		}
		return column
	}
	c.height = find(sheet.Length("height", "mounting height", "antenna height", "ap height", "installation height", "höhe", "z"))
	c.gain, c.attenuation = find(gainField()), find(sheet.Ratio("attenuation", "cable loss"))
	c.minPower, c.maxPower, c.step = find(minPowerField()), find(maxPowerField()), find(sheet.Ratio("power step"))
	c.azimuth = find(angleField("azimuth", "antenna azimuth", "direction", "antenna direction", "orientation"))
	c.tilt = find(angleField("downtilt", "antenna downtilt", "tilt", "antenna tilt"))
	c.horizontalBeam, c.verticalBeam = find(angleField("horizontal beamwidth", "h beamwidth")), find(angleField("vertical beamwidth", "v beamwidth"))
	c.state, c.antenna = find(sheet.Text("state")), find(sheet.Text("antenna", "antenna name", "antenna type", "antenna model"))
	c.bssid = find(sheet.Text("bssid", "bssids"))
	c.tuning, c.status = columns.FindTuningBy(t, find), columns.FindStatusBy(find)
	return c
}

// usedBy reports whether a row has this radio.
func (c radioColumns) usedBy(row sheet.Row) bool {
	return c.band == "" || slices.ContainsFunc(c.own, func(own sheet.Column) bool { return own.Known(row) })
}

// tiltSign settles a column that does not say which way is positive. Planners
// differ in that, but antennas in a hall point down.
func (r reader) tiltSign(tilt sheet.Column, rows []sheet.Row) float64 {
	var up, down bool
	for _, row := range rows {
		negative := strings.IndexAny(tilt.Text(row), "-−–") == 0
		if strings.ContainsAny(tilt.Text(row), "123456789") {
			up, down = up || negative, down || !negative
		}
	}
	switch {
	case !up && !down || strings.Contains(sheet.Key(tilt.Heading()), "down"):
	case up && !down:
		r.NoteOnce("read the negative angles in the column %q as a downtilt", tilt.Heading())
		return -1
	default:
		r.NoteOnce("read the positive angles in the column %q as a downtilt", tilt.Heading())
	}
	return 1
}

// inUse is what a row's status says of its device.
type inUse struct{ off, said bool }

// radiosOf returns one radio, or one for each band of a row that says "2.4/5".
func (r reader) radiosOf(c radioColumns, row sheet.Row, device draft.AP, use inUse) (radios []draft.AP) {
	tuning := c.tuning.Read(row, cmp.Or(c.band, columns.Assumed(r.Band)))
	if c.band != "" || tuning.Bands == nil {
		tuning.Bands = []layout.Band{c.band}
	}
	bssid, err := layout.ParseBSSIDs(c.bssid.Text(row))
	if err != nil && c.bssid.Known(row) {
		c.bssid.Mistake(row, "%v", err)
	}
	off, said := c.status.Off(row)
	use = inUse{off: use.off || off || tuning.Off, said: use.said || said}
	setRadio := r.radioSetter(c, row, device.Name, use)
	for _, band := range tuning.Bands {
		radio := device
		if radio.Band = band; len(tuning.Bands) == 1 {
			radio.Radio = tuning.Radio
		}
		channel := layout.NewChannel(band, tuning.Channel, tuning.WidthMHz)
		if band == layout.Band5GHz && tuning.UpperChannel != 0 {
			channel = layout.NewChannel(band, tuning.UpperChannel, tuning.WidthMHz)
		}
		switch err := channel.Check(); {
		case err == nil || channel.Number == 0:
		case len(tuning.Bands) > 1 && layout.NewChannel("", channel.Number, 20).Band != band:
			channel = layout.Channel{} // it is of the row's other band
		default:
			c.tuning.Channel().Mistake(row, "%v", err)
		}
		radio.Set = func(ap *layout.AP, defaults layout.Radio) {
			setRadio(&ap.Radio, defaults)
			draft.SetIf(c.tuning.Channel().Present() || channel.Number != 0, &ap.Channel, channel.Number)
			draft.SetIf(tuning.WidthMHz != 0 && band != layout.Band2GHz, &ap.ChannelWidthMHz, tuning.WidthMHz)
			draft.SetIf(c.bssid.Present(), &ap.BSSID, bssid)
		}
		radios = append(radios, radio)
	}
	return radios
}

// radioSetter takes an empty cell for the layout's default, and leaves alone
// what has no column.
func (r reader) radioSetter(c radioColumns, row sheet.Row, name string, use inUse) func(*layout.Radio, layout.Radio) {
	numbers := []sheet.Column{c.height, c.gain, c.attenuation, c.minPower, c.maxPower, c.step, c.azimuth, c.tilt}
	keysOf := func(r *layout.Radio) []*float64 {
		return []*float64{&r.Height, &r.GainDB, &r.AttenuationDB, &r.MinPowerDBm, &r.MaxPowerDBm, &r.PowerStepDB, &r.AzimuthDeg, &r.DowntiltDeg}
	}
	var given layout.Radio
	for i, key := range keysOf(&given) {
		switch {
		case key == &given.AzimuthDeg:
			*key = r.azimuthOf(c, row, name)
		case key != &given.DowntiltDeg || c.tilt.Known(row):
			*key = numberOrZero(numbers[i], row)
		}
	}
	given.DowntiltDeg = given.DowntiltDeg*c.tiltSign + 0
	state := layout.State(sheet.Key(c.state.Text(row)))
	if state == "enabled" || state == "disabled" {
		state, use = "", inUse{off: use.off || state == "disabled", said: true}
	}
	antenna, antennaGiven := r.antennaOf(c, row, name)
	return func(radio *layout.Radio, defaults layout.Radio) {
		defaults.Height = cmp.Or(r.Height, defaults.Height)
		draft.SetIf(r.Height != 0, &radio.Height, r.Height)
		for i, key := range keysOf(radio) {
			draft.SetIf(numbers[i].Present(), key, *keysOf(&defaults)[i])
			draft.SetIf(numbers[i].Filled(row), key, *keysOf(&given)[i])
		}
		if !c.minPower.Filled(row) && radio.PowerStepDB > 0 {
			draft.SetFullPower(radio, radio.MaxPowerDBm)
		}
		draft.SetIf(c.state.Present() || use.said && radio.State == layout.StateOff, &radio.State, cmp.Or(state, defaults.State))
		draft.SetIf(use.off, &radio.State, layout.StateOff)
		draft.SetIf(antennaGiven, &radio.Antenna, antenna)
	}
}
