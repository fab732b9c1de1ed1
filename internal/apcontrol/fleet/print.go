package fleet

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"tpcd/internal/apcontrol"
)

// PrintHostKeys writes a table of keys for a person to compare.
func PrintHostKeys(w io.Writer, keys []HostKey) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "AP\tADDRESS\tSTATUS\tTYPE\tFINGERPRINT")
	for _, k := range keys {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", k.Name, k.Address, k.Status, cmp.Or(k.Type, "-"), cmp.Or(k.Fingerprint, "-"))
		for _, previous := range k.Previous {
			fmt.Fprintf(table, "\t\twas\t\t%s\n", previous)
		}
	}
	return table.Flush()
}

// PrintProbes writes a table of the devices, then their notes, then the
// commands that they understood, summed up so that a large site stays readable.
func PrintProbes(w io.Writer, probes []Probe) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "AP\tADDRESS\tMODEL\tFIRMWARE\tRADIO\tSETTING")
	var notes []string
	for _, p := range probes {
		setting := "failed: " + strings.ReplaceAll(string(p.Fault), "_", " ")
		if p.Reading != nil {
			setting = p.Reading.String()
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\n", p.Name, p.Address, cmp.Or(p.Model, "-"), cmp.Or(p.Firmware, "-"), p.Radio, setting)
		for _, note := range p.Notes {
			notes = append(notes, p.Name+": "+note)
		}
		if p.WriteTest != nil {
			notes = append(notes, p.Name+": "+p.WriteTest.String())
		}
	}
	printCommands(table, probes)
	if len(notes) > 0 {
		fmt.Fprintf(table, "\n%s\n", strings.Join(notes, "\n"))
	}
	return table.Flush()
}

func printCommands(table io.Writer, probes []Probe) {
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
		fmt.Fprintln(table, "\nCOMMAND\tAPS THAT TOOK IT\tTHAT DID NOT")
	}
	for _, command := range commands {
		fmt.Fprintf(table, "%s\t%d\t%d\n", command,
			devices[apcontrol.Exchange{Command: command, Understood: true}], devices[apcontrol.Exchange{Command: command}])
	}
}

func (t WriteTest) String() string {
	result, restored := "failed", "NOT confirmed to be back"
	if t.Passed {
		result = "passed"
	}
	if t.Restored {
		restored = "as it was"
	}
	return fmt.Sprintf("the write test at %g dBm %s; the setting is %s", t.PowerDBm, result, restored)
}

const transcriptHeading = "Transcript by tpcd probe."

// SaveTranscripts writes what the devices said to a file, and replaces no file
// other than an earlier transcript.
func SaveTranscripts(path string, probes []Probe) error {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if old, _ := os.ReadFile(path); !bytes.HasPrefix(old, []byte(transcriptHeading)) {
			return fmt.Errorf("%s exists and is not a transcript; choose another name", path)
		}
	}
	text := []byte(transcriptHeading + " Each line is cut at the first word that the profile does not allow.\n")
	for _, p := range probes {
		text = fmt.Appendf(text, "\n== %s: %s, firmware %s\n%s", p.Name, cmp.Or(p.Model, "unknown model"), cmp.Or(p.Firmware, "unknown"), p.Transcript)
		if p.Error != "" {
			text = fmt.Appendf(text, "== failed: %s\n", p.Error)
		}
	}
	return os.WriteFile(path, text, 0o600)
}
