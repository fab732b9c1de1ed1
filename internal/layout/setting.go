package layout

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

// Setting is what a radio does. The zero value is off, and a radio that is off
// has no power, so settings compare with ==.
type Setting struct {
	On       bool
	PowerDBm float64
}

// Below reports whether s sends less than other.
func (s Setting) Below(other Setting) bool {
	return other.On && (!s.On || s.PowerDBm < other.PowerDBm)
}

// Max returns the setting that sends more.
func (s Setting) Max(other Setting) Setting {
	if s.Below(other) {
		return other
	}
	return s
}

// Min returns the setting that sends less.
func (s Setting) Min(other Setting) Setting {
	if other.Below(s) {
		return other
	}
	return s
}

func (s Setting) String() string {
	if !s.On {
		return "off"
	}
	return fmt.Sprintf("%g dBm", s.PowerDBm)
}

// MarshalJSON writes a power of null for a radio that is off.
func (s Setting) MarshalJSON() ([]byte, error) { return json.Marshal(s.Named("").settingJSON) }

// UnmarshalJSON is the reverse of MarshalJSON.
func (s *Setting) UnmarshalJSON(data []byte) error {
	var written settingJSON
	err := json.Unmarshal(data, &written)
	*s = written.Setting()
	return err
}

type settingJSON struct {
	On       bool     `json:"on"`
	PowerDBm *float64 `json:"power_dbm"`
}

// Setting returns what the radio does.
func (s settingJSON) Setting() Setting {
	if !s.On || s.PowerDBm == nil {
		return Setting{}
	}
	return Setting{On: true, PowerDBm: *s.PowerDBm}
}

// NamedSetting is an item in a plan's list of APs.
type NamedSetting struct {
	Name string `json:"name"`
	settingJSON
}

// Named returns s as the setting of an AP.
func (s Setting) Named(name string) NamedSetting {
	named := NamedSetting{Name: name}
	if s.On {
		named.On, named.PowerDBm = true, &s.PowerDBm
	}
	return named
}

// Settings are by the name of the AP, so they outlive edits of the layout. Once
// shared, they are not changed.
type Settings map[string]Setting

// Names returns the APs' names, sorted.
func (s Settings) Names() []string { return slices.Sorted(maps.Keys(s)) }

// InOrder lists the settings as the layout lists its APs. An AP without one is off.
func (s Settings) InOrder(l *Layout) []Setting {
	settings := make([]Setting, len(l.APs))
	for j, ap := range l.APs {
		settings[j] = s[ap.Name]
	}
	return settings
}

// MarshalJSON writes the list that "tpcd evaluate --plan" reads.
func (s Settings) MarshalJSON() ([]byte, error) {
	aps := make([]NamedSetting, 0, len(s))
	for _, name := range s.Names() {
		aps = append(aps, s[name].Named(name))
	}
	return json.Marshal(aps)
}

// UnmarshalJSON is the reverse of MarshalJSON.
func (s *Settings) UnmarshalJSON(data []byte) error {
	var aps []NamedSetting
	err := json.Unmarshal(data, &aps)
	*s = make(Settings, len(aps))
	for _, ap := range aps {
		(*s)[ap.Name] = ap.Setting()
	}
	return err
}

// CountChanges returns how many APs have another setting in to than in from.
func CountChanges(from, to []Setting) (changes int) {
	for j := range from {
		if from[j] != to[j] {
			changes++
		}
	}
	return changes
}
