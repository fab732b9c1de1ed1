package picture

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"

	"github.com/google/renameio/v2"
)

// Name is what Store calls the file. It follows from the content, so no picture
// ever replaces another, and an older version of a layout still finds its own.
func (p *Picture) Name() string {
	sum := sha256.Sum256(p.Data)
	return fmt.Sprintf("background-%x%s", sum[:6], p.format.extension)
}

var storedName = regexp.MustCompile(`^background-[0-9a-f]{12}\.(png|jpg)$`)

// IsStoredName reports whether a name is of the kind that Store gives.
func IsStoredName(name string) bool { return storedName.MatchString(name) }

// Store writes the picture into a folder, unless it is there already.
func (p *Picture) Store(folder string) error {
	if there, err := Load(folder, p.Name()); err == nil && bytes.Equal(there.Data, p.Data) {
		return nil
	}
	// A daemon's umask would hide it from the people who share the layout's folder.
	if err := renameio.WriteFile(filepath.Join(folder, p.Name()), p.Data, 0o644, renameio.WithTempDir(folder), renameio.IgnoreUmask()); err != nil {
		return fmt.Errorf("cannot store the picture in %s: %w", folder, withoutPath(err))
	}
	return nil
}

// Load reads a picture in a folder. Its errors start with the name.
func Load(folder, name string) (*Picture, error) {
	p, err := load(folder, name)
	if err != nil {
		return nil, fmt.Errorf("background picture %q: %w", name, withoutPath(err))
	}
	return p, nil
}

func load(folder, name string) (*Picture, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	// Opening a named pipe would otherwise wait for ever.
	file, err := root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return nil, errors.Join(err, errors.New("not a regular file"))
	}
	data, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(data)
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
