package importer

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/grid"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Options are the flags of the import command. Zero values are "not given".
type Options struct {
	Source   string // marks what is imported; by default the file's name
	Sheet    string
	Band     draft.Band
	Floor    string
	Areas    bool // cover only an Ekahau project's coverage areas
	CellSize float64
	Codes    grid.Codes
	MinSize  float64 // side of the least square that is no speck
	Height   float64
	LossDB   *float64
	Force    bool // accept a repeated import that takes much away
}

// Result is a valid layout and what to tell the person who asked for it.
type Result struct {
	Layout *layout.Layout
	// Summary names the format and counts what was found.
	Summary string
	// Notes say what was assumed and what was left out.
	Notes []string
}

// job is one import: the flags, and the draft that a reader fills in.
type job struct {
	*draft.Draft
	options Options
	format  string
}

// Import reads a file into a copy of a layout, or into a new one if that is nil.
func Import(path string, into *layout.Layout, options Options) (Result, error) {
	name := filepath.Base(path)
	options.Source = draft.CleanName(cmp.Or(options.Source, strings.TrimSuffix(name, filepath.Ext(name)), name))
	j := &job{options: options, Draft: &draft.Draft{
		Path: path, Source: options.Source, Base: cmp.Or(into, draft.BlankLayout()), Band: options.Band, Height: options.Height, LossDB: options.LossDB,
	}}
	if err := j.read(); err != nil {
		return Result{}, err
	}
	if len(j.APs)+len(j.Obstacles)+len(j.Zones) == 0 && into != nil && !options.Force {
		return Result{}, j.Errorf("there is nothing to import%s", forceAdvice)
	}
	l := j.merge()
	if into == nil {
		j.complete(l)
	} else {
		j.noteOverhang(l.Area)
	}
	if mistakes := draft.MistakesOf(l); len(mistakes) > 0 {
		for i := range mistakes {
			mistakes[i].File, mistakes[i].Line = path, 0
		}
		return Result{}, &tomlfile.Error{Mistakes: mistakes}
	}
	if into != nil && !options.Force {
		if err := j.checkLoss(into, l); err != nil {
			return Result{}, err
		}
	}
	summary := fmt.Sprintf("%s: %s with %s, %s and %s", path, j.format,
		tomlfile.Count(len(j.APs), "AP"), tomlfile.Count(len(j.Obstacles), "obstacle"), tomlfile.Count(len(j.Zones), "zone"))
	return Result{Layout: l, Summary: summary, Notes: j.Notes}, nil
}
