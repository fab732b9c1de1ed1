package survey

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"tpcd/internal/geometry"
	"tpcd/internal/layout"
	"tpcd/internal/table"
)

// weakestDBm is below what any Wi-Fi receiver reports. Tools write −127, −200 or
// −999 for "not heard".
const weakestDBm = -120

func signalWords() []string {
	return []string{"rssi", "rss", "signal", "signal strength", "signal level", "rx", "level"}
}

func powerWords() []string { return []string{"power", "tx power", "transmit power"} }

func dBm(names []string) table.Field { return table.Field{Names: names, Unit: table.DBm()} }

// of returns the headings that name both an AP and a quantity.
func of(ap layout.AP, words []string) []string {
	var names []string
	for _, word := range words {
		names = append(names, ap.Name+" "+word, word+" "+ap.Name)
	}
	return names
}

// rowReader takes the readings out of one row.
type rowReader func(row table.Row, at geometry.Point)

func (c *collector) readRows() error {
	unit := table.Metres()
	if c.Scale != 0 {
		for _, spelling := range []string{"px", "pixel", "pixels", "unit", "units", "cell", "cells"} {
			unit[spelling] = 1
		}
	}
	xField := table.Field{Names: []string{"x", "pos x", "position x"}, Unit: unit}
	yField := table.Field{Names: []string{"y", "pos y", "position y"}, Unit: unit}
	if err := c.table.FindHeader(xField, yField); err != nil {
		return err
	}
	x, y := c.table.Column(xField), c.table.Column(yField)
	read, err := c.findForm()
	if err != nil {
		return err
	}
	coordinate := func(column table.Column, row table.Row) float64 {
		value := column.Number(row)
		if c.Scale != 0 {
			value *= c.Scale / column.Factor()
		}
		if math.Abs(value) > 1e8 {
			column.Mistake(row, "%g m is on no floor", value)
		}
		// To the micrometre, so that one position in two units is one; + 0 turns −0 into 0.
		return math.Round(value*1e6)/1e6 + 0
	}
	for _, row := range c.table.Rows {
		read(row, geometry.Point{X: coordinate(x, row), Y: coordinate(y, row)})
	}
	return c.table.Err()
}

func (c *collector) findForm() (rowReader, error) {
	apField := table.Field{Names: []string{"ap", "ap name", "access point", "name"}}
	if c.table.Has(apField) && c.table.Has(dBm(signalWords())) {
		return c.readingPerRow(c.table.Column(apField)), nil
	}
	if read := c.columnPerAP(); read != nil {
		return read, nil
	}
	return nil, fmt.Errorf("%s: a survey needs the columns \"ap\" and \"rssi_dbm\", or a column headed with each AP's name, such as %q; this has %s",
		c.table.Path, c.layout.APs[0].Name, listOf(append([]string{"x", "y"}, c.table.OtherHeadings()...)))
}

func (c *collector) readingPerRow(name table.Column) rowReader {
	signal, power := c.table.Column(dBm(signalWords())), c.table.Column(dBm(powerWords()))
	exact, loose := map[string]int{}, map[string][]int{}
	for i, ap := range c.layout.APs {
		exact[ap.Name], loose[table.Key(ap.Name)] = i, append(loose[table.Key(ap.Name)], i)
	}
	return func(row table.Row, at geometry.Point) {
		text := name.Text(row)
		ap, known := exact[text]
		if !known && len(loose[table.Key(text)]) == 1 {
			ap, known = loose[table.Key(text)][0], true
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
		signal, power table.Column
	}
	var found []columns
	sharedPower := c.table.Column(dBm(powerWords()))
	for i, ap := range c.layout.APs {
		signal := c.table.Column(dBm(append(of(ap, signalWords()), ap.Name)))
		power := c.table.Column(dBm(of(ap, powerWords())))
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
	return func(row table.Row, at geometry.Point) {
		for _, f := range found {
			c.add(row, at, f.ap, f.signal, f.power)
		}
	}
}

// add records one reading.
func (c *collector) add(row table.Row, at geometry.Point, ap int, signal, power table.Column) {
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
	case heard:
		c.wereOff[name] = true
	case setting.On:
		c.notHeard++
	}
}

// signal reads a signal strength, and knows the ways to write "not heard".
func (c *collector) signal(column table.Column, row table.Row) (rxDBm float64, heard bool) {
	nothing := []string{"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "-inf", "not heard", "no signal"}
	if slices.Contains(nothing, strings.ToLower(column.Text(row))) {
		return 0, false
	}
	rxDBm = column.Number(row)
	switch {
	case rxDBm <= weakestDBm || rxDBm == 0 || rxDBm == 100 || slices.Contains(c.NotHeard, rxDBm):
		return 0, false
	case rxDBm > 0:
		column.Mistake(row, "%g is no signal strength in dBm, which is negative; a percentage cannot be used", rxDBm)
		return 0, false
	}
	return rxDBm, true
}
