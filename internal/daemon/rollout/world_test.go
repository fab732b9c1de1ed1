package rollout

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"go.uber.org/zap"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// world plays everything around a Controller in made-up time: the APs, the
// disk, the layout file, and the daemon that runs the work.
type world struct {
	rng    *rand.Rand
	now    time.Time
	events []event // by time
	cfg    *config.Config
	file   *Floor
	aps    map[string]*radioUnit

	c        *Controller
	run      int // counts starts; what an earlier run was waiting for is lost
	work     Work
	busy     map[string]bool
	disk     disk
	flaw     flaw
	reloaded time.Time
	wentBack time.Time // the last rollback or restore
	writes   []write
	sought   int // searches
	trace    []string
	faulted  error // the first broken rule
}

type event struct {
	at time.Time
	do func()
}

type fault string

const (
	healthy  fault = ""
	dead     fault = "dead"    // neither answers nor sends
	cutOff   fault = "cut off" // sends, and does not answer
	refusing fault = "refusing"
	ignoring fault = "ignoring"
	dropping fault = "dropping" // makes a change, and does not say so
	missing  fault = "missing"  // loses the connection before a change
	lagging  fault = "lagging"  // makes a change after the session has timed out
)

// radioUnit is what an AP really does.
type radioUnit struct {
	wlan.Reading
	fault fault
	// before is the most that it sent in the time before disturbed.
	before    layout.Setting
	disturbed time.Time
	silenced  time.Time
}

func (u *radioUnit) sends() layout.Setting {
	if u.fault == dead {
		return layout.Setting{}
	}
	return u.Setting()
}

func (u *radioUnit) silent() bool { return u.fault == dead || u.fault == cutOff }

// write is one that tpcd sent, with the circumstances.
type write struct {
	*Session
	at    time.Time
	floor *Floor
	from  layout.Setting
}

type disk struct {
	full      bool
	state     []byte
	entries   map[uint64]history.Entry
	originals []history.Original
	floor     *Floor
}

// flaw breaks a rule on purpose, to show that the simulation would notice.
type flaw string

const (
	noCheck       flaw = "every lowering is cleared"
	staleReadings flaw = "old readings count as fresh"
	trustSilence  flaw = "a silent AP counts as it was"
	skipSaves     flaw = "writes do not wait for the disk"
)

func newWorld(seed uint64, floor *Floor) *world {
	w := &world{
		rng: rand.New(rand.NewPCG(seed, 1)), now: time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC), file: floor,
		aps: map[string]*radioUnit{}, disk: disk{entries: map[uint64]history.Entry{}},
		cfg: &config.Config{
			Mode: config.ModeAuto, PollInterval: time.Minute, FailureGrace: 2 * time.Minute, Parallel: 4, HistoryLimit: 500,
			Search: config.Search{Seed: 1, Effort: 0.02, MarginDB: 0.25}, SSH: config.SSH{Timeout: 2 * time.Second},
		},
	}
	for _, ap := range floor.Layout.APs {
		w.aps[ap.Name] = &radioUnit{Reading: wlan.Reading{On: true, PowerDBm: ap.MaxPowerDBm}}
		w.cfg.Devices = append(w.cfg.Devices, config.Device{Name: ap.Name, Address: ap.Name, Radio: 1, AllowOff: true})
	}
	return w
}

func (w *world) logf(format string, args ...any) {
	w.trace = append(w.trace, w.now.Format("15:04:05.000 ")+fmt.Sprintf(format, args...))
}

func (w *world) failf(format string, args ...any) {
	if w.faulted == nil {
		w.logf("BROKEN: "+format, args...)
		w.faulted = fmt.Errorf(format, args...)
	}
}

func (w *world) upTo(most time.Duration) time.Duration {
	return 1 + time.Duration(w.rng.Int64N(int64(most)))
}

func (w *world) after(wait time.Duration, do func()) {
	at := w.now.Add(wait)
	i, _ := slices.BinarySearchFunc(w.events, at.Add(1), func(e event, t time.Time) int { return e.at.Compare(t) })
	w.events = slices.Insert(w.events, i, event{at, do})
}

// answer tells the controller something later, if it still lives then.
func (w *world) answer(wait time.Duration, do func()) {
	run := w.run
	w.after(wait, func() {
		if run == w.run {
			do()
			w.step()
		}
	})
}

