package terminal

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"tpcd/internal/apcontrol"
	"tpcd/internal/apcontrol/fleet"
)

// WriteHostKeys prints a table of keys for a person to compare.
func WriteHostKeys(w io.Writer, keys []fleet.HostKey) error {
	table := newTable(w)
	fmt.Fprintln(table, "AP\tADDRESS\tSTATUS\tTYPE\tFINGERPRINT")
	for _, k := range keys {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", k.Name, k.Address, k.Status, cmp.Or(k.Type, "-"), cmp.Or(k.Fingerprint, "-"))
		for _, previous := range k.Previous {
			fmt.Fprintf(table, "\t\twas\t\t%s\n", previous)
		}
	}
	return table.Flush()
}

// WriteProbes prints a table of the devices, then their notes, then the
// commands that they understood, summed up so that a large site stays readable.
func WriteProbes(w io.Writer, probes []fleet.Probe) error {
	table := newTable(w)
	fmt.Fprintln(table, "AP\tADDRESS\tMODEL\tFIRMWARE\tRADIO\tBAND\tCHANNEL\tSETTING")
	var notes []string
	for _, p := range probes {
		setting := "failed: " + strings.ReplaceAll(string(p.Fault), "_", " ")
		band, channel := "-", "-"
		if r := p.Reading; r != nil {
			setting = r.String()
			if r.Band != "" {
				band = r.Band + " GHz"
			}
			if r.Channel != 0 {
				channel = strconv.Itoa(r.Channel)
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\t%s\t%s\n",
			p.Name, p.Address, cmp.Or(p.Model, "-"), cmp.Or(p.Firmware, "-"), p.Radio, band, channel, setting)
		for _, note := range p.Notes {
			notes = append(notes, p.Name+": "+note)
		}
		if p.WriteTest != nil {
			notes = append(notes, p.Name+": "+p.WriteTest.String())
		}
	}
	writeCommands(table, probes)
	if len(notes) > 0 {
		fmt.Fprintf(table, "\n%s\n", strings.Join(notes, "\n"))
	}
	return table.Flush()
}

func writeCommands(table io.Writer, probes []fleet.Probe) {
	var commands []string
	devices := map[apcontrol.Exchange]int{}
	for _, p := range probes {
		for _, exchange := range p.Commands {
			devices[exchange]++
			if !slices.Contains(commands, exchange.Command) {
				commands = append(commands, exchange.Command)
			}
		}
	}
	if len(commands) > 0 {
		fmt.Fprintln(table, "\nCOMMAND\tAPS THAT ACCEPTED IT\tTHAT DID NOT")
	}
	for _, command := range commands {
		fmt.Fprintf(table, "%s\t%d\t%d\n", command,
			devices[apcontrol.Exchange{Command: command, Understood: true}], devices[apcontrol.Exchange{Command: command}])
	}
}

// WriteTestNotice says what a write test will do to a device's clients.
func WriteTestNotice(w io.Writer, name string, silence time.Duration) {
	length := "if only for a moment"
	if silence > 0 {
		length = fmt.Sprintf("for about %s (from restart_time and the channel)", silence)
	}
	fmt.Fprintf(w, "The test interrupts %s: every radio of its device goes silent, %s.\nIts clients must roam, or lose the network.\n", name, length)
}
