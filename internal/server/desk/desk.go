package desk

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"tpcd/internal/buildinfo"
	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
	"tpcd/internal/optimizer"
	"tpcd/internal/report"
)

// keptVersions bounds the history, which lives only in memory.
const keptVersions = 100

// Desk is a layout file that is being edited. Its status has no mode and no readings.
type Desk struct {
	path     string
	snapshot atomic.Pointer[daemon.Snapshot]
	// planned spares the search for a layout that was just previewed, or whose picture alone has changed.
	planned atomic.Pointer[planned]

	mu       sync.Mutex
	versions []version // the oldest first
}

type planned struct {
	layout []byte
	score  *daemon.Score
}

type version struct {
	history.Entry
	data []byte
}

// Open reads a layout file, which must have no mistakes.
func Open(ctx context.Context, path string) (*Desk, error) {
	d := &Desk{path: path}
	d.snapshot.Store(&daemon.Snapshot{Config: &config.Config{}, Status: daemon.Status{Version: buildinfo.Version(), Warnings: []string{}}})
	return d, d.load(ctx, layout.ReadVersion(path))
}

// Run follows the file and plans it, until ctx ends. It returns nil.
func (d *Desk) Run(ctx context.Context) error {
	layout.Watch(ctx, d.path, layout.WatchOptions{Settle: 200 * time.Millisecond}, func(v layout.Version) {
		before := d.Snapshot()
		if err := d.load(ctx, v); err != nil {
			d.publish(func(s *daemon.Snapshot) { s.Layout.Reject(err) })
		} else {
			d.plan(ctx, before)
		}
	})
	return nil
}

// Snapshot returns the newest state.
func (d *Desk) Snapshot() *daemon.Snapshot { return d.snapshot.Load() }

func (d *Desk) publish(change func(*daemon.Snapshot)) {
	next := *d.Snapshot()
	next.Sequence, next.Time = next.Sequence+1, time.Now()
	change(&next)
	d.snapshot.Store(&next)
}

func (d *Desk) load(ctx context.Context, v layout.Version) error {
	if v.Err != nil {
		return v.Err
	}
	l, err := layout.Parse(d.path, v.Data)
	if err != nil {
		return err
	}
	floor, err := d.floorOf(ctx, l, v.Data)
	if err != nil {
		return fmt.Errorf("%s: %w", d.path, err)
	}
	d.publish(func(s *daemon.Snapshot) {
		s.Ready, s.Summary, s.Floor, s.APs = true, "editing, with no daemon", floor, apsOf(l, nil)
		s.Planned, s.Searching, s.SearchError = nil, len(l.APs) > 0, ""
		s.Layout = daemon.LayoutStatus{
			Path: d.path, Name: l.Name, Checksum: v.Checksum, Loaded: s.Time, Warnings: warningsOf(l), Problems: []tomlfile.Problem{},
		}
	})
	return nil
}

// floorOf takes a layout without APs too, unlike the daemon.
func (d *Desk) floorOf(ctx context.Context, l *layout.Layout, data []byte) (*rollout.Floor, error) {
	var previous rollout.Floor
	if floor := d.Snapshot().Floor; floor != nil {
		previous = *floor
	}
	tables, err := previous.Tables.Update(ctx, l)
	return &rollout.Floor{Data: data, Checksum: layout.Checksum(data), Layout: l, Tables: tables}, err
}

func (d *Desk) plan(ctx context.Context, before *daemon.Snapshot) {
	floor := d.Snapshot().Floor
	score, err := d.search(ctx, floor)
	latest, warnings := d.record(before, floor, score), crowding(floor, score)
	d.publish(func(s *daemon.Snapshot) {
		s.Planned, s.Searching, s.APs, s.Latest = score, false, apsOf(floor.Layout, score), latest
		s.Warnings = warnings
		if err != nil {
			s.SearchError = err.Error()
		}
	})
}

// search gives no score for a floor without APs.
func (d *Desk) search(ctx context.Context, floor *rollout.Floor) (*daemon.Score, error) {
	if len(floor.Layout.APs) == 0 {
		return nil, nil
	}
	meaning := layout.Format(floor.Layout.WithoutBackground())
	if known := d.planned.Load(); known != nil && bytes.Equal(known.layout, meaning) {
		return known.score, nil
	}
	result, err := optimizer.Search(ctx, floor.Tables, optimizer.Options{Seed: config.DefaultSeed})
	if err != nil {
		return nil, err
	}
	plan, err := report.New(ctx, floor.Tables, result.Settings)
	if err != nil {
		return nil, err
	}
	score := &daemon.Score{Figures: plan.Figures, Gaps: plan.Gaps, Settings: result.Settings}
	d.planned.Store(&planned{meaning, score})
	return score, nil
}

