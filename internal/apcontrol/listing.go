package apcontrol

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"tpcd/internal/wlan"
)

// No radio sends outside this range, so a number beyond it is not a power in dBm.
const (
	leastPowerDBm = -60
	mostPowerDBm  = 40
)

// Listing is a radio's state, and how much of it the device listed. The rest
// is taken to be at its default.
type Listing struct {
	wlan.Reading
	BlockListed, PowerListed, StateListed bool
	Other                                 wlan.Reading // of the device's other radio
	RealTimeLine                          string       // why IPCF is set, as a transcript would show it
}

// parseListing finds a radio in a configuration listing. Absence means "off"
// there, so whatever could hide a line is an error. Errors quote nothing.
func (p *Profile) parseListing(lines []string, radio int) (Listing, error) {
	l := &p.listing
	header := singleSpaced(forRadio(l.block, radio))
	reading := Listing{Reading: wlan.Reading{PowerDBm: l.defaultPowerDBm}}
	inBlock, ended, doubtful := false, false, false
	for i, raw := range lines {
		line := singleSpaced(raw)
		indented := isIndented(raw)
		switch {
		case line == "":
		case indented && inBlock:
			if !p.readSetting(line, &reading) {
				return Listing{}, wlan.Unreadable.Errorf("line %d of the listing has a power that is not a number of dBm", i+1)
			}
		case indented:
			doubtful = doubtful || line == header
		case line == header:
			inBlock, ended, reading.BlockListed = true, false, true
		case l.end.MatchString(line):
			inBlock, ended = false, true
		case l.separator.MatchString(line):
			inBlock, ended = false, false
		case inBlock:
			return Listing{}, wlan.Unreadable.Errorf("line %d of the listing interrupts the block of %q", i+1, header)
		default:
			doubtful = doubtful || p.terminal.errorLine.MatchString(raw)
		}
	}
	switch {
	case !ended:
		return Listing{}, wlan.Unreadable.Errorf("the listing is cut off after %d lines", len(lines))
	case doubtful && !reading.BlockListed:
		return Listing{}, wlan.Unreadable.Errorf("the listing is garbled, and has no block for %q", header)
	}
	if line := p.realTimeLine(lines); line != "" {
		reading.IPCF, reading.RealTimeLine = true, p.redact(line)
	}
	return reading, nil
}

// realTimeLine returns a line that shows real-time traffic, in whichever block.
func (p *Profile) realTimeLine(lines []string) string {
	l := &p.listing
	ipcf := "" // of the current block, where a later line can undo it
	for _, raw := range lines {
		switch line := singleSpaced(raw); {
		case ipcf != "" && !isIndented(raw) && line != "":
			return ipcf
		case l.ipcf.MatchString(line):
			ipcf = line
		case l.noIPCF.MatchString(line):
			ipcf = ""
		case l.realTime.MatchString(line) && !l.realTimeParameter.MatchString(line):
			return line
		}
	}
	return ipcf
}

func isIndented(line string) bool {
	return strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t")
}

// readSetting applies one line of the radio's block; of two, the last holds.
func (p *Profile) readSetting(line string, r *Listing) (ok bool) {
	l := &p.listing
	if match := l.power.FindStringSubmatch(line); match != nil {
		r.PowerDBm, ok = parsePower(match[1])
		r.PowerListed = true
		return ok
	}
	if match := l.band.FindStringSubmatch(line); match != nil && slices.Contains([]string{"2.4", "5", "6"}, match[1]) {
		r.Band = match[1]
	}
	if match := l.channel.FindStringSubmatch(line); match != nil {
		r.Channel = parseChannel(match[1])
	}
	if on := l.on.MatchString(line); on || l.off.MatchString(line) {
		r.On, r.StateListed = on, true
	}
	return true
}

// parseChannel returns 0, for unknown, if the text is not a channel of any band.
func parseChannel(text string) int {
	const lastChannel = 233
	if channel, err := strconv.Atoi(text); err == nil && channel > 0 && channel <= lastChannel {
		return channel
	}
	return 0
}

var decimal = regexp.MustCompile(`^[-+]?\d+(\.\d+)?$`)

func parsePower(text string) (powerDBm float64, ok bool) {
	if len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"' {
		text = text[1 : len(text)-1]
	}
	powerDBm, err := strconv.ParseFloat(text, 64)
	return powerDBm, err == nil && decimal.MatchString(text) && isPower(powerDBm)
}

func isPower(powerDBm float64) bool { return powerDBm >= leastPowerDBm && powerDBm <= mostPowerDBm }

func singleSpaced(line string) string { return strings.Join(strings.Fields(line), " ") }
