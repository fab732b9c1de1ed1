package fleet

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
)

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