// Preview plans a layout, and compares that with the plan for the saved one.
func (d *Desk) Preview(ctx context.Context, l *layout.Layout) (*daemon.Preview, error) {
	floor, err := d.floorOf(ctx, l, layout.Format(l))
	if err != nil {
		return nil, err
	}
	score, err := d.search(ctx, floor)
	preview := &daemon.Preview{Floor: floor, Planned: score, Changes: changes(d.Snapshot().APs, apsOf(l, score)), Warnings: warningsOf(l)}
	for _, warning := range crowding(floor, score) {
		preview.Warnings = append(preview.Warnings, tomlfile.Problem{Message: warning})
	}
	return preview, err
}

// crowding is never nil. The score may be.
func crowding(floor *rollout.Floor, score *daemon.Score) []string {
	if score == nil {
		return []string{}
	}
	return append([]string{}, report.Crowding(floor.Tables, score.Settings)...)
}

// NoteEdit does nothing: there is only one user.
func (*Desk) NoteEdit(_, _ string) {}

// record adds a version to the history unless it means the same as the last, and returns the newest entry.
func (d *Desk) record(before *daemon.Snapshot, floor *rollout.Floor, score *daemon.Score) *history.Entry {
	d.mu.Lock()
	defer d.mu.Unlock()
	aps := apsOf(floor.Layout, score)
	entry := history.Entry{
		ID: 1, Time: time.Now(), Cause: history.CauseStart, Layout: floor.Checksum, Outcome: history.Applied,
		Changes: changes(before.APs, aps), APs: layout.Settings{},
	}
	if before.Latest != nil {
		edit := layout.Compare(before.Floor.Layout, floor.Layout)
		if edit.Empty() {
			return before.Latest
		}
		entry.ID, entry.Cause, entry.Detail = before.Latest.ID+1, history.CauseLayout, edit.String()
	}
	if score != nil {
		entry.CoverageRatio, entry.InterferenceDBm = &score.CoverageRatio, score.InterferenceDBm
		entry.Bands = map[layout.Band]history.Prediction{}
		for name, band := range score.Bands {
			entry.Bands[name] = history.Prediction{CoverageRatio: band.CoverageRatio, InterferenceDBm: band.InterferenceDBm}
		}
		for _, ap := range aps {
			entry.APs[ap.Name] = *ap.Planned
		}
	}
	d.versions = append(d.versions[max(len(d.versions)-keptVersions+1, 0):], version{entry, floor.Data})
	return &entry
}

// Query reads the history of this run.
func (d *Desk) Query(q history.Query) (history.Answer, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	answer := history.Answer{Entries: []history.Entry{}}
	for _, v := range slices.Backward(d.versions) {
		if q.ID == v.ID || q.ID == 0 && (q.Limit == 0 || len(answer.Entries) < q.Limit) {
			answer.Entries = append(answer.Entries, v.Entry)
		}
		if q.ID == v.ID && q.WithLayout {
			answer.Layout = v.data
		}
	}
	return answer, nil
}

func apsOf(l *layout.Layout, score *daemon.Score) []rollout.AP {
	aps := make([]rollout.AP, len(l.APs))
	for j, ap := range l.APs {
		if aps[j] = (rollout.AP{Name: ap.Name, State: rollout.StateUnknown}); score != nil {
			aps[j].Planned = &score.Settings[j]
		}
	}
	return aps
}

func changes(before, after []rollout.AP) []history.Change {
	from := map[string]*layout.Setting{}
	for _, ap := range before {
		from[ap.Name] = ap.Planned
	}
	changed := []history.Change{}
	for _, ap := range after {
		if was := from[ap.Name]; ap.Planned != nil && (was == nil || *was != *ap.Planned) {
			changed = append(changed, history.Change{Name: ap.Name, From: was, To: *ap.Planned, Result: history.Pending})
		}
	}
	return changed
}

func warningsOf(l *layout.Layout) []tomlfile.Problem {
	return append([]tomlfile.Problem{}, l.Warnings()...)
}
