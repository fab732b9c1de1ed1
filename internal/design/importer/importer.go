package importer

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"tpcd/internal/design/columns"
	"tpcd/internal/design/importer/draft"
	"tpcd/internal/design/importer/grid"
	"tpcd/internal/file/picture"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Options are the flags of the import command. Zero values are "not given".
type Options struct {
	Source       string // marks what is imported; by default the file's name
	Sheet        string
	Band         layout.Band
	Floor        string
	Areas        bool // cover only an Ekahau project's coverage areas
	AllBands     bool // take every band of an Ekahau project
	CellSize     float64
	Codes        grid.Codes
	MinSize      float64 // side of the least square that is no speck
	Height       float64
	LossDB       *float64
	Mirror       columns.Mirror
	Width, Depth float64  // of a new layout's floor, if the file is a list
	APs          []string // that get the antenna of a pattern file; may hold * and ?
	Devices      bool     // also return how the APs are reached
	// HasFolder is set if the layout will be saved, so that a picture can lie beside it.
	HasFolder, NoPicture bool
	Force                bool // accept a repeated import that takes much away
}

// Result is a valid layout and what to tell the person who asked for it.
type Result struct {
	Layout  *layout.Layout
	Devices []Device
	// Summary names the format and counts what was found.
	Summary string
	// Notes say what was assumed and what was left out.
	Notes []string

	picture *picture.Picture // the layout's new background
}

// StorePicture puts the new background, if there is one, beside a layout file.
func (r Result) StorePicture(layoutPath string) error {
	if r.picture == nil {
		return nil
	}
	return r.picture.Store(filepath.Dir(layoutPath))
}

// job is one import: the flags, and the draft that a reader fills in.
type job struct {
	*draft.Draft
	options Options
	format  string
	// ownsAPs is false if the file only changes APs that others have listed.
	ownsAPs bool
}

// Import reads a file into a copy of a layout, or into a new one if that is nil.
func Import(path string, into *layout.Layout, options Options) (Result, error) {
	name := filepath.Base(path)
	options.Source = draft.CleanName(cmp.Or(options.Source, strings.TrimSuffix(name, filepath.Ext(name)), name))
	j := &job{options: options, ownsAPs: true, Draft: &draft.Draft{
		Path: path, Source: options.Source, Base: cmp.Or(into, draft.BlankLayout()), Band: options.Band, Height: options.Height, LossDB: options.LossDB,
	}}
	if err := j.read(); err != nil {
		return Result{}, err
	}
	if len(j.Antennas)+len(j.APs)+len(j.Obstacles)+len(j.Zones) == 0 && into != nil && !options.Force {
		return Result{}, j.Errorf("there is nothing to import%s", forceAdvice)
	}
	if err := j.settleBands(); err != nil {
		return Result{}, err
	}
	var result Result
	var err error
	if into == nil {
		result.Layout, err = j.create()
	} else {
		result.Layout, err = j.update()
	}
	if err == nil && options.Devices {
		result.Devices, err = j.devices()
	}
	if err != nil {
		return Result{}, err
	}
	result.picture = j.addBackground(result.Layout)
	result.Summary, result.Notes = j.summary(), j.Notes
	return result, nil
}

// NewFile returns the text of a new layout, with comments on its radio figures.
func NewFile(l *layout.Layout) ([]byte, error) { return layout.Rewrite([]byte(draft.BlankFile), l) }

// update merges the draft into the site's own layout.
func (j *job) update() (*layout.Layout, error) {
	if j.options.Width != 0 {
		return nil, errors.New("--size is for a new layout; an import never changes the [area] of one that exists")
	}
	if j.Area.Width == 0 {
		if err := j.checkMirror(); err != nil {
			return nil, err
		}
	}
	j.mirror(cmp.Or(j.Area, j.Base.Area))
	l := j.merge()
	j.noteOverhang(l.Area)
	j.noteRequirement(l)
	if added := j.extendPathLoss(l, draft.BandsOf(l.AllAPs())); added != nil {
		j.Notef("the layout had no pl0_db for %s, so one was estimated from the difference in free-space loss; check the obstacles' losses there, and calibrate",
			draft.Labels(added))
	}
	if err := j.check(l); err != nil || j.options.Force {
		return l, err
	}
	return l, j.checkLoss(j.Base, l)
}

// check blames the file for what is wrong with the layout.
func (j *job) check(l *layout.Layout) error {
	mistakes := draft.MistakesOf(l)
	if len(mistakes) == 0 {
		return nil
	}
	for i := range mistakes {
		mistakes[i].File, mistakes[i].Line = j.Path, 0
	}
	return &tomlfile.Error{Mistakes: mistakes}
}

func (j *job) summary() string {
	aps := tomlfile.Count(len(j.APs), "AP")
	if j.ownsAPs && len(j.APs) > 0 && !slices.ContainsFunc(j.APs, func(ap draft.AP) bool { return ap.At != nil }) {
		return fmt.Sprintf("%s: a list of %s without positions", j.Path, aps)
	}
	if bands := j.Bands(); len(bands) > 0 {
		aps += " at " + draft.Labels(bands)
	}
	if len(j.Antennas) > 0 {
		aps = tomlfile.Count(len(j.Antennas), "antenna") + ", " + aps
	}
	return fmt.Sprintf("%s: %s with %s, %s and %s", j.Path, j.format, aps, tomlfile.Count(len(j.Obstacles), "obstacle"), tomlfile.Count(len(j.Zones), "zone"))
}