// pass lets time go by.
func (w *world) pass(d time.Duration) {
	for end := w.now.Add(d); w.faulted == nil; {
		switch {
		case len(w.events) > 0 && !w.events[0].at.After(earliest(end, w.work.Wake)):
			next := w.events[0]
			w.now, w.events = next.at, w.events[1:]
			next.do()
		case w.work.Wake.After(end):
			w.now = end
			return
		default:
			w.now = w.work.Wake
			w.step()
		}
	}
}

// start begins a run from what is on the disk, as after kill -9.
func (w *world) start() {
	w.logf("start")
	var memory Memory
	if w.disk.state != nil {
		if err := json.Unmarshal(w.disk.state, &memory); err != nil {
			w.failf("the state does not load: %v", err)
		}
	}
	w.run, w.work, w.busy = w.run+1, Work{}, map[string]bool{}
	w.c = New(w.now, w.cfg, memory, w.disk.originals, zap.NewNop())
	if w.disk.floor != nil {
		w.c.Recall(w.disk.floor)
	}
	w.c.SetFloor(w.now, w.file, "")
	w.step()
}

// restart stops as on SIGTERM, and starts again.
func (w *world) restart() {
	if save := w.c.Stop(w.now); save != nil && !w.disk.full {
		w.store(save, w.c.planner.current.floor)
	}
	w.start()
}

func (w *world) step() {
	if w.flaw == staleReadings {
		for _, ap := range w.c.monitor.aps {
			ap.readTurn = 1 << 60
		}
	}
	last := w.work
	w.work = w.c.Step(w.now)
	for _, v := range w.work.Sessions {
		w.session(v)
	}
	if s := w.work.Search; s != nil && s != last.Search {
		w.sought++
		w.answer(w.upTo(3*time.Second), func() {
			if s == w.work.Search {
				found, err := s.Run(context.Background())
				if err != nil {
					w.failf("search: %v", err)
				}
				w.c.Searched(w.now, s, found, err)
			}
		})
	}
	if check := w.work.Check; check != nil && check != last.Check {
		w.answer(w.upTo(300*time.Millisecond), func() {
			verdict, _ := check.Run(context.Background())
			if w.flaw == noCheck {
				verdict = verdictOf(check.candidates, true)
			}
			w.c.Checked(check, verdict)
		})
	}
	if save := w.work.Save; save != nil {
		w.save(save)
	}
}

func (w *world) save(save *Save) {
	floor := w.c.planner.current.floor
	w.answer(w.upTo(200*time.Millisecond), func() {
		var err error
		if !w.disk.full {
			w.store(save, floor)
		} else if w.flaw != skipSaves {
			err = errors.New("no space left on device")
		}
		w.c.Saved(w.now, save, err)
	})
}

func (w *world) store(save *Save, floor *Floor) {
	w.disk.state, _ = json.Marshal(save.State)
	for _, entry := range save.Entries {
		w.disk.entries[entry.ID] = entry
	}
	if save.Originals != nil {
		w.disk.originals = save.Originals
	}
	w.disk.floor = floor
}

func (w *world) session(v *Session) {
	if w.busy[v.Name] || len(w.busy) >= w.cfg.Parallel {
		w.failf("one session too many, on %s", v.Name)
	}
	w.busy[v.Name] = true
	unit, run := w.aps[v.Name], w.run
	sent := write{v, w.now, w.c.planner.current.floor, unit.Setting()}
	if v.Write != nil {
		w.logf("plan %d (%s) writes %s to %s, which has %s", v.job.ID, v.job.Cause, v.setting(), v.Name, unit.Setting())
		w.judgeIntent(sent)
		w.writes = append(w.writes, sent)
	}
	// A write that has left takes effect even if tpcd is killed.
	w.after(w.upTo(300*time.Millisecond), func() {
		wait, err := w.upTo(300*time.Millisecond), error(nil)
		if unit.silent() {
			wait, err = w.upTo(w.cfg.SSH.Timeout), wlan.Unreachable.Errorf("no answer")
		} else if v.Write != nil {
			err = w.take(unit, sent)
		}
		reading := unit.Reading
		if unit.silent() && w.flaw == trustSilence {
			err = nil
		}
		if run == w.run {
			w.answer(wait, func() {
				delete(w.busy, v.Name)
				w.c.SessionEnded(w.now, v, reading, err)
			})
		}
	})
}

