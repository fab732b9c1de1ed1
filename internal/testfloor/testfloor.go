// Package testfloor supplies floors to tests and benchmarks: the reference
// layouts in testdata, and seeded random ones.
package testfloor

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Path returns the path of a file under the project's testdata.
func Path(elem ...string) string {
	_, source, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(source), "..", "..", "testdata", filepath.Join(elem...))
}

// Load reads a reference layout, such as "hall-rack".
func Load(tb testing.TB, name string) *layout.Layout {
	tb.Helper()
	l, err := layout.Load(Path("layouts", name+".toml"))
	if err != nil {
		tb.Fatal(err)
	}
	return l
}

// Tables builds the tables of a layout.
func Tables(tb testing.TB, l *layout.Layout) *radio.Tables {
	tb.Helper()
	tables, err := radio.Build(tb.Context(), l)
	if err != nil {
		tb.Fatal(err)
	}
	return tables
}

// Reference is a plan with figures that an independent implementation computed.
type Reference struct {
	Points                   int                       `json:"points"`
	Reachable                int                       `json:"reachable_points"`
	Required                 int                       `json:"required_points"`
	Covered                  int                       `json:"covered_points"`
	Feasible                 bool                      `json:"feasible"`
	InterferenceDBm          float64                   `json:"interference_dbm"`
	FullPowerInterferenceDBm float64                   `json:"full_power_interference_dbm"`
	CoChannelInterferenceDBm float64                   `json:"co_channel_interference_dbm"`
	Bands                    map[layout.Band]Reference `json:"bands"`
	APs                      []struct {
		On       bool    `json:"on"`
		PowerDBm float64 `json:"power_dbm"`
	} `json:"aps"`
}

// LoadReference reads a reference plan, such as "hall-rack.best".
func LoadReference(tb testing.TB, name string) Reference {
	tb.Helper()
	data, err := os.ReadFile(Path("expected", name+".json"))
	if err != nil {
		tb.Fatal(err)
	}
	var reference Reference
	if err := json.Unmarshal(data, &reference); err != nil {
		tb.Fatal(err)
	}
	return reference
}

// Settings returns the plan's settings in the order of its layout.
func (r Reference) Settings() []layout.Setting {
	settings := make([]layout.Setting, len(r.APs))
	for j, ap := range r.APs {
		settings[j] = layout.Setting(ap)
	}
	return settings
}
