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
	Changes []Change              `json:"changes,omitzero"`
	APs     []layout.NamedSetting `json:"aps"`
	Gaps
}

// Bound is a proof that no feasible plan interferes less.
type Bound struct{ MW float64 }

// MarshalJSON writes dBm, or null for a bound of zero.
func (b Bound) MarshalJSON() ([]byte, error) { return json.Marshal(DBm(b.MW)) }

// Change is an AP whose setting differs from the one in force.
type Change struct {
	Name string         `json:"name"`
	From layout.Setting `json:"from"`
	To   layout.Setting `json:"to"`
}

// New scores settings, which are in the order of the layout's APs.
func New(ctx context.Context, t *radio.Tables, settings []layout.Setting) (*Plan, error) {
	score, err := t.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	l := t.Layout()
	p := &Plan{Name: l.Name, Figures: NewFigures(l, score), APs: make([]layout.NamedSetting, len(l.APs)), Gaps: NewGaps(t, settings)}
	for j, ap := range l.APs {
		p.APs[j] = settings[j].Named(ap.Name)
	}
	return p, nil
}

// Changes lists the APs of l whose settings differ. It is never nil.
func Changes(l *layout.Layout, from, to []layout.Setting) []Change {
	changes := []Change{}
	for j, ap := range l.APs {
		if from[j] != to[j] {
			changes = append(changes, Change{Name: ap.Name, From: from[j], To: to[j]})
		}
	}
	return changes
}
