package check

import (
	"cmp"
	"errors"
	"fmt"

	"tpcd/internal/config"
	"tpcd/internal/file/picture"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Report is what a check has found.
type Report struct {
	Valid    bool               `json:"valid"`
	Layout   *LayoutSummary     `json:"layout"` // nil unless one was read
	Config   *ConfigSummary     `json:"config"`
	Mistakes []tomlfile.Problem `json:"mistakes"`
	Warnings []tomlfile.Problem `json:"warnings"`

	omitted int
}

// LayoutSummary lets a person see that the file says what they think it does.
type LayoutSummary struct {
	File      string  `json:"file"`
	Width     float64 `json:"width"`
	Depth     float64 `json:"depth"`
	APs       int     `json:"aps"`
	Obstacles int     `json:"obstacles"`
	Zones     int     `json:"zones"`
}

func (s LayoutSummary) String() string {
	return fmt.Sprintf("%s: %g by %g m, %s, %s, %s",
		s.File, s.Width, s.Depth, tomlfile.Count(s.APs, "AP"), tomlfile.Count(s.Obstacles, "obstacle"), tomlfile.Count(s.Zones, "zone"))
}

// ConfigSummary is the same for a configuration.
type ConfigSummary struct {
	File    string      `json:"file"`
	Mode    config.Mode `json:"mode"`
	Devices int         `json:"devices"`
}

func (s ConfigSummary) String() string {
	return fmt.Sprintf("%s: %s, mode %s", s.File, tomlfile.Count(s.Devices, "device"), s.Mode)
}

// Files checks a layout, a configuration or both; either path may be empty.
// Without a layout's path it takes the one in the configuration.
func Files(layoutPath, configPath string) *Report {
	r := &Report{Mistakes: []tomlfile.Problem{}, Warnings: []tomlfile.Problem{}}
	var cfg *config.Config
	if configPath != "" {
		var err error
		if cfg, err = config.Load(configPath); err != nil {
			r.fail(err)
		} else {
			r.Config = &ConfigSummary{configPath, cfg.Mode, len(cfg.Devices)}
			r.checkLogins(cfg)
			r.checkHostKeys(cfg)
			r.checkSecrecy(cfg)
			r.checkWeb(cfg)
			layoutPath = cmp.Or(layoutPath, cfg.Layout)
		}
	}
	if layoutPath != "" {
		r.checkLayout(layoutPath, cfg)
	}
	r.Valid = len(r.Mistakes) == 0
	return r
}

func (r *Report) checkLayout(path string, cfg *config.Config) {
	l, err := layout.Load(path)
	if err != nil {
		r.fail(err)
		return
	}
	r.Layout = &LayoutSummary{path, l.Area.Width, l.Area.Depth, len(l.APs), len(l.Obstacles), len(l.Zones)}
	r.Warnings = append(r.Warnings, l.Warnings()...)
	if b := l.Background; b.File != "" {
		if _, err := picture.Load(b.Folder, b.File); err != nil {
			r.Warnings = append(r.Warnings, tomlfile.Problem{File: path, Message: err.Error() + "; maps are drawn without it"})
		}
	}
	if cfg != nil {
		r.checkDevices(l, cfg)
		r.checkRedundancy(l, cfg)
	}
}

// Verdict sums the report up, such as "2 errors, 1 warning".
func (r *Report) Verdict() string {
	verdict := "valid"
	if !r.Valid {
		verdict = tomlfile.Count(len(r.Mistakes)+r.omitted, "error")
	}
	if r.omitted > 0 {
		verdict += fmt.Sprintf(" (%d not listed)", r.omitted)
	}
	if len(r.Warnings) > 0 {
		verdict += ", " + tomlfile.Count(len(r.Warnings), "warning")
	}
	return verdict
}

func (r *Report) fail(err error) {
	if listed, ok := errors.AsType[*tomlfile.Error](err); ok {
		r.Mistakes = append(r.Mistakes, listed.Mistakes...)
		r.omitted += listed.Omitted
		return
	}
	r.Mistakes = append(r.Mistakes, tomlfile.Problem{Message: err.Error()})
}

// warnf records a warning about the configuration.
func (r *Report) warnf(item, format string, args ...any) {
	r.Warnings = append(r.Warnings, tomlfile.Problem{File: r.Config.File, Item: item, Message: fmt.Sprintf(format, args...)})
}
