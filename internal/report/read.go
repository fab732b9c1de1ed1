package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/textfile"
	"tpcd/internal/layout"
)

// ReadSettings returns the settings of a plan file: see Source.Settings.
func ReadSettings(path string, l *layout.Layout) ([]layout.Setting, error) {
	source, err := OpenSource(path)
	if err != nil {
		return nil, err
	}
	return source.Settings(l)
}

// Settings returns the settings in the order of the layout's APs. The source
// must name each of those, and no other.
func (s *Source) Settings(l *layout.Layout) ([]layout.Setting, error) {
	settings, strangers, err := s.LooseSettings(l)
	if err == nil && len(strangers) > 0 {
		return nil, errors.New(strings.Join(strangers, "\n"))
	}
	return settings, err
}

// LooseSettings is Settings for a plan of an earlier floor. An AP that the plan
// lacks is taken as off; mismatches names those, and the ones that have gone.
func (s *Source) LooseSettings(l *layout.Layout) (settings []layout.Setting, mismatches []string, err error) {
	path, entries := s.Name, s.entries
	byName := make(map[string]layout.Setting, len(entries))
	var mistakes []error
	for i, entry := range entries {
		setting, err := entry.setting()
		if _, twice := byName[entry.Name]; twice {
			err = errors.New("it is listed twice")
		}
		if err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s: entry %d of aps (%q): %w", path, i+1, entry.Name, err))
		}
		byName[entry.Name] = setting
	}
	for _, ap := range l.APs {
		setting, listed := byName[ap.Name]
		if !listed {
			mismatches = append(mismatches, fmt.Sprintf("%s: there is no setting for the layout's AP %q", path, ap.Name))
		}
		settings = append(settings, setting)
		delete(byName, ap.Name)
	}
	for _, entry := range entries {
		if _, left := byName[entry.Name]; left {
			mismatches = append(mismatches, fmt.Sprintf("%s: the layout has no AP %q", path, entry.Name))
		}
	}
	return settings, mismatches, errors.Join(mistakes...)
}

// Channels returns l with the source's channels, or l itself if that has no others.
func (s *Source) Channels(l *layout.Layout) (*layout.Layout, error) {
	path, entries := s.Name, s.entries
	channels := make(map[string]int, len(entries))
	for _, entry := range entries {
		channels[entry.Name] = entry.Channel
	}
	planned := l.Clone()
	for j := range planned.APs {
		if ap := &planned.APs[j]; channels[ap.Name] != 0 {
			ap.Channel = channels[ap.Name]
			if err := ap.Occupies().Check(); err != nil {
				return nil, fmt.Errorf("%s: AP %q: %w", path, ap.Name, err)
			}
		}
	}
	if slices.Equal(planned.APs, l.APs) {
		return l, nil
	}
	return planned, nil
}

type entry struct {
	Name     string   `json:"name"`
	On       *bool    `json:"on"`
	PowerDBm *float64 `json:"power_dbm"`
	Channel  int      `json:"channel"`

	// A status has these in place of On and PowerDBm.
	State    string `json:"state"`
	Observed *entry `json:"observed"`
}

func (e entry) setting() (layout.Setting, error) {
	switch {
	case e.Name == "":
		return layout.Setting{}, errors.New(`"name" is missing`)
	case e.On == nil:
		return layout.Setting{}, errors.New(`"on" is missing; write true or false`)
	case !*e.On:
		return layout.Setting{}, nil
	case e.PowerDBm == nil:
		return layout.Setting{}, errors.New(`it is on, so it needs a "power_dbm"`)
	}
	if err := layout.CheckPower(*e.PowerDBm); err != nil {
		return layout.Setting{}, fmt.Errorf("power_dbm = %g: %w", *e.PowerDBm, err)
	}
	return layout.Setting{On: true, PowerDBm: *e.PowerDBm}, nil
}

func parseEntries(path string, data []byte) ([]entry, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var file struct {
		APs []entry `json:"aps"`
	}
	err = json.Unmarshal([]byte(text), &file)
	line := func(offset int64) int { return 1 + strings.Count(text[:offset], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s:%d: not JSON: %w; a plan is what tpcd plan --json prints", path, line(syntax.Offset), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return nil, fmt.Errorf("%s:%d: %s cannot be a JSON %s", path, line(wrong.Offset), wrong.Field, wrong.Value)
	}
	if err != nil || file.APs == nil {
		return nil, fmt.Errorf(`%s: there is no "aps" list; a plan is what tpcd plan --json prints`, path)
	}
	return file.APs, nil
}

// Disallowed names the settings that the layout does not offer.
func Disallowed(l *layout.Layout, settings []layout.Setting) []string {
	var warnings []string
	for j, ap := range l.APs {
		if nearest, exact := ap.Level(settings[j]); !exact {
			warnings = append(warnings, fmt.Sprintf("AP %q is scored as given, %s, though the nearest that the layout allows is %s",
				ap.Name, settings[j], ap.Setting(nearest)))
		}
	}
	return warnings
}
