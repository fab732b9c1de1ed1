package daemon

import (
	"context"
	"maps"
	"slices"
	"time"

	"tpcd/internal/buildinfo"
	"tpcd/internal/config"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/report"
)

func newSnapshot(now time.Time, cfg *config.Config, v *rollout.View, file LayoutStatus) *Snapshot {
	file.Path, file.Warnings, file.Problems = cfg.Layout, neverNil(file.Warnings), neverNil(file.Problems)
	return &Snapshot{
		Status: Status{
			Time: now, Version: buildinfo.Version(), Mode: cfg.Mode, Ready: v.Floor != nil,
			Paused: v.Pause != nil, Pause: v.Pause, Searching: v.Searching, Blackout: v.Blackout,
			StorageError: errorText(v.StorageErr), SearchError: errorText(v.SearchErr), Layout: file,
			Waiting: v.Waiting, Progress: v.Progress, Latest: v.Latest, Previous: v.Previous, APs: v.APs, Warnings: v.Warnings,
		},
		Config: cfg, Floor: v.Floor, Work: Work{Plans: v.Begun, Restarts: v.Restarts, DarkM2Seconds: v.DarkM2Seconds},
		view: v, replaced: make(chan struct{}),
	}
}

func neverNil(problems []tomlfile.Problem) []tomlfile.Problem {
	if problems == nil {
		return []tomlfile.Problem{}
	}
	return problems
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// score fills in the scores, taking from the snapshot before those that still hold.
func (s *Snapshot) score(ctx context.Context, before *Snapshot) (err error) {
	var known []*Score
	if before.Floor == s.Floor {
		known = []*Score{before.Observed, before.Planned}
	}
	if s.Planned, err = scoreOf(ctx, s.Floor, s.view.Planned, known); err != nil {
		return err
	}
	s.Observed, err = scoreOf(ctx, s.Floor, s.view.Observed, append(known, s.Planned))
	return err
}

func scoreOf(ctx context.Context, floor *rollout.Floor, settings []layout.Setting, known []*Score) (*Score, error) {
	if settings == nil {
		return nil, nil
	}
	for _, score := range known {
		if score != nil && slices.Equal(score.Settings, settings) {
			return score, nil
		}
	}
	score, err := floor.Tables.Score(ctx, settings)
	if err != nil {
		return nil, err
	}
	return &Score{Figures: report.NewFigures(floor.Layout, score), Gaps: report.NewGaps(floor.Tables, settings), Settings: settings}, nil
}

func newHistogram() Histogram {
	return Histogram{Buckets: map[float64]uint64{0.01: 0, 0.03: 0, 0.1: 0, 0.3: 0, 1: 0, 3: 0, 10: 0, 30: 0, 100: 0, 300: 0}}
}

// with returns a histogram that counts one more duration.
func (h Histogram) with(d time.Duration) Histogram {
	h = Histogram{h.Count + 1, h.SumSeconds + d.Seconds(), maps.Clone(h.Buckets)}
	for bound := range h.Buckets {
		if d.Seconds() <= bound {
			h.Buckets[bound]++
		}
	}
	return h
}

// draft returns a snapshot that lacks only the scores, which take time.
func (l *loop) draft(now time.Time) *Snapshot {
	s := newSnapshot(now, l.cfg, l.controller.View(now), l.file)
	s.Warnings = append(s.Warnings, l.configWarnings...)
	s.Warnings = append(s.Warnings, l.devices.Warnings()...)
	if l.store.OnReserve() {
		s.Warnings = append(s.Warnings, "the disk of "+l.cfg.StateDir+" is full, so tpcd saves into its reserve; free some space before that is used up")
	}
	s.ConfigError = errorText(l.configErr)
	s.Work.Operations, s.Work.Searches = maps.Clone(l.work.Operations), l.work.Searches
	return s
}

// publishPause gathers the many events of a poll into few snapshots.
const publishPause = 20 * time.Millisecond

func (l *loop) startPublishing(now time.Time) {
	draft, replies := l.draft(now), l.unpublished
	l.unpublished, l.publishing, l.changed = nil, true, false
	l.spawn(func() func(time.Time) {
		if draft.score(l.ctx, l.Snapshot()) == nil {
			l.publish(draft)
		}
		for _, r := range replies {
			r.to <- r.err
		}
		// Scoring a large floor during a rollout gets half a core at most.
		select {
		case <-time.After(min(max(time.Since(now), publishPause), time.Second)):
		case <-l.ctx.Done():
		}
		return func(time.Time) { l.publishing = false }
	})
}

func (d *Daemon) publish(s *Snapshot) {
	old := d.Snapshot()
	if old != nil {
		s.Sequence = old.Sequence + 1
		defer close(old.replaced)
	}
	s.Summary = s.summary()
	d.snapshot.Store(s)
}
