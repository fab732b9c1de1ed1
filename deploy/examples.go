// Package deploy holds the files that go with an installation, and embeds the
// examples that "tpcd init" writes.
package deploy

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"tpcd/internal/file/textfile"
)

//go:embed layout.toml tpcd.toml
var examples embed.FS

// WriteExamples writes the example layout and configuration into a folder. A
// file that is already there is kept as it is.
func WriteExamples(dir string) (written, kept []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, nil, err
	}
	err = fs.WalkDir(examples, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		path := filepath.Join(dir, name)
		switch err := writeNew(path, name); {
		case errors.Is(err, fs.ErrExist):
			kept = append(kept, path)
		case err != nil:
			return fmt.Errorf("cannot write the example: %w", err)
		default:
			written = append(written, path)
		}
		return nil
	})
	return written, kept, err
}

// IsExampleLayout reports whether content is the example layout, unedited.
func IsExampleLayout(content []byte) bool {
	example, _ := examples.ReadFile(LayoutFile) // it is embedded
	return bytes.Equal(content, example)
}

func writeNew(path, example string) error {
	data, err := examples.ReadFile(example)
	if err != nil {
		return err
	}
	return textfile.Create(path, data)
}
