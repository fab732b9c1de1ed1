package rollout

import (
	"cmp"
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
	rng     *rand.Rand
	now     time.Time
	events  []event // by time
	cfg     *config.Config
	file    *Floor
	aps     map[string]*radioUnit
	mounted map[string]config.Device // whatever the configuration says later

	c                    *Controller
	run                  int // counts starts; what an earlier run was waiting for is lost
	work                 Work
	busy                 map[string]bool
	disk                 disk
	flaw                 flaw
	searchTime, saveTime time.Duration // at least
	pollTime             time.Duration // at least
	quickSearch          bool
	pollLoss             float64 // the share of polls that fail by chance
	polls                int
	reloaded             time.Time
	wentBack             time.Time // the last rollback or restore
	writes               []sentWrite
	darkened             int // points × restarts, by tpcd's writes
	sought               int // searches
	trace                []string
	faulted              error // the first broken rule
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

	backAt     time.Time     // from a restart
	ceilingDBm float64       // the highest power that it takes; 0 for any
	slowness   time.Duration // of a write
	overRadio  bool          // its sessions stall while its device restarts
}

func (u *radioUnit) sends() layout.Setting {
	if u.fault == dead {
		return layout.Setting{}
	}
	return u.Setting()
}

func (u *radioUnit) silent() bool { return u.fault == dead || u.fault == cutOff }

// sentWrite is one that tpcd sent, with the circumstances.
type sentWrite struct {
	*write
	at     time.Time
	floor  *Floor
	from   layout.Setting
	within *job // nil if it only removes a bridge
	// What tpcd has said of it: the cells that its step darkens, and the settings before and after all steps.
	announced  []int
	start, end []layout.Setting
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
	hasty         flaw = "a radio counts before its restart is over"
	forgetful     flaw = "a crash forgets the restarts"
	skipSaves     flaw = "writes do not wait for the disk"
)

