package draft

import (
	_ "embed"
	"errors"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// BlankFile is what a new layout starts from, with its comments. It has the
// paper's hall at 2.4 GHz, and the powers that the paper's W788 ran at.
//
//go:embed blank.toml
var BlankFile string

// BlankLayout returns the layout of BlankFile.
func BlankLayout() *layout.Layout {
	l, err := layout.Parse("", []byte(BlankFile))
	if err != nil {
		panic(err)
	}
	return l
}

// MistakesOf checks a layout by the same rules as a file.
func MistakesOf(l *layout.Layout) []tomlfile.Problem {
	_, err := layout.Parse("", layout.Format(l))
	if invalid, ok := errors.AsType[*tomlfile.Error](err); ok {
		return invalid.Mistakes
	}
	return nil
}
