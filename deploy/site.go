package deploy

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"

	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
)

// The names of a site's files in its folder.
const (
	LayoutFile   = "layout.toml"
	ConfigFile   = "tpcd.toml"
	PasswordFile = "password"
)

// Config returns the example configuration, which has no devices, for an SSH user.
func Config(user string) []byte {
	data, _ := examples.ReadFile(ConfigFile) // it is embedded
	line := tomlfile.NewRecord([]tomlfile.Field{{Key: "user", Value: &user}}, nil).Lines()[0]
	return bytes.Replace(data, []byte(`user = "admin"`), []byte(line), 1)
}

// WriteSite writes a layout and its configuration into a folder: both, or neither.
func WriteSite(dir string, layout, config []byte) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	layoutPath := filepath.Join(dir, LayoutFile)
	if err := textfile.Create(layoutPath, layout); err != nil {
		return err
	}
	if err := textfile.Create(filepath.Join(dir, ConfigFile), config); err != nil {
		return errors.Join(err, os.Remove(layoutPath))
	}
	return nil
}
