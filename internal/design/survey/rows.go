package survey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func signalWords() []string {
	return []string{"rssi", "rss", "signal", "signal strength", "signal level", "rx", "rx power", "received power", "level", "dbm"}
}

func apField() sheet.Field {
	return sheet.Text("ap", "ap name", "ap id", "access point", "hostname", "name")
}

func bssidField() sheet.Field { return sheet.Text("bssid", "ap mac", "mac", "mac address") }

func powerWords() []string { return []string{"power", "tx power", "transmit power"} }

// of returns the headings that name both an AP and a quantity.
func of(ap string, words []string) []string {
	var names []string
	for _, word := range words {
		names = append(names, ap+" "+word, word+" "+ap)
	}
	return names
}

// rowReader takes the readings out of one row.
type rowReader func(row sheet.Row, at geometry.Point, band layout.Band)

func (c *collector) readRows() error {
	unit := sheet.Metres()
	if c.Scale != 0 {
		for _, spelling := range []string{"px", "pixel", "pixels", "unit", "units", "cell", "cells"} {
			unit[spelling] = sheet.Times(1)
		}
	}
	xField, yField := sheet.Coordinate("x"), sheet.Coordinate("y")
	xField.Unit, yField.Unit = unit, unit
	if err := c.table.FindHeader(xField, yField); err != nil {
		return err
	}
	x, y := c.table.Column(xField), c.table.Column(yField)
	// First, so that a signal headed "level" or an AP called "hall" is not taken for the floor.
	read, err := c.findForm()
	if err != nil {
		return err
	}
	if err := columns.KeepFloor(c.table, c.Floor); err != nil {
		return err
	}
	columns.FindStatus(c.table)
	c.tuning = columns.FindTuning(c.table)
	coordinate := func(column sheet.Column, row sheet.Row) float64 {
		value := column.Number(row)
		if c.Scale != 0 {
			value *= c.Scale / column.Convert(1)
		}
		if math.Abs(value) > 1e8 {
			column.Mistake(row, "%g m is too far away to be on any floor", value)
		}
		// To the micrometre, so that one position in two units is one; + 0 turns −0 into 0.
		return math.Round(value*1e6)/1e6 + 0
	}
	readAll := func() error {
		c.sums, c.tally, c.bands, c.notHeard, c.ownPower = map[linkKey]linkSum{}, map[float64]int{}, map[layout.Band]int{}, 0, 0
		c.positions, c.strangers, c.wereOff = map[geometry.Point]bool{}, map[string]bool{}, map[string]bool{}
		for _, row := range c.table.Rows {
			read(row, c.Mirror.Point(geometry.Point{X: coordinate(x, row), Y: coordinate(y, row)}, c.layout.Area), c.bandOf(row))
		}
		return c.table.Err()
	}
	if err := readAll(); err != nil {
		return err
	}
	asked := c.Band
	if err := c.chooseBand(); err != nil {
		return err
	}
	if c.Band != asked {
		if err := readAll(); err != nil {
			return err
		}
	}
	if rxDBm, found := c.filler(); found {
		c.table.Notes = append(c.table.Notes, fmt.Sprintf(`treated the %d readings of %g dBm as "not heard", since so many have this lowest value`, c.tally[rxDBm], rxDBm))
		c.NotHeard = append(slices.Clone(c.NotHeard), rxDBm)
		return readAll()
	}
	return nil
}

func (c *collector) findForm() (rowReader, error) {
	if (c.table.Has(apField()) || c.table.Has(bssidField())) && c.table.Has(sheet.Power(signalWords()...)) {
		return c.readingPerRow(), nil
	}
	if read := c.columnPerAP(); read != nil {
		return read, nil
	}
	return nil, fmt.Errorf("%s: a survey needs the columns \"ap\" and \"rssi_dbm\", or a column headed with each AP's name, such as %q; this has %s",
		c.table.Path, c.layout.APs[0].Name, listOf(c.table.Headings()))
}

