package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/google/renameio/v2"

	"tpcd/internal/daemon/history"
)

// originalsCopy is the file that outlives a damaged database, and that a person can read.
type originalsCopy struct {
	FormatVersion int                `json:"format_version"`
	APs           []history.Original `json:"aps"`
}

func writeOriginals(dir string, originals []history.Original) error {
	data, err := json.MarshalIndent(originalsCopy{FormatVersion, originals}, "", "  ")
	if err != nil {
		return err
	}
	path := filepath.Join(dir, originalsFile)
	data = append(data, '\n')
	if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
		return nil
	}
	if err := renameio.WriteFile(path, data, fileMode, renameio.WithTempDir(dir)); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	keepOwner(dir, path)
	return nil
}

var errCopyDamaged = errors.New("is damaged")

// readOriginals returns nil if there is no copy.
func readOriginals(dir string) ([]history.Original, error) {
	path := filepath.Join(dir, originalsFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("cannot open the state: %w", err)
	}
	var file originalsCopy
	switch err := json.Unmarshal(data, &file); {
	case file.FormatVersion > FormatVersion:
		return nil, fmt.Errorf("%s %w", path, newerError(file.FormatVersion))
	case err != nil || file.FormatVersion < 1 || len(file.APs) == 0:
		return nil, fmt.Errorf("%s %w", path, errCopyDamaged)
	}
	return file.APs, nil
}

// recoverOriginals adds what the copy has and the database lacks, as it does if
// it is a backup. saved says whether the database holds anything.
func (s *Store) recoverOriginals(contents *Contents, saved bool) error {
	copied, err := readOriginals(s.dir)
	damaged := errors.Is(err, errCopyDamaged)
	switch {
	case damaged && !saved:
		return fmt.Errorf("%w, and there is no history to rebuild it from; fix it, or move it away, and the APs' current settings will count as the originals", err)
	case err != nil && !damaged:
		return err
	}
	stored := contents.Originals
	merged, overruled := mergeOriginals(stored, copied)
	gained := slices.ContainsFunc(merged, func(o history.Original) bool { return !o.Tentative && !slices.Contains(stored, o) })
	switch {
	case !saved && copied != nil:
		contents.Loss = "the history was lost"
	case gained:
		contents.Loss = "the history is older than " + originalsFile
	}
	if contents.Originals = merged; !slices.Equal(merged, stored) {
		s.unsaved = merged
	}
	if damaged || overruled {
		path := filepath.Join(s.dir, originalsFile)
		if err := os.Rename(path, path+time.Now().UTC().Format(".20060102T150405Z")); err != nil {
			return fmt.Errorf("cannot set %s aside: %w", path, err)
		}
	}
	s.uncopied = merged
	return nil
}

// mergeOriginals keeps an entry for every radio of either list. overruled says
// that the copy has firm settings for a radio, and that others have won.
func mergeOriginals(stored, copied []history.Original) (merged []history.Original, overruled bool) {
	merged = slices.Clone(stored)
	for _, c := range copied {
		i := slices.IndexFunc(stored, func(o history.Original) bool { return o.Radio == c.Radio && o.Address == c.Address })
		if i < 0 { // the device may have moved
			i = slices.IndexFunc(stored, func(o history.Original) bool { return o.Radio == c.Radio && o.Name == c.Name && o.Time.Equal(c.Time) })
		}
		switch {
		case i < 0 || merged[i] != stored[i]:
			merged = append(merged, c)
		case isTruer(c, stored[i]):
			merged[i] = c
		case !c.Tentative && (c.On != stored[i].On || c.PowerDBm != stored[i].PowerDBm):
			overruled = true
		}
	}
	return merged, overruled
}

// isTruer reports whether a is more likely than b to be what the radio had just
// before tpcd first wrote to it. A later firm reading may be tpcd's own work.
func isTruer(a, b history.Original) bool {
	switch {
	case a.Tentative != b.Tentative:
		return b.Tentative
	case a.Tentative:
		return a.Time.After(b.Time)
	}
	return a.Time.Before(b.Time)
}

// copyOriginals brings the copy up to date. On a full disk it can wait, since the database has them.
func (s *Store) copyOriginals() error {
	if len(s.uncopied) == 0 {
		return nil
	}
	err := writeOriginals(s.dir, s.uncopied)
	if err == nil {
		s.uncopied = nil
	} else if isFull(err) {
		return nil
	}
	return err
}
