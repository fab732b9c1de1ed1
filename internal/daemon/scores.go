package daemon

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// score fills in the scores, taking from the snapshot before those that still hold.
func (s *Snapshot) score(ctx context.Context, before *Snapshot) (err error) {
	scorer := s.newScorer()
	if maps.Equal(scorer.channels, before.newScorer().channels) {
		scorer.known = before.scores()
	}
	fill := func(score **Score, floor *rollout.Floor, settings []layout.Setting) {
		if err == nil {
			*score, err = scorer.score(ctx, floor, settings)
		}
	}
	fill(&s.Planned, s.Floor, s.view.Planned)
	fill(&s.Observed, s.Floor, s.view.Observed)
	if c := s.view.InControl; c != nil {
		fill(&s.InControl.Planned, c.Floor, c.Planned)
		fill(&s.InControl.Observed, c.Floor, c.Observed)
	}
	if err != nil {
		return err
	}
	s.Warnings = append(s.Warnings, cmp.Or(s.Planned, s.Observed).thinWarnings()...)
	s.Warnings = append(s.Warnings, s.Planned.crowdingWarnings()...)
	if s.Previous == nil {
		return nil
	}
	return s.Previous.score(ctx, scorer)
}

// scores lists the snapshot's, of which any may be nil.
func (s *Snapshot) scores() []*Score {
	scores := []*Score{s.Observed, s.Planned}
	if c := s.InControl; c != nil {
		scores = append(scores, c.Observed, c.Planned)
	}
	if s.Previous != nil {
		scores = append(scores, s.Previous.Coverage)
	}
	return scores
}

func (w *WayBack) score(ctx context.Context, scorer *scorer) (err error) {
	if w.Coverage, err = scorer.score(ctx, w.Floor, w.Settings); w.Coverage == nil || w.Coverage.Feasible {
		return err
	}
	w.Warning = fmt.Sprintf("with the current layout this covers only %s", w.Coverage.Covered())
	if missed := w.Coverage.CriticalPointsMissed; missed > 0 {
		w.Warning += fmt.Sprintf(", and misses %s of critical zones", report.Points(missed))
	}
	if len(w.Coverage.Holes) > 0 {
		w.Warning += "; there is a hole of " + w.Coverage.Holes[0].Patch.String()
	}
	return nil
}

// thinWarnings says where points can hear fewer APs than asked. The score may be nil.
func (s *Score) thinWarnings() (warnings []string) {
	if s == nil || s.ThinPoints == 0 {
		return nil
	}
	for _, zone := range s.Zones {
		if zone.Critical && zone.ThinPoints > 0 {
			warnings = append(warnings, fmt.Sprintf("critical zone %q has %s that can hear fewer APs than its redundancy requires", zone.Name, report.Points(zone.ThinPoints)))
		}
	}
	return append(warnings, fmt.Sprintf("redundancy is lower than required at %s, even at full power, such as %s; tpcd place suggests where to add APs",
		report.Points(s.ThinPoints), s.ThinAreas[0]))
}

// crowdingWarnings says where too much is left to one AP. The score may be nil.
func (s *Score) crowdingWarnings() []string {
	if s == nil {
		return nil
	}
	return s.crowding
}

// scorer scores settings with the channels that the APs report.
type scorer struct {
	channels map[string]int
	known    []*Score // with these channels
}

func (s *Snapshot) newScorer() *scorer {
	channels := map[string]int{}
	for _, ap := range slices.Concat(s.APs, s.Status.InForce().APs) {
		if ap.Channel != 0 {
			channels[ap.Name] = ap.Channel
		}
	}
	return &scorer{channels: channels}
}

func (sc *scorer) score(ctx context.Context, floor *rollout.Floor, settings []layout.Setting) (_ *Score, err error) {
	if settings == nil {
		return nil, nil
	}
	var tuned *rollout.Floor
	for _, score := range sc.known {
		if score != nil && score.floor == floor {
			if slices.Equal(score.Settings, settings) {
				return score, nil
			}
			tuned = score.Floor
		}
	}
	if tuned == nil {
		if tuned, err = floor.OnChannels(ctx, sc.channels); err != nil {
			return nil, err
		}
	}
	figures, err := tuned.Tables.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	score := &Score{
		Figures: report.NewFigures(tuned.Layout, figures), Gaps: report.NewGaps(tuned.Tables, settings), Settings: settings,
		Floor: tuned, floor: floor, crowding: report.Crowding(tuned.Tables, settings),
	}
	sc.known = append(sc.known, score)
	return score, nil
}
