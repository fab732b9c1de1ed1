package daemon

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

// score fills in the scores, taking from the snapshot before those that still hold.
func (s *Snapshot) score(ctx context.Context, before *Snapshot) (err error) {
	known := []*Score{before.Observed, before.Planned}
	if c := before.InControl; c != nil {
		known = append(known, c.Observed, c.Planned)
	}
	if before.Previous != nil {
		known = append(known, before.Previous.Coverage)
	}
	fill := func(score **Score, floor *rollout.Floor, settings []layout.Setting) {
		if err == nil {
			*score, err = scoreOf(ctx, floor, settings, known)
			known = append(known, *score)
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
	if s.Previous == nil {
		return nil
	}
	return s.Previous.score(ctx, known)
}

func (w *WayBack) score(ctx context.Context, known []*Score) (err error) {
	if w.Coverage, err = scoreOf(ctx, w.Floor, w.Settings, known); w.Coverage == nil || w.Coverage.Feasible {
		return err
	}
	w.Warning = fmt.Sprintf("on today's floor this covers only %s", report.Percent(w.Coverage.CoverageRatio))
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
			warnings = append(warnings, fmt.Sprintf("critical zone %q has %s that can hear fewer APs than its redundancy asks", zone.Name, report.Points(zone.ThinPoints)))
		}
	}
	return append(warnings, fmt.Sprintf("redundancy is thinner than asked at %s, even at full power, such as %s; tpcd place suggests where to add APs",
		report.Points(s.ThinPoints), s.ThinAreas[0]))
}

func scoreOf(ctx context.Context, floor *rollout.Floor, settings []layout.Setting, known []*Score) (*Score, error) {
	if settings == nil {
		return nil, nil
	}
	for _, score := range known {
		if score != nil && score.floor == floor && slices.Equal(score.Settings, settings) {
			return score, nil
		}
	}
	score, err := floor.Tables.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	return &Score{Figures: report.NewFigures(floor.Layout, score), Gaps: report.NewGaps(floor.Tables, settings), Settings: settings, floor: floor}, nil
}
