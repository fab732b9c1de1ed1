package report

import (
	"context"
	"encoding/json"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Plan is what plan and evaluate print.
type Plan struct {
	Name string `json:"name"`
	Figures
	LowerBound *Bound `json:"lower_bound_dbm,omitempty"`
	// Changes are there if the plan started from other settings.
	Changes []Change `json:"changes,omitzero"`
	APs     []AP     `json:"aps"`
	Gaps
}

// Bound is a proof that no feasible plan interferes less.
type Bound struct{ MW float64 }

// MarshalJSON writes dBm, or null for a bound of zero.
func (b Bound) MarshalJSON() ([]byte, error) { return json.Marshal(DBm(b.MW)) }

// AP is the setting of one AP.
type AP struct {
	Name string `json:"name"`
	Setting
}

// Setting is a layout.Setting in JSON: a radio that is off has no power.
type Setting struct {
	On       bool     `json:"on"`
	PowerDBm *float64 `json:"power_dbm"`
}

// NewSetting converts s.
func NewSetting(s layout.Setting) Setting {
	if !s.On {
		return Setting{}
	}
	return Setting{On: true, PowerDBm: &s.PowerDBm}
}

func (s Setting) String() string {
	if s.PowerDBm == nil {
		return layout.Setting{}.String()
	}
	return layout.Setting{On: s.On, PowerDBm: *s.PowerDBm}.String()
}

// Change is an AP whose setting differs from the one in force.
type Change struct {
	Name string  `json:"name"`
	From Setting `json:"from"`
	To   Setting `json:"to"`
}

// New scores settings, which are in the order of the layout's APs.
func New(ctx context.Context, t *radio.Tables, settings []layout.Setting) (*Plan, error) {
	score, err := t.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	l := t.Layout()
	p := &Plan{Name: l.Name, Figures: NewFigures(l, score), APs: make([]AP, len(l.APs)), Gaps: NewGaps(t, settings)}
	for j, ap := range l.APs {
		p.APs[j] = AP{Name: ap.Name, Setting: NewSetting(settings[j])}
	}
	return p, nil
}

// Changes lists the APs of l whose settings differ. It is never nil.
func Changes(l *layout.Layout, from, to []layout.Setting) []Change {
	changes := []Change{}
	for j, ap := range l.APs {
		if from[j] != to[j] {
			changes = append(changes, Change{Name: ap.Name, From: NewSetting(from[j]), To: NewSetting(to[j])})
		}
	}
	return changes
}
