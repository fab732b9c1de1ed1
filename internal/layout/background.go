package layout

import (
	"errors"
	"path/filepath"
	"strings"

	"tpcd/internal/file/tomlfile"
)

// DefaultOpacity lets both a drawing's lines and a map's colours be read.
const DefaultOpacity = 0.5

const backgroundKey = "background"

// Background places a picture of the floor, such as a drawing, on the maps. It
// has no effect on a plan. Without a File there is none.
type Background struct {
	File        string  // a name in Folder, never a path
	X, Y        float64 // the picture's lower left corner
	Width       float64 // the depth follows from the picture's proportions
	RotationDeg float64 // counter-clockwise about that corner
	Opacity     float64

	Folder string // that of the layout file; it is no key
}

// WithoutBackground returns the part of the layout that plans depend on.
func (l *Layout) WithoutBackground() *Layout {
	bare := *l
	bare.Background = Background{}
	return &bare
}

func (b *Background) fields() []field {
	return []field{
		{Key: "file", Value: &b.File, Clean: fileName, Required: true},
		optional(number("x", &b.X, coordinate)),
		optional(number("y", &b.Y, coordinate)),
		number("width", &b.Width, size),
		{Key: "rotation_deg", Value: &b.RotationDeg, Check: tomlfile.Between(-3600, 3600, "degrees")},
		{Key: "opacity", Value: &b.Opacity, Check: tomlfile.Between(0, 1, "")},
	}
}

// fileName keeps whoever edits the layout from having tpcd read outside its folder.
func fileName(text string) (string, error) {
	name, err := tomlfile.NonEmptyName(text)
	if err == nil && (strings.ContainsAny(name, `/\`) || strings.Trim(name, ".") == "") {
		return "", errors.New(`must be a plain name such as "hall.png"; put the picture into the layout's own folder`)
	}
	return name, err
}

func readBackground(table *tomlfile.Table, layoutPath string) Background {
	b := Background{Opacity: DefaultOpacity, Folder: filepath.Dir(layoutPath)}
	if table.Read(b.fields()...); b.File == "" {
		return Background{}
	}
	return b
}

// record is nil if there is no picture.
func (b Background) record() tomlfile.Record {
	if b.File == "" {
		return nil
	}
	return newRecord(b.fields(), (&Background{Opacity: DefaultOpacity}).fields())
}

func (c *Changes) compareBackground(before, after tomlfile.Record) {
	switch {
	case before == nil && after == nil:
	case before == nil:
		c.note("background picture added")
	case after == nil:
		c.note("background picture removed")
	case differences(before, after) != nil:
		c.note("background picture changed")
	}
}
