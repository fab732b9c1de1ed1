package list

import (
	"cmp"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
	"tpcd/internal/layout/geometry"
)

func apNameField() sheet.Field {
	return sheet.Text("name", "ap", "ap name", "access point", "access point name", "device name", "device", "hostname", "label", "id")
}

func addressField() sheet.Field {
	return sheet.Text("address", "ip", "ip address", "management ip", "mgmt ip", "management address", "ipv4", "ipv4 address",
		"lan ip", "ip adresse", "adresse", "host", "fqdn")
}

// apColumns are those of a list of APs.
type apColumns struct {
	name, x, y, address, port sheet.Column
	status                    columns.Status
	// radios has the columns of each band in a table with a row for each device,
	// and otherwise one entry without a band.
	radios []radioColumns
}

// ReadAPs lists the APs of a table whose header has been found.
func ReadAPs(d *draft.Draft, t *sheet.Table, floor string) error {
	r := reader{Draft: d, patternless: map[string]bool{}}
	c := apColumns{name: t.Require(apNameField()), address: t.Column(addressField()), port: t.Column(sheet.Text("ssh port"))}
	if hostname := sheet.Text("hostname"); !c.address.Present() && t.HasOther(hostname) {
		c.address = t.Column(hostname)
	}
	c.x, c.y = t.Column(sheet.Coordinate("x")), t.Column(sheet.Coordinate("y"))
	if t.Has(lowerEdge("x")) {
		c.x, c.y = t.Require(sheet.Coordinate("x")), t.Require(sheet.Coordinate("y"))
	}
	var err error
	if c.status, err = r.beginList(t, floor, layout.MaxAPs, "APs"); err != nil {
		return err
	}
	c.radios = r.findRadioColumns(t)
	if sizes := c.possibleSizes(t); len(sizes) >= 2 {
		return r.Errorf(`cannot tell whether this lists APs or obstacles, since the columns %q are not known; `+
			`for obstacles, name the size columns "width" and "depth"; for APs, name the column of names "ap"`, sizes)
	}
	trial, listed := draft.BlankLayout(), map[string][]listing{}
	for _, row := range t.Rows {
		before := t.Mistakes()
		for _, found := range r.apsOf(c, row) {
			if !c.claim(listed, row, &found) || t.Mistakes() > before {
				continue
			}
			r.APs = append(r.APs, found)
			trial.APs = append(trial.APs, r.trialAP(found, row, len(trial.APs)))
		}
	}
	r.noteAntennas()
	return r.endList(t, trial, "ap", "height", "gain_db", "attenuation_db", "min_power_dbm", "max_power_dbm", "power_step_db", "state",
		"address", "band", "channel", "antenna", "azimuth_deg", "downtilt_deg", "bssid")
}

// trialAP returns an AP as a blank layout can check it.
func (r reader) trialAP(found draft.AP, row sheet.Row, number int) layout.AP {
	ap := layout.AP{Name: trialName(row, number), Radio: r.Base.DefaultsOn(cmp.Or(found.Band, r.Band, append(r.Base.Bands(), "")[0]))}
	if found.At != nil {
		ap.X, ap.Y = found.At.X, found.At.Y
	}
	found.Set(&ap, ap.Radio)
	ap.Antenna, ap.Channel = "", 0
	return ap
}

// apsOf returns the radios that a row lists.
func (r reader) apsOf(c apColumns, row sheet.Row) (aps []draft.AP) {
	device := draft.AP{Name: c.name.Text(row), Address: c.addressOf(row)}
	if device.Name == "" && c.name.Present() {
		c.name.Mistake(row, "is empty; an AP needs a name")
	} else if device.Name == "#N/A" {
		c.name.Mistake(row, "shows the error #N/A; an AP needs a name")
	}
	if c.x.Filled(row) || c.y.Filled(row) {
		device.At = &geometry.Point{X: number(c.x, row), Y: number(c.y, row)}
	}
	off, said := c.status.Off(row)
	used := slices.DeleteFunc(slices.Clone(c.radios), func(radio radioColumns) bool { return !radio.usedBy(row) })
	if len(used) == 0 {
		used = c.radios[len(c.radios)-1:]
	} else if len(used) > 1 {
		used = used[:len(used)-1]
	}
	for _, radio := range used {
		aps = append(aps, r.radiosOf(radio, row, device, inUse{off, said})...)
	}
	return aps
}

var prefixLength = regexp.MustCompile(`^([\d.]+)/\d{1,2}$`)

func (c apColumns) addressOf(row sheet.Row) string {
	address := strings.ToLower(prefixLength.ReplaceAllString(c.address.Text(row), "$1"))
	if !c.address.Known(row) {
		return ""
	}
	if c.port.Filled(row) {
		return net.JoinHostPort(address, fmt.Sprint(c.port.Number(row)))
	}
	return address
}

// listing is a radio under a name that is taken.
type listing struct {
	line, radio int
	band        layout.Band
}

// claim lets radios share a name if they differ in band or in number.
func (c apColumns) claim(listed map[string][]listing, row sheet.Row, found *draft.AP) bool {
	name := found.Name
	for _, other := range listed[name] {
		numbered := found.Radio != 0 && other.radio != 0 && found.Radio != other.radio
		switch {
		case name == "":
			return false
		case found.Band != "" && other.band != "" && found.Band != other.band:
		case numbered && found.Band != "" && found.Band == other.band:
			found.Name = fmt.Sprintf("%s-radio%d", name, found.Radio)
		default:
			c.name.Mistake(row, "the AP on line %d is also called %q; give each its own name, or each radio of a device its band", other.line, name)
			return false
		}
	}
	listed[name] = append(listed[name], listing{row.Line, found.Radio, found.Band})
	return true
}

// possibleSizes returns the unknown columns of numbers in a table where nothing
// speaks of APs. They may be the sizes of racks, headed in another language.
func (c apColumns) possibleSizes(t *sheet.Table) (headings []string) {
	ofAPs := []sheet.Field{addressField(), gainField(), minPowerField(), maxPowerField(), columns.ChannelField()}
	if len(t.Rows) == 0 || slices.ContainsFunc(ofAPs, t.Has) || len(c.radios) > 1 {
		return nil
	}
	saysAP := regexp.MustCompile(`(?i)ap([^a-z]|$)|access.?point|hostname`)
	if saysAP.MatchString(c.name.Heading()) || saysAP.MatchString(c.name.Text(t.Rows[0])) {
		return nil
	}
	for _, column := range t.OtherColumns() {
		if sheet.IsNumber(column.Text(t.Rows[0])) {
			headings = append(headings, column.Heading())
		}
	}
	return headings
}
