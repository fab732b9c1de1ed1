package daemon

import (
	"maps"
	"time"

	"tpcd/internal/buildinfo"
	"tpcd/internal/config"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
)

func newSnapshot(now time.Time, cfg *config.Config, v *rollout.View, file LayoutStatus) *Snapshot {
	file.Path, file.Warnings, file.Problems = cfg.Layout, neverNil(file.Warnings), neverNil(file.Problems)
	s := &Snapshot{
		Status: Status{
			Time: now, Version: buildinfo.Version(), Mode: cfg.Mode, Ready: v.Floor != nil,
			Paused: v.Pause != nil, Pause: v.Pause, Searching: v.Searching, Blackout: v.Blackout, Contested: v.Contested,
			StorageError: errorText(v.StorageErr), SearchError: errorText(v.SearchErr), Layout: file,
			Waiting: v.Waiting, Progress: v.Progress, Latest: v.Latest, APs: v.APs, Warnings: v.Warnings,
		},
		Config: cfg, Floor: v.Floor, Work: Work{Plans: v.Begun, Restarts: v.Restarts, DarkM2Seconds: v.DarkM2Seconds},
		view: v, replaced: make(chan struct{}),
	}
	if v.Previous != nil {
		s.Previous = &WayBack{Previous: *v.Previous}
	}
	if c := v.InControl; c != nil {
		s.InControl = &InControl{Checksum: c.Floor.Checksum, APs: c.APs, Floor: c.Floor}
	}
	return s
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
	s.fileRead = l.fileRead
	if s.OnReserve = l.store.OnReserve(); s.OnReserve {
		s.Warnings = append(s.Warnings, "the disk of "+l.cfg.StateDir+" is full, so tpcd is using the disk space that it reserved; free some space before that is used up")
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
	s.Summary = s.Status.InForce().summary()
	d.snapshot.Store(s)
}
