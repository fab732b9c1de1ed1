package history

import (
	"encoding/json"
	"maps"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// Setting is a layout.Setting that takes a plan's form in JSON.
type Setting layout.Setting

func (s Setting) String() string { return layout.Setting(s).String() }

// Below reports whether s sends less than other.
func (s Setting) Below(other Setting) bool { return layout.Setting(s).Below(layout.Setting(other)) }

// MarshalJSON writes no power for a radio that is off.
func (s Setting) MarshalJSON() ([]byte, error) {
	return json.Marshal(report.NewSetting(layout.Setting(s)))
}

// UnmarshalJSON is the reverse of MarshalJSON.
func (s *Setting) UnmarshalJSON(data []byte) error {
	var written report.Setting
	err := json.Unmarshal(data, &written)
	*s = settingOf(written)
	return err
}

func settingOf(written report.Setting) Setting {
	if !written.On || written.PowerDBm == nil {
		return Setting{}
	}
	return Setting{On: true, PowerDBm: *written.PowerDBm}
}

// Settings are by the name of the AP, so they outlive edits of the layout. Once
// shared, they are not changed.
type Settings map[string]Setting

// Names returns the APs' names, sorted.
func (s Settings) Names() []string { return slices.Sorted(maps.Keys(s)) }

// InOrder lists the settings as the layout lists its APs. An AP without one is off.
func (s Settings) InOrder(l *layout.Layout) []layout.Setting {
	settings := make([]layout.Setting, len(l.APs))
	for j, ap := range l.APs {
		settings[j] = layout.Setting(s[ap.Name])
	}
	return settings
}

// MarshalJSON writes the list that "tpcd evaluate --plan" reads.
func (s Settings) MarshalJSON() ([]byte, error) {
	aps := make([]report.AP, 0, len(s))
	for _, name := range s.Names() {
		aps = append(aps, report.AP{Name: name, Setting: report.NewSetting(layout.Setting(s[name]))})
	}
	return json.Marshal(aps)
}

// UnmarshalJSON is the reverse of MarshalJSON.
func (s *Settings) UnmarshalJSON(data []byte) error {
	var aps []report.AP
	err := json.Unmarshal(data, &aps)
	*s = make(Settings, len(aps))
	for _, ap := range aps {
		(*s)[ap.Name] = settingOf(ap.Setting)
	}
	return err
}