func newWorld(seed uint64, floor *Floor) *world {
	w := &world{
		rng: rand.New(rand.NewPCG(seed, 1)), now: time.Date(2026, 3, 2, 8, 0, 0, 0, time.UTC), file: floor,
		aps: map[string]*radioUnit{}, mounted: map[string]config.Device{}, disk: disk{entries: map[uint64]history.Entry{}},
		cfg: &config.Config{
			Mode: config.ModeAuto, PollInterval: time.Minute, FailureGrace: 2 * time.Minute, Parallel: 4, HistoryLimit: 500, MaxCoverageLoss: 1,
			Search: config.Search{Seed: 1, Effort: 0.02, MarginDB: 0.25}, SSH: config.SSH{Timeout: 2 * time.Second},
		},
	}
	for _, ap := range floor.Layout.APs {
		w.aps[ap.Name] = &radioUnit{Reading: wlan.Reading{On: true, PowerDBm: ap.MaxPowerDBm, Band: cmp.Or(string(ap.Band), "5"), Channel: 36}}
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
	if w.flaw == forgetful {
		memory.Restarts = nil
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
	if w.flaw == hasty {
		for _, ap := range w.c.monitor.aps {
			ap.restartAt = time.Time{}
		}
	}
	last := w.work
	w.work = w.c.Step(w.now)
	for _, v := range w.work.Sessions {
		w.session(v)
	}
	if s := w.work.Search; s != nil && s != last.Search {
		w.sought++
		jitter := w.upTo(3 * time.Second)
		if w.quickSearch {
			jitter /= 10
		}
		w.answer(w.searchTime+jitter, func() {
			if s == w.work.Search {
				found, err := s.Run(context.Background())
				if err != nil {
					w.failf("search: %v", err)
				}
				w.c.Searched(w.now, s, found, err)
			}
		})
	}
	for _, o := range []*Ordering{w.work.Ordering, w.work.Forecast} {
		if o != nil && o != last.Ordering && o != last.Forecast {
			w.answer(w.upTo(300*time.Millisecond), func() { w.order(o) })
		}
	}
	if save := w.work.Save; save != nil {
		w.save(save)
	}
}

func (w *world) save(save *Save) {
	floor := w.c.planner.current.floor
	w.answer(w.saveTime+w.upTo(200*time.Millisecond), func() {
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

func (w *world) order(o *Ordering) {
	if o != w.work.Ordering && o != w.work.Forecast {
		return
	}
	run := *o
	if w.flaw == noCheck { // a lowering of an AP that covers nothing is always cleared
		run.aims = slices.Clone(o.aims)
		for k, a := range run.aims {
			run.aims[k].relied = a.relied && !a.goal().Below(a.now)
		}
	}
	order, err := run.Run(context.Background())
	if err != nil {
		w.failf("ordering: %v", err)
	}
	w.c.Ordered(o, order)
}

func (w *world) session(s *Session) {
	if len(w.busy) >= w.cfg.Parallel || slices.ContainsFunc(s.aps, func(ap *accessPoint) bool { return w.busy[ap.Name] }) {
		w.failf("one session too many, on %s", s.aps[0].Name)
	}
	name, run := s.aps[0].Name, w.run
	w.busy[name] = true
	sent := w.send(s)
	// A write that has left takes effect even if tpcd is killed.
	w.after(w.upTo(300*time.Millisecond)+w.aps[name].slowness*time.Duration(len(sent)), func() {
		wait, err := w.upTo(300*time.Millisecond), error(nil)
		silent := w.aps[name].silent() || w.stalls(name)
		if sent == nil {
			w.polls++
			wait += w.pollTime
			silent = silent || w.pollLoss > 0 && w.rng.Float64() < w.pollLoss
		}
		if silent {
			wait, err = w.upTo(w.cfg.SSH.Timeout), wlan.Mark(wlan.Unreachable.Errorf("no answer"), wlan.ErrUntouched)
		} else if sent != nil {
			err = w.takeAll(sent)
		}
		var readings []wlan.Reading
		for _, ap := range s.aps {
			reading := w.aps[ap.Name].Reading
			for _, other := range w.radiosWith(ap.Name) {
				reading.OtherOn = reading.OtherOn || other != ap.Name && w.aps[other].On
			}
			readings = append(readings, reading)
		}
		if silent && w.flaw == trustSilence {
			err = nil
		}
		if run == w.run {
			w.answer(wait, func() {
				delete(w.busy, name)
				w.c.SessionEnded(w.now, s, readings, err)
			})
		}
	})
}

// send notes and judges the writes of a session.
func (w *world) send(s *Session) (sent []sentWrite) {
	course := w.c.sequencer.course
	for _, write := range s.writes {
		one := sentWrite{write: write, at: w.now, floor: w.c.planner.current.floor, from: w.aps[write.Name].Setting(), within: course.job}
		one.start = course.ordering.settings(func(a aim) layout.Setting { return a.now })
		one.end = slices.Clone(one.start)
		for _, step := range course.order.steps {
			for _, planned := range step.Writes {
				one.end[planned.AP] = planned.Setting
			}
		}
		for _, outage := range course.order.steps[course.step].Dark {
			one.announced = append(one.announced, outage.Cells...)
		}
		w.logf("step %d of %d writes %s to %s, which has %s (bridge: %v, dark: %v)",
			course.step+1, len(course.order.steps), write.Setting(), write.Name, one.from, write.bridge, one.announced)
		w.judgeIntent(one)
		sent = append(sent, one)
	}
	w.writes = append(w.writes, sent...)
	return sent
}

// takeAll is a device's reaction to the writes of a session: raises first, up to the first error.
func (w *world) takeAll(sent []sentWrite) error {
	if slices.ContainsFunc(sent, w.forbidden) {
		return wlan.Mark(wlan.Forbidden.Errorf("not allowed"), wlan.ErrUntouched)
	}
	for _, raising := range []bool{true, false} {
		for _, one := range sent {
			if one.raise != raising {
				continue
			}
			if err := w.take(w.aps[one.Name], one); err != nil {
				return err
			}
			if w.stalls(one.Name) {
				return wlan.Mark(wlan.Unreachable.Errorf("no answer"), wlan.ErrInterrupted)
			}
		}
	}
	return nil
}

// take is an AP's reaction to a write.
func (w *world) take(unit *radioUnit, sent sentWrite) error {
	lost := wlan.Unreachable.Errorf("connection lost")
	if unit.ceilingDBm != 0 && sent.On && sent.PowerDBm > unit.ceilingDBm {
		if !sent.OrHighest {
			return wlan.Refused.Errorf("out of range")
		}
		lower := *sent.write
		lower.PowerDBm, sent.write = unit.ceilingDBm, &lower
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

func (w *world) apply(unit *radioUnit, sent sentWrite) {
	w.judgeEffect(sent)
	before := w.onAir(sent.floor)
	if unit.On = sent.On; unit.On || sent.Restore {
		unit.PowerDBm = sent.PowerDBm
	}
	w.restartDevice(sent.Name)
	w.judgeDarkness(sent, before)
}

// radiosWith names the radios of an AP's device.
func (w *world) radiosWith(name string) []string {
	own := w.mounted[name]
	return slices.DeleteFunc(w.names(), func(other string) bool {
		return other != name && (own.Address == "" || w.mounted[other].Address != own.Address)
	})
}

// restartDevice silences all radios of an AP's device, by the rule and not by tpcd's code for it.
func (w *world) restartDevice(name string) {
	for _, other := range w.radiosWith(name) {
		unit, silence := w.aps[other], w.mounted[other].RestartTime
		switch {
		case silence == 0:
		case unit.Channel == 124:
			silence += 600 * time.Second
		case unit.Channel == 100:
			silence += 60 * time.Second
		}
		unit.backAt = w.now.Add(silence)
	}
}

func (w *world) stalls(name string) bool {
	return slices.ContainsFunc(w.radiosWith(name), func(other string) bool {
		unit := w.aps[other]
		return unit.overRadio && unit.On && w.now.Before(unit.backAt)
	})
}

// restarts makes every device go silent after a write, and pairs some APs as the radios of one. It comes before the start.
func (w *world) restarts(restart time.Duration, pairs ...[2]int) {
	w.configure(func(cfg *config.Config) {
		for _, pair := range pairs {
			cfg.Devices[pair[1]].Address, cfg.Devices[pair[1]].Radio = cfg.Devices[pair[0]].Address, 2
		}
		for i := range cfg.Devices {
			cfg.Devices[i].RestartTime = restart
			w.mounted[cfg.Devices[i].Name] = cfg.Devices[i]
		}
	})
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

// setByHand restarts nothing, since tpcd cannot see every such change.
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
	return w.operate("rollback", func(now time.Time, who string) (history.Entry, error) { return w.c.Rollback(now, nil, who) })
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