// take is an AP's reaction to a write.
func (w *world) take(unit *radioUnit, sent write) error {
	lost := wlan.Unreachable.Errorf("connection lost")
	if w.forbidden(sent) {
		return wlan.Forbidden.Errorf("not allowed")
	}
	switch unit.fault {
	case refusing:
		return wlan.Refused.Errorf("invalid input")
	case ignoring:
		return wlan.Ignored.Errorf("reads back otherwise")
	case missing:
		return lost
	case lagging:
		w.after(w.upTo(w.cfg.SSH.Timeout-300*time.Millisecond), func() { w.apply(unit, sent) })
		return lost
	case dropping:
		w.apply(unit, sent)
		return lost
	default:
		w.apply(unit, sent)
		return nil
	}
}

func (w *world) apply(unit *radioUnit, sent write) {
	w.judgeEffect(sent)
	if unit.On = sent.Write.On; unit.On || sent.Restore {
		unit.PowerDBm = sent.Write.PowerDBm
	}
}

// The rest is what people and faults do.

func (w *world) disturb(name string, change func(*radioUnit)) {
	unit := w.aps[name]
	if w.now.Sub(unit.disturbed) > unknowable || unit.before.Below(unit.sends()) {
		unit.before = unit.sends()
	}
	unit.disturbed = w.now
	change(unit)
}

func (w *world) setFault(name string, f fault) {
	w.logf("%s is %q", name, f)
	if !w.aps[name].silent() {
		w.aps[name].silenced = w.now
	}
	w.disturb(name, func(u *radioUnit) { u.fault = f })
}

func (w *world) setByHand(name string, on bool, powerDBm float64) {
	w.logf("%s is set by hand: on %v, %g dBm", name, on, powerDBm)
	w.disturb(name, func(u *radioUnit) { u.On, u.PowerDBm = on, powerDBm })
}

func (w *world) edit(floor *Floor) {
	w.logf("edit: %s", layout.Compare(w.file.Layout, floor.Layout))
	w.file = floor
	w.c.SetFloor(w.now, floor, "")
	w.step()
}

// configure changes the configuration, with a reload if tpcd runs.
func (w *world) configure(change func(*config.Config)) {
	cfg := *w.cfg
	cfg.Devices = slices.Clone(cfg.Devices)
	change(&cfg)
	w.cfg, w.reloaded = &cfg, w.now
	if w.c != nil {
		w.logf("reload")
		w.c.Configure(w.now, w.cfg)
		w.step()
	}
}

func (w *world) operate(name string, operation func(time.Time, string) (history.Entry, error)) error {
	_, err := operation(w.now, "tester")
	w.logf("%s: %v", name, err)
	w.step()
	return err
}

func (w *world) approve() error {
	return w.operate("approve", func(now time.Time, who string) (history.Entry, error) { return w.c.Approve(now, 0, who) })
}

func (w *world) rollback() error {
	w.wentBack = w.now
	return w.operate("rollback", w.c.Rollback)
}

func (w *world) restore() error {
	w.wentBack = w.now
	return w.operate("restore", w.c.Restore)
}

func (w *world) pause() {
	w.logf("pause")
	w.c.Pause(w.now, "tester")
	w.step()
}

func (w *world) resume() {
	w.logf("resume")
	w.c.Resume(w.now, "tester")
	w.step()
}

func (w *world) names() []string { return slices.Sorted(maps.Keys(w.aps)) }

// truth lists what the APs of a floor really send.
func (w *world) truth(floor *Floor) []layout.Setting {
	settings := make([]layout.Setting, len(floor.Layout.APs))
	for j, ap := range floor.Layout.APs {
		settings[j] = w.aps[ap.Name].sends()
	}
	return settings
}

// latest returns the newest plan on the disk; a mere pause or resume is none.
func (w *world) latest() history.Entry {
	plans := maps.Clone(w.disk.entries)
	maps.DeleteFunc(plans, func(_ uint64, e history.Entry) bool { return e.APs == nil })
	return plans[slices.Max(slices.Collect(maps.Keys(plans)))]
}
