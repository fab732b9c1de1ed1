package main

import (
	"bytes"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"tpcd/internal/design/importer"
	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// loadLayout reads a layout and passes on its warnings.
func loadLayout(cmd *cobra.Command, path string) (*layout.Layout, error) {
	floor, err := layout.Load(path)
	if err != nil {
		return nil, err
	}
	warnBriefly(cmd, floor)
	return floor, nil
}

// loadTables reads a layout and builds its tables.
func loadTables(cmd *cobra.Command, path string) (*radio.Tables, error) {
	floor, err := loadLayout(cmd, path)
	if err != nil {
		return nil, err
	}
	tables, err := radio.Build(cmd.Context(), floor)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return tables, nil
}

// layoutFile is a layout that is opened to be edited.
type layoutFile struct {
	path    string
	content []byte
	layout  *layout.Layout
}

func openLayoutFile(path string) (layoutFile, error) {
	content, err := textfile.Read(path, layout.MaxBytes)
	if err != nil {
		return layoutFile{}, err
	}
	l, err := layout.Parse(path, content)
	return layoutFile{path, content, l}, err
}

// save keeps the file's comments, and tells out what changed. It does not touch
// the file if nothing did.
func (f layoutFile) save(out io.Writer, edited *layout.Layout) error {
	content, err := layout.Rewrite(f.content, edited)
	if err != nil {
		return err
	}
	if bytes.Equal(content, f.content) {
		fmt.Fprintf(out, "%s is up to date\n", f.path)
		return nil
	}
	if err := layout.Save(f.path, f.content, content); err != nil {
		return err
	}
	fmt.Fprintf(out, "%s updated: %v\n", f.path, layout.Compare(f.layout, edited))
	return nil
}

// replaceExample saves a new layout, and keeps nothing of the file.
func (f layoutFile) replaceExample(out io.Writer, imported *layout.Layout) error {
	content, err := importer.NewFile(imported)
	if err != nil {
		return err
	}
	if err := layout.Save(f.path, f.content, content); err != nil {
		return err
	}
	fmt.Fprintf(out, "wrote %s in place of the example\n", f.path)
	return nil
}

// warnBriefly keeps a layout's warnings from burying those of the command itself.
func warnBriefly(cmd *cobra.Command, l *layout.Layout) {
	const shown = 5
	warnings := l.Warnings()
	for i, warning := range warnings {
		if i == shown {
			warn(cmd, fmt.Sprintf("and %d more, which tpcd check lists", len(warnings)-shown))
			break
		}
		warn(cmd, warning)
	}
}
