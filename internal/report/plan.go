package report

import (
	"context"
	"iter"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Plan is what plan and evaluate print.
type Plan struct {
	Name string `json:"name"`
	Figures
	LowerBound *Power `json:"lower_bound_dbm,omitempty"` // no feasible plan interferes less
	// Changes and Rollout are there if the plan started from other settings.
	Changes []Change `json:"changes,omitzero"`
	*Rollout
	// These are there if the plan chose channels. The interference before needs
	// a channel for every AP that is on.
	ChannelChanges  []ChannelChange `json:"channel_changes,omitzero"`
	CoChannelBefore *Power          `json:"previous_co_channel_interference_dbm,omitempty"`

	APs []AP `json:"aps"`
	Gaps
	// ByBand has each band as a plan of its own. In JSON it stands in for Figures.Bands.
	ByBand map[layout.Band]*Plan `json:"bands,omitempty"`

	crowding []string
}

// AP is what a plan does with one radio. It has a channel only if the plan chose it.
type AP struct {
	layout.NamedSetting
	Band    layout.Band `json:"band,omitempty"`
	Channel int         `json:"channel,omitempty"`
	DFS     *bool       `json:"dfs,omitempty"`
}

// ChannelChange is an AP that gets another channel. From is null if it had none.
type ChannelChange struct {
	Name string `json:"name"`
	From *int   `json:"from"`
	To   int    `json:"to"`
}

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
	p := &Plan{Name: l.Name, Figures: NewFigures(l, score), APs: make([]AP, len(l.APs)), Gaps: NewGaps(t, settings), crowding: Crowding(t, settings)}
	for j, ap := range l.APs {
		p.APs[j] = AP{NamedSetting: settings[j].Named(ap.Name), Band: ap.Band}
	}
	if p.Bands == nil {
		return p, nil
	}
	p.ByBand = map[layout.Band]*Plan{}
	for name, figures := range p.Bands {
		aps := slices.DeleteFunc(slices.Clone(p.APs), func(ap AP) bool { return ap.Band != name })
		p.ByBand[name] = &Plan{Name: l.Name, Figures: figures, APs: aps, Gaps: p.byBand[name]}
	}
	return p, nil
}

// EachBand yields the plan of each band in rising order, or only p, under the
// name "", if the layout has no bands.
func (p *Plan) EachBand() iter.Seq2[layout.Band, *Plan] { return eachBand(p.ByBand, p) }

// NewWithChannels is New for a plan that also changes channels. The layouts of
// the two tables differ in nothing else.
func NewWithChannels(ctx context.Context, before, after *radio.Tables, settings []layout.Setting) (*Plan, error) {
	was, err := before.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	p, err := New(ctx, after, settings)
	if err == nil {
		p.addChannels(before.Layout(), after.Layout(), NewFigures(before.Layout(), was))
	}
	return p, err
}

func (p *Plan) addChannels(before, after *layout.Layout, was Figures) {
	index := make(map[string]int, len(after.APs))
	for j, ap := range after.APs {
		index[ap.Name] = j
	}
	p.ChannelChanges, p.CoChannelBefore = []ChannelChange{}, was.CoChannel
	for i, planned := range p.APs {
		from, to := before.APs[index[planned.Name]].Channel, after.APs[index[planned.Name]].Occupies()
		if to.Number != 0 {
			p.APs[i].Channel, p.APs[i].DFS = to.Number, new(to.DFS())
		}
		switch from {
		case to.Number:
		case 0:
			p.ChannelChanges = append(p.ChannelChanges, ChannelChange{Name: planned.Name, To: to.Number})
		default:
			p.ChannelChanges = append(p.ChannelChanges, ChannelChange{planned.Name, &from, to.Number})
		}
	}
	for name, band := range p.ByBand {
		band.addChannels(before, after, was.Bands[name])
	}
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
