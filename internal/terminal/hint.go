package terminal

import (
	"fmt"
	"io"
	"regexp"
	"strings"

	"tpcd/internal/apcontrol/fleet"
	"tpcd/internal/file/tomlfile"
)

// siteCommand matches a command in a hint, if it is one that takes --config.
var siteCommand = regexp.MustCompile(`\btpcd (approve|history|pause|probe|restore|resume|rollback|run|status|trust)\b( \d+\b)?( --config)?`)

// KeepConfig returns a writer that adds --config to each command that the text
// suggests. The daemon words many hints, and cannot know which path the person typed.
func KeepConfig(w io.Writer, path string) io.Writer { return hintWriter{w, fleet.ShellWord(path)} }

type hintWriter struct {
	io.Writer
	path string
}

func (w hintWriter) Write(text []byte) (int, error) {
	_, err := io.WriteString(w.Writer, siteCommand.ReplaceAllStringFunc(string(text), func(command string) string {
		if strings.HasSuffix(command, "--config") {
			return command
		}
		return command + " --config " + w.path
	}))
	if err != nil {
		return 0, err
	}
	return len(text), nil
}

// NewSite is what init has written.
type NewSite struct {
	LayoutPath, ConfigPath, PasswordPath string
	Unplaced                             int
}

// WriteNextSteps prints the way from a new site to a daemon that observes it.
func WriteNextSteps(w io.Writer, site NewSite) error {
	draw := "Check the floor's size and the APs, and draw the racks and walls"
	if site.Unplaced > 0 {
		draw = fmt.Sprintf("Place the %s without a position, and draw the racks and walls", tomlfile.Count(site.Unplaced, "AP"))
	}
	_, err := fmt.Fprintf(w, `
Next:
  1. %s:
       tpcd edit %s
  2. Type the APs' password, then Enter and Ctrl-D:
       (umask 077; cat > %s)
  3. Enrol the APs' host keys, and read each AP once:
       tpcd trust --config %[4]s
       tpcd probe --config %[4]s
  4. Observe the site. This mode writes to no AP:
       tpcd run --config %[4]s
       tpcd status --config %[4]s
`, draw, fleet.ShellWord(site.LayoutPath), fleet.ShellWord(site.PasswordPath), fleet.ShellWord(site.ConfigPath))
	return err
}
