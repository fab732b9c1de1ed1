package main

import (
	"cmp"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

var (
	manualDir     = flag.String("manual", "", "keep the manual pages in this `folder`")
	manualVersion = flag.String("manual-version", "devel", "the `version` in the manual pages' footer")
)

// TestManualPages is also how a package gets its pages. Being a test keeps a
// Markdown renderer out of the binary.
func TestManualPages(t *testing.T) {
	dir := cmp.Or(*manualDir, t.TempDir())
	root := newRootCommand()
	root.InitDefaultVersionFlag()
	root.DisableAutoGenTag = true
	commands := append(root.Commands(), root)
	helps := map[*cobra.Command]string{}
	for _, cmd := range commands {
		helps[cmd] = cmd.Short + "\n" + cmd.Long + "\n" + cmd.Example
		cmd.Long = asMarkdown(cmd.Long)
	}
	header := &doc.GenManHeader{Section: "1", Source: "tpcd " + *manualVersion, Manual: "tpcd manual"}
	if err := doc.GenManTree(root, header, dir); err != nil {
		t.Fatal(err)
	}

	for cmd, help := range helps {
		name := strings.ReplaceAll(cmd.CommandPath(), " ", "-") + ".1"
		page, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		text := strings.NewReplacer(`\&`, "", `\\`, `\`).Replace(string(page))
		for word := range strings.FieldsSeq(help) {
			if !strings.Contains(text, word) {
				t.Errorf("%s lost %q from the command's help", name, word)
			}
		}
	}
}

// asMarkdown keeps the marks and the indented tables of a help text as they are.
func asMarkdown(help string) string {
	escape := strings.NewReplacer(`\`, `\\`, "*", `\*`, "_", `\_`, "<", `\<`, "[", `\[`, "`", "\\`")
	var markdown strings.Builder
	inTable := false
	for line := range strings.Lines(help) {
		indented := strings.HasPrefix(line, "  ")
		if indented != inTable {
			markdown.WriteString("\n")
		}
		if inTable = indented; inTable {
			markdown.WriteString("    " + line[2:])
		} else {
			markdown.WriteString(escape.Replace(line))
		}
	}
	return markdown.String()
}