func (c *collector) readingPerRow() rowReader {
	name, bssid := c.table.Column(apField()), c.table.Column(bssidField())
	signal, power := c.table.Column(sheet.Power(signalWords()...)), c.table.Column(sheet.Power(powerWords()...))
	if !name.Present() {
		name = bssid
	}
	return func(row sheet.Row, at geometry.Point, band layout.Band) {
		// The surveyor was here, and that counts if nothing else was heard.
		c.positions[at] = true
		for _, text := range []string{bssid.Text(row), name.Text(row)} {
			if aps := c.names.find(text, c.layout.APs); text != "" && aps != nil {
				c.add(row, at, band, source{text, aps, signal, power})
				return
			}
		}
		if text := cmp.Or(name.Text(row), bssid.Text(row)); text != "" {
			c.strangers[text] = true
			return
		}
		if _, heard := c.signal(signal, row); heard {
			name.Mistake(row, "is empty; a reading needs its AP's name")
		}
		c.notHeard++
	}
}

// source is where a row has the reading of a name, and the APs that this may mean.
type source struct {
	name          string
	aps           []int
	signal, power sheet.Column
}

// columnPerAP returns nil if no AP has a column.
func (c *collector) columnPerAP() rowReader {
	var found []source
	sharedPower := c.table.Column(sheet.Power(powerWords()...))
	for _, name := range c.names.all {
		signal := c.table.Column(sheet.Power(append(of(name, signalWords()), name)...))
		power := c.table.Column(sheet.Power(of(name, powerWords())...))
		if !power.Present() {
			power = sharedPower
		}
		if signal.Present() {
			found = append(found, source{name, c.names.exact[name], signal, power})
		}
	}
	if len(found) == 0 {
		return nil
	}
	strangers := map[string]bool{}
	for _, column := range c.table.OtherColumns() {
		if holdsSignals(column, c.table.Rows) {
			strangers[column.Heading()] = true
		}
	}
	return func(row sheet.Row, at geometry.Point, band layout.Band) {
		c.positions[at] = true
		if len(c.strangers) == 0 {
			maps.Copy(c.strangers, strangers)
		}
		for _, from := range found {
			c.add(row, at, band, from)
		}
	}
}

// holdsSignals reports whether a column has numbers, and only negative ones.
func holdsSignals(column sheet.Column, rows []sheet.Row) (holds bool) {
	for _, row := range rows {
		if cell := column.Text(row); sheet.IsNumber(cell) {
			if holds = strings.IndexAny(cell, "-−") == 0; !holds {
				break
			}
		}
	}
	return holds
}

// add records one reading.
func (c *collector) add(row sheet.Row, at geometry.Point, band layout.Band, from source) {
	ap, band := c.radioOf(from.name, from.aps, band)
	if ap < 0 || c.excludes(c.layout.APs[ap]) {
		return
	}
	name, setting, power := c.layout.APs[ap].Name, c.Settings[ap], from.power
	rxDBm, heard := c.signal(from.signal, row)
	if heard {
		c.bands[band]++
	}
	if c.Band != "" && band != "" && band != c.Band {
		return
	}
	if heard && power.Filled(row) {
		c.ownPower++
		setting = layout.Setting{On: true, PowerDBm: power.Number(row)}
		if err := layout.CheckPower(setting.PowerDBm); err != nil {
			power.Mistake(row, "%g %v", setting.PowerDBm, err)
		}
	}
	switch {
	case heard && setting.On:
		sum := c.sums[linkKey{at, ap}]
		c.sums[linkKey{at, ap}] = linkSum{sum.readings + 1, sum.powerDBm + setting.PowerDBm, sum.rxDBm + rxDBm}
		c.tally[rxDBm]++
	case heard:
		c.wereOff[name] = true
	case setting.On:
		c.notHeard++
	}
}
