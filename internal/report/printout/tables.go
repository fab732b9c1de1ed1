package printout

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/layout"
)

// table has words in its first column, which heads each row.
type table struct {
	Title string
	Head  []string
	Rows  [][]string
}

func number(value float64) string {
	text := strings.TrimRight(strings.TrimRight(strconv.FormatFloat(value, 'f', 3, 64), "0"), ".")
	return strings.Replace(text, "-", "−", 1)
}

// unless leaves a value out that is not given.
func unless(value float64, text string) string {
	if value == 0 {
		return ""
	}
	return text
}

// withoutEmptyColumns keeps a simple site's tables simple.
func (t table) withoutEmptyColumns() table {
	for column := len(t.Head) - 1; column > 0; column-- {
		if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[column] != "" }) {
			continue
		}
		t.Head = slices.Delete(t.Head, column, column+1)
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, column, column+1)
		}
	}
	return t
}

func (r Report) apTable() table {
	t := table{Head: []string{"Name", "Power (dBm)", "Allowed (dBm)", "Band (GHz)", "Channel", "x (m)", "y (m)", "Height (m)", "Gain (dB)", "Antenna", "Direction, tilt"}}
	for j, ap := range r.Tables.Layout().APs {
		power, allowed, aim := "off", number(ap.MinPowerDBm)+" to "+number(ap.MaxPowerDBm), ""
		if r.Settings[j].On {
			power = number(r.Settings[j].PowerDBm)
		} else if r.Silent != nil && r.Silent[j] {
			power = "no answer"
		}
		if ap.State == layout.StateOff {
			allowed = "off"
		}
		if ap.Antenna != "" {
			aim = number(ap.AzimuthDeg) + "°, " + number(ap.DowntiltDeg) + "°"
		}
		t.Rows = append(t.Rows, []string{
			ap.Name, power, allowed, string(ap.Band), unless(float64(ap.Channel), strconv.Itoa(ap.Channel)),
			number(ap.X), number(ap.Y), number(ap.Height), number(ap.GainDB - ap.AttenuationDB), ap.Antenna, aim,
		})
	}
	return t.withoutEmptyColumns()
}

// assumptions lists what the figures rest on, with a column for each band.
func assumptions(l *layout.Layout) []table {
	var floors []*layout.Layout
	var bands []string
	for _, band := range l.Bands() {
		floors, bands = append(floors, l.OnBand(band)), append(bands, band.Label())
	}
	if floors == nil {
		floors, bands = []*layout.Layout{l.OnBand("")}, []string{"Value"}
	}
	tables := []table{
		{"The radio model", append([]string{"Figure"}, bands...), modelRows(floors)},
		{"Signal loss in obstacles", append([]string{"Obstacles", "Height (m)"}, bands...), obstacleRows(floors)},
		{"Requirements of zones", append([]string{"Zone"}, bands...), zoneRows(floors)},
	}
	return slices.DeleteFunc(tables, func(t table) bool { return len(t.Rows) == 0 })
}

func modelRows(floors []*layout.Layout) (rows [][]string) {
	add := func(name string, value func(l *layout.Layout) string) {
		row := []string{name}
		for _, l := range floors {
			row = append(row, value(l))
		}
		if strings.Join(row[1:], "") != "" {
			rows = append(rows, row)
		}
	}
	add("Floor", func(l *layout.Layout) string {
		return fmt.Sprintf("%s × %s m, checked every %s m", number(l.Area.Width), number(l.Area.Depth), number(l.Area.Grid))
	})
	add("Path loss at 1 m", func(l *layout.Layout) string { return number(l.Propagation.PL0DB) + " dB" })
	add("Path loss exponent", func(l *layout.Layout) string { return number(l.Propagation.Exponent) })
	add("Margins for shadowing, fading and interference", func(l *layout.Layout) string {
		p := l.Propagation
		return fmt.Sprintf("%s + %s + %s dB", number(p.ShadowingMarginDB), number(p.FadingMarginDB), number(p.InterferenceMarginDB))
	})
	add("A client's antenna", func(l *layout.Layout) string {
		return fmt.Sprintf("%s dB, %s m high", number(l.Client.GainDB), number(l.Client.Height))
	})
	add("Minimum RSSI", func(l *layout.Layout) string { return number(l.Client.ThresholdDBm) + " dBm" })
	add("Its own power", func(l *layout.Layout) string {
		if !l.Client.HasPower {
			return ""
		}
		return number(l.Client.PowerDBm) + " dBm"
	})
	add("APs that it must hear", func(l *layout.Layout) string { return strconv.Itoa(l.Coverage.Redundancy) })
	add("Maximum distance to those APs", func(l *layout.Layout) string {
		return unless(l.Coverage.MaxDistanceM, number(l.Coverage.MaxDistanceM)+" m")
	})
	return rows
}

// obstacleRows has one row for all obstacles of a height and loss, the commonest first.
func obstacleRows(floors []*layout.Layout) (rows [][]string) {
	const most = 30
	type kind struct {
		row   []string
		count int
	}
	var kinds []*kind
	byValues := map[string]*kind{}
	for k, o := range floors[0].Obstacles {
		row := []string{floors[0].ObstacleName(k), unless(o.Base, number(o.Base)+" to ") + number(o.Height)}
		for _, l := range floors {
			loss, perMetre := l.Obstacles[k].LossDB, l.Obstacles[k].LossDBPerM
			row = append(row, strings.TrimPrefix(number(loss)+" dB"+unless(perMetre, " + "+number(perMetre)+" dB/m"), "0 dB + "))
		}
		values := strings.Join(row[1:], "\n")
		if byValues[values] == nil {
			byValues[values] = &kind{row: row}
			kinds = append(kinds, byValues[values])
		}
		byValues[values].count++
	}
	slices.SortStableFunc(kinds, func(a, b *kind) int { return b.count - a.count })
	for _, k := range kinds[:min(len(kinds), most)] {
		k.row[0] += unless(float64(k.count-1), fmt.Sprintf(" and %d like it", k.count-1))
		rows = append(rows, k.row)
	}
	if len(kinds) > most {
		rows = append(rows, []string{fmt.Sprintf("and %d rarer kinds", len(kinds)-most)})
	}
	return rows
}

func zoneRows(floors []*layout.Layout) (rows [][]string) {
	for z := range floors[0].Zones {
		row := []string{floors[0].ZoneName(z)}
		for _, l := range floors {
			row = append(row, rules(l.Zones[z]))
		}
		rows = append(rows, row)
	}
	return rows
}

func rules(z layout.Zone) string {
	if z.Ignore {
		return "no coverage"
	}
	asked := []string{
		"", unless(z.ThresholdDBm, number(z.ThresholdDBm)+" dBm"), unless(float64(z.Redundancy), fmt.Sprint("APs required: ", z.Redundancy)),
		unless(z.MaxDistanceM, "an AP within "+number(z.MaxDistanceM)+" m"),
	}
	if z.Critical {
		asked[0] = "every spot covered"
	}
	return cmp.Or(strings.Join(slices.DeleteFunc(asked, func(rule string) bool { return rule == "" }), "; "), "as the whole floor")
}
