package importer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"tpcd/internal/file/sheet"
	"tpcd/internal/file/textfile"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Options are the flags of the import command. Zero values are "not given".
type Options struct {
	Source   string // marks what is imported; by default the file's name
	Sheet    string
	Band     Band
	Floor    string
	Areas    bool // cover only an Ekahau project's coverage areas
	CellSize float64
	Codes    Codes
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

// job is one import: what was asked, and what the reader has found so far.
type job struct {
	Options
	path string
	base *layout.Layout

	format    string
	title     string
	area      layout.Area // without a grid; empty if the file has no extent
	aps       []ap
	obstacles []obstacle
	zones     []layout.Zone
	// jitter is how far an outline may move between two imports and be the same.
	jitter float64
	notes  []string
}

// Import reads a file into a copy of a layout, or into a new one if that is nil.
func Import(path string, into *layout.Layout, options Options) (Result, error) {
	name := filepath.Base(path)
	options.Source = cleanName(cmp.Or(options.Source, strings.TrimSuffix(name, filepath.Ext(name)), name))
	j := &job{Options: options, path: path, base: cmp.Or(into, blankLayout())}
	if err := j.read(); err != nil {
		return Result{}, err
	}
	if len(j.aps)+len(j.obstacles)+len(j.zones) == 0 && into != nil && !j.Force {
		return Result{}, j.errorf("there is nothing to import%s", forceAdvice)
	}
	l := j.merge()
	if into == nil {
		j.complete(l)
	} else {
		j.noteOverhang(l.Area)
	}
	if problems := problemsOf(l); len(problems) > 0 {
		for i := range problems {
			problems[i].File, problems[i].Line = path, 0
		}
		return Result{}, &tomlfile.Error{Problems: problems}
	}
	if into != nil && !j.Force {
		if err := j.checkLoss(into, l); err != nil {
			return Result{}, err
		}
	}
	summary := fmt.Sprintf("%s: %s with %s, %s and %s", path, j.format,
		tomlfile.Count(len(j.aps), "AP"), tomlfile.Count(len(j.obstacles), "obstacle"), tomlfile.Count(len(j.zones), "zone"))
	return Result{Layout: l, Summary: summary, Notes: j.notes}, nil
}

// problemsOf checks a layout by the same rules as a file.
func problemsOf(l *layout.Layout) []tomlfile.Problem {
	_, err := layout.Parse("", layout.Format(l))
	if invalid, ok := errors.AsType[*tomlfile.Error](err); ok {
		return invalid.Problems
	}
	return nil
}

var rosKey = regexp.MustCompile(`(?im)^[\s"'{]*(image|resolution|occupied_thresh)["']?\s*:`)

// read tells the format from the content, and calls its reader.
func (j *job) read() error {
	// A project can be far larger than a table, as it holds pictures of the floors.
	if project := openProject(j.path); project != nil {
		defer project.Close()
		return j.readEkahau(&project.Reader)
	}
	content, err := textfile.Read(j.path, layout.MaxBytes)
	if err != nil {
		return err
	}
	text, _ := textfile.Decode(content[:min(len(content), 4096)])
	switch extension := strings.ToLower(filepath.Ext(j.path)); {
	case bytes.HasPrefix(content, []byte(pngMagic)), isPGM(content):
		return j.errorf("a picture alone has no scale; import the map's .yaml file, which names this picture")
	case extension == ".esx":
		return j.errorf("this is no complete Ekahau project (a zip archive with floorPlans.json); save or copy it again")
	case extension == ".toml":
		return j.errorf("this looks like a layout; import reads tables, Ekahau projects, ROS maps and cell grids")
	case extension == ".yaml", extension == ".yml", len(rosKey.FindAllString(text, 2)) == 2:
		return j.readROS(content)
	}
	t, err := sheet.Parse(j.path, content, j.Sheet)
	if err != nil {
		return err
	}
	err = j.readTable(t)
	j.notes = slices.Concat(t.Notes, j.notes)
	return err
}

// begin records the format, and refuses flags that mean nothing for it.
func (j *job) begin(format string, flags ...string) error {
	j.format = format
	given := []struct {
		flag string
		set  bool
	}{
		{"sheet", j.Sheet != ""}, {"floor", j.Floor != ""}, {"coverage-areas", j.Areas}, {"cell-size", j.CellSize != 0},
		{"code", len(j.Codes) > 0}, {"min-size", j.MinSize != 0}, {"height", j.Height != 0}, {"loss", j.LossDB != nil},
	}
	for _, option := range given {
		if option.set && !slices.Contains(flags, option.flag) {
			return j.errorf("--%s has no meaning for %s", option.flag, format)
		}
	}
	return nil
}

func (j *job) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: "+format, append([]any{j.path}, args...)...)
}

func (j *job) notef(format string, args ...any) {
	j.notes = append(j.notes, fmt.Sprintf(format, args...))
}

// leftOut notes n things, if there are any.
func (j *job) leftOut(n int, noun, reason string) {
	if n > 0 {
		j.notef("left out %s %s", tomlfile.Count(n, noun), reason)
	}
}
