package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func signalWords() []string {
	return []string{"rssi", "rss", "signal", "signal strength", "signal level", "rx", "rx power", "received power", "level", "dbm"}
}

func powerWords() []string { return []string{"power", "tx power", "transmit power"} }

// of returns the headings that name both an AP and a quantity.
func of(ap layout.AP, words []string) []string {
	var names []string
	for _, word := range words {
		names = append(names, ap.Name+" "+word, word+" "+ap.Name)
	}
	return names
}

// rowReader takes the readings out of one row.
type rowReader func(row sheet.Row, at geometry.Point)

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
	read, err := c.findForm()
	if err != nil {
		return err
	}
	coordinate := func(column sheet.Column, row sheet.Row) float64 {
		value := column.Number(row)
		if c.Scale != 0 {
			value *= c.Scale / column.Convert(1)
		}
		if math.Abs(value) > 1e8 {
			column.Mistake(row, "%g m is on no floor", value)
		}
		// To the micrometre, so that one position in two units is one; + 0 turns −0 into 0.
		return math.Round(value*1e6)/1e6 + 0
	}
	readAll := func() error {
		c.sums, c.tally, c.notHeard = map[linkKey]linkSum{}, map[float64]int{}, 0
		for _, row := range c.table.Rows {
			read(row, geometry.Point{X: coordinate(x, row), Y: coordinate(y, row)})
		}
		return c.table.Err()
	}
	if err := readAll(); err != nil {
		return err
	}
	if rxDBm, found := c.filler(); found {
		c.table.Notes = append(c.table.Notes, fmt.Sprintf(`took the %d readings of %g dBm for "not heard", since they pile up below all others`, c.tally[rxDBm], rxDBm))
		c.NotHeard = append(slices.Clone(c.NotHeard), rxDBm)
		return readAll()
	}
	return nil
}

func (c *collector) findForm() (rowReader, error) {
	apField := sheet.Text("ap", "ap name", "ap id", "access point", "hostname", "name")
	if c.table.Has(apField) && c.table.Has(sheet.Power(signalWords()...)) {
		return c.readingPerRow(c.table.Column(apField)), nil
	}
	if read := c.columnPerAP(); read != nil {
		return read, nil
	}
	return nil, fmt.Errorf("%s: a survey needs the columns \"ap\" and \"rssi_dbm\", or a column headed with each AP's name, such as %q; this has %s",
		c.table.Path, c.layout.APs[0].Name, listOf(c.table.Headings()))
}

func (c *collector) readingPerRow(name sheet.Column) rowReader {
	signal, power := c.table.Column(sheet.Power(signalWords()...)), c.table.Column(sheet.Power(powerWords()...))
	exact, loose := map[string]int{}, map[string][]int{}
	for i, ap := range c.layout.APs {
		exact[ap.Name], loose[sheet.Key(ap.Name)] = i, append(loose[sheet.Key(ap.Name)], i)
	}
	return func(row sheet.Row, at geometry.Point) {
		text := name.Text(row)
		ap, known := exact[text]
		if !known && len(loose[sheet.Key(text)]) == 1 {
			ap, known = loose[sheet.Key(text)][0], true
		}
		switch {
		case known:
			c.add(row, at, ap, signal, power)
		case text != "":
			// The surveyor was here, and that counts if nothing else was heard.
			c.strangers[text], c.positions[at] = true, true
		default:
			if _, heard := c.signal(signal, row); heard {
				name.Mistake(row, "is empty; a reading needs its AP's name")
			}
			c.positions[at] = true
			c.notHeard++
		}
	}
}

// columnPerAP returns nil if no AP has a column.
func (c *collector) columnPerAP() rowReader {
	type columns struct {
		ap            int
		signal, power sheet.Column
	}
	var found []columns
	sharedPower := c.table.Column(sheet.Power(powerWords()...))
	for i, ap := range c.layout.APs {
		signal := c.table.Column(sheet.Power(append(of(ap, signalWords()), ap.Name)...))
		power := c.table.Column(sheet.Power(of(ap, powerWords())...))
		if !power.Present() {
			power = sharedPower
		}
		if signal.Present() {
			found = append(found, columns{i, signal, power})
		}
	}
	if len(found) == 0 {
		return nil
	}
	for _, column := range c.table.OtherColumns() {
		if holdsSignals(column, c.table.Rows) {
			c.strangers[column.Heading()] = true
		}
	}
	return func(row sheet.Row, at geometry.Point) {
		for _, f := range found {
			c.add(row, at, f.ap, f.signal, f.power)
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
func (c *collector) add(row sheet.Row, at geometry.Point, ap int, signal, power sheet.Column) {
	c.positions[at] = true
	name, setting := c.layout.APs[ap].Name, c.Settings[ap]
	if slices.Contains(c.Exclude, name) {
		return
	}
	rxDBm, heard := c.signal(signal, row)
	if heard && power.Filled(row) {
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
