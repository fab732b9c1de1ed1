package rollout

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/parallel"
	"tpcd/internal/testfloor"
)

var (
	sequences = flag.Int("sequences", 0, "how many sequences TestSimulation runs (default 2000, or 60 under the race detector)")
	firstSeed = flag.Uint64("first-seed", 0, "the seed of TestSimulation's first sequence")
)

func underRaceDetector() bool {
	info, _ := debug.ReadBuildInfo()
	return info != nil && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func TestSimulation(t *testing.T) {
	n := *sequences
	if n == 0 && (underRaceDetector() || testing.Short()) {
		n = 60
	} else if n == 0 {
		n = 2000
	}
	writes, bridges, darkened := make([]int, n), atomic.Int64{}, atomic.Int64{}
	if err := parallel.For(t.Context(), n, func(i int) {
		seed := *firstSeed + uint64(i)
		w := simulate(seed, "")
		darkened.Add(int64(w.darkened))
		bridges.Add(int64(len(slices.DeleteFunc(slices.Clone(w.writes), func(w sentWrite) bool { return !w.bridge }))))
		if writes[i] = len(w.writes); w.faulted != nil && !t.Failed() {
			t.Errorf("seed %d: %v\n%s", seed, w.faulted, strings.Join(w.trace, "\n"))
		} else if w.faulted != nil {
			t.Errorf("seed %d: %v", seed, w.faulted)
		}
	}); err != nil {
		t.Fatal(err)
	}
	total := 0
	for _, count := range writes {
		total += count
	}
	t.Logf("%d sequences, %d writes, %d bridges, %d dark points", n, total, bridges.Load(), darkened.Load())
	if total < 3*n || 10*int(bridges.Load()) < n || int(darkened.Load()) < n {
		t.Errorf("too few writes, bridges or dark points in %d sequences: the simulation tests little", n)
	}
}

func TestSimulationCatchesBrokenRules(t *testing.T) {
	for flaw, sign := range map[flaw]string{
		noCheck: "opens a hole", staleReadings: "opens a hole", trustSilence: "opens a hole", skipSaves: "not on the disk",
		hasty: "unannounced", forgetful: "unannounced",
	} {
		t.Run(string(flaw), func(t *testing.T) {
			t.Parallel()
			for seed := range uint64(1000) {
				if err := simulate(seed, flaw).faulted; err != nil && strings.Contains(err.Error(), sign) {
					t.Logf("caught by seed %d: %v", seed, err)
					return
				}
			}
			t.Error("not caught")
		})
	}
}

// simulate runs one random sequence, and then ends every fault.
func simulate(seed uint64, flaw flaw) *world {
	rng := rand.New(rand.NewPCG(seed, 2))
	l := randomLayout(rng)
	if seed%5 == 4 {
		addBands(l)
	}
	w := newWorld(seed, mustFloor(l))
	w.flaw, w.cfg.Parallel = flaw, 2+rng.IntN(4)
	w.cfg.MaxCoverageLoss = []float64{0.005, 0.3, 1}[seed%3]
	for _, name := range w.names() {
		switch rng.IntN(15) {
		case 0:
			w.aps[name].IPCF = true
		case 1, 2, 3:
			w.randomSetting(name)
		}
	}
	if seed%4 > 0 {
		w.randomRestarts()
	}
	for range rng.IntN(3) {
		w.randomConfiguration()
	}
	w.start()
	for range 8 + rng.IntN(12) {
		// Often in the middle of what the last event set off.
		w.pass(w.upTo(pick(rng, time.Second, 5*time.Second, 5*time.Second, time.Minute, 5*time.Minute)))
		w.randomEvent()
	}
	w.pass(w.upTo(time.Minute))
	w.recover()
	w.judgeEnd()
	return w
}

// randomRestarts has devices go silent: some for a radar check, some with two
// radios, and some together with their SSH sessions.
func (w *world) randomRestarts() {
	w.restarts(pick(w.rng, 5*time.Second, 30*time.Second), pick(w.rng, nil, [][2]int{{0, 1}}, [][2]int{{0, 3}, {1, 2}})...)
	for _, name := range w.names() {
		w.aps[name].Channel, w.aps[name].overRadio = pick(w.rng, 36, 36, 36, 36, 36, 36, 100, 100, 100, 124), w.rng.IntN(6) == 0
		if w.aps[name].Band == "2.4" {
			w.aps[name].Channel = 1
		}
		if w.aps[name].IPCF {
			for _, other := range w.radiosWith(name) {
				w.aps[other].IPCF = true
			}
		}
	}
	w.cfg.Interruptions = pick(w.rng, config.InterruptOutsideCriticalZones, config.InterruptNowhere, config.InterruptAnywhere)
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func mustFloor(l *layout.Layout) *Floor {
	floor, err := FloorOf(context.Background(), l, nil)
	if err != nil {
		panic(err)
	}
	return floor
}

// randomLayout is small enough to be solved exactly, and uses all of the model.
func randomLayout(rng *rand.Rand) *layout.Layout {
	l := testfloor.Random(rng, testfloor.Size{Width: 60, Depth: 24, APs: 5, Obstacles: 3, Zones: rng.IntN(3)})
	l.Area.Grid, l.Propagation.Exponent = 6, pick(rng, 1.78, 1.9, 2)
	for j := range l.APs {
		l.APs[j].PowerStepDB = 6
	}
	return l
}

// addBands puts every other AP on 2.4 GHz, where signals reach farther.
func addBands(l *layout.Layout) {
	l.ByBand.Propagation = layout.ByBand{"pl0_db": {"2.4": l.Propagation.PL0DB - 3, "5": l.Propagation.PL0DB}}
	for j := range l.APs {
		l.APs[j].Band = bandOf(j)
	}
}

func bandOf(ap int) layout.Band { return []layout.Band{"5", "2.4"}[ap%2] }

func (w *world) randomEvent() {
	name := pick(w.rng, w.names()...)
	switch n := w.rng.IntN(40); {
	case n < 12:
		w.edit(mustFloor(w.randomEdit()))
	case n < 19:
		w.setFault(name, pick(w.rng, dead, dead, cutOff, refusing, ignoring, dropping, missing, lagging))
	case n < 22:
		w.setFault(name, healthy)
	case n < 26:
		w.randomSetting(name)
	case n < 28:
		w.start()
	case n < 29:
		w.restart()
	case n < 31:
		w.randomConfiguration()
	case n < 32:
		w.disk.full = !w.disk.full
		w.logf("the disk is full: %v", w.disk.full)
	case n < 33:
		f := pick(w.rng, cutOff, healthy)
		for _, name := range w.names()[w.rng.IntN(3):] {
			w.setFault(name, f)
		}
	case n < 35:
		_ = w.approve()
	case n < 36:
		w.pause()
	case n < 38:
		w.resume()
	case n < 39:
		_ = w.rollback()
	default:
		_ = w.restore()
	}
}

// randomSetting includes powers between the layout's steps and beyond its range.
func (w *world) randomSetting(name string) {
	w.setByHand(name, w.rng.IntN(3) > 0, pick(w.rng, -9.0, -5, -5, 1, 3, 7, 20))
}

func (w *world) randomEdit() *layout.Layout {
	rng, l := w.rng, w.file.Layout.Clone()
	switch j := rng.IntN(len(l.APs)); rng.IntN(12) {
	case 0:
		l.Coverage = layout.Coverage{Target: pick(rng, 1, 0.9, 0.6), Redundancy: 1 + rng.IntN(2)}
	case 1:
		l.Zones = append(l.Zones, testfloor.RandomZone(rng, l.Area, fmt.Sprint("zone-", len(l.Zones)+1)))
	case 2:
		l.APs = l.APs[:max(len(l.APs)-pick(rng, 1, 1, 3), 1)]
	case 3:
		for k := len(l.APs); k < len(w.aps); k++ {
			l.APs = append(l.APs, testfloor.RandomAP(rng, l, fmt.Sprint("ap-", k+1)))
			if l.APs[k].PowerStepDB = 6; l.APs[0].Band != "" {
				l.APs[k].Band = bandOf(k)
			}
		}
	case 4:
		l.Obstacles = nil
	case 5, 6, 7:
		moved := testfloor.RandomAP(rng, l, "")
		l.APs[j].X, l.APs[j].Y = moved.X, moved.Y
	default:
		l.Obstacles = append(l.Obstacles[min(len(l.Obstacles)/3, 1):], testfloor.RandomObstacle(rng, l.Area, "rack"))
	}
	return l
}

func (w *world) randomConfiguration() {
	w.configure(func(cfg *config.Config) {
		switch i := w.rng.IntN(len(cfg.Devices)); w.rng.IntN(7) {
		case 0, 1:
			cfg.Mode = pick(w.rng, config.ModeAuto, config.ModeAuto, config.ModeApprove, config.ModeObserve)
		case 2, 3:
			cfg.Devices[i].MaxPowerDBm = pick(w.rng, nil, new(4.0), new(1.0), new(-7.0))
		case 4:
			cfg.Devices[i].AllowOff = !cfg.Devices[i].AllowOff
		case 5:
			opens := 8*time.Hour + time.Duration(w.rng.IntN(20))*time.Minute
			cfg.Windows = config.Windows{{Start: opens, End: opens + 4*time.Minute, Location: time.UTC}}
		case 6:
			if len(cfg.Devices) == len(w.aps) {
				cfg.Devices = slices.Delete(cfg.Devices, i, i+1)
			}
		}
		w.logf("mode %s, windows %v, devices %s", cfg.Mode, cfg.Windows, limitsOf(cfg))
	})
}

func limitsOf(cfg *config.Config) (text string) {
	for _, device := range cfg.Devices {
		text += fmt.Sprintf("%s%v ", device.Name, (&accessPoint{Device: device}).limit())
	}
	return text
}

// recover ends every fault, and does only what a person would have to.
func (w *world) recover() {
	w.disk.full = false
	for _, name := range w.names() {
		w.setFault(name, healthy)
	}
	if w.cfg.Mode != config.ModeAuto || w.cfg.Windows != nil || w.c.monitor.contested ||
		slices.ContainsFunc(w.c.monitor.aps, func(ap *accessPoint) bool { return ap.refusals >= patientRefusals }) {
		w.configure(func(cfg *config.Config) { cfg.Mode, cfg.Windows = config.ModeAuto, nil })
	}
	w.pass(10 * time.Second)
	w.resume()
	for range 200 {
		w.pass(90 * time.Second)
		if waiting := w.c.View(w.now).Waiting; w.c.planner.heldJob() != nil || waiting != nil && waiting.Reason == ReasonInterruption {
			_ = w.approve()
		} else if w.unsettled() == "" {
			return
		}
	}
	w.failf("not converged: %s", w.unsettled())
}

// unsettled says what is not as it should be in the end, or returns "".
func (w *world) unsettled() string {
	view := w.c.View(w.now)
	if view.Planned == nil || view.Searching || view.Waiting != nil || w.c.planner.current.job.Outcome.Open() {
		return "there is no plan in force"
	}
	if slices.ContainsFunc(w.c.monitor.aps, func(ap *accessPoint) bool { return ap.bridging() && !view.Floor.has([]string{ap.Name}) }) || view.Progress != nil {
		return "a bridge is still to come down"
	}
	for j, ap := range view.APs {
		has := w.aps[ap.Name].Setting()
		if ap.Bridge && ap.State != StateOutOfSync || ap.Restarting {
			return ap.Name + " is still a bridge, or restarting"
		}
		// An AP that people set above what a plan may use stays there while that covers more.
		held := ap.State == StateOutOfSync && w.most(view.Floor.Layout.APs[j]).Below(has) && w.c.planner.current.job.Outcome == history.Incomplete
		if ap.State != StateUnmanaged && (ap.State != StateOK && !held || *ap.Observed != has) {
			return fmt.Sprintf("%s is %s at %s, and planned at %v", ap.Name, ap.State, has, ap.Planned)
		}
	}
	return ""
}

// judgeEnd checks a site that has converged.
func (w *world) judgeEnd() {
	if w.faulted != nil {
		return
	}
	w.pass(5 * time.Second)
	w.judgeCoverage()
	for id, entry := range w.disk.entries {
		if entry.Outcome.Open() {
			w.failf("in the end plan %d is still %s", id, entry.Outcome)
		}
	}

	writes, searches, plans := len(w.writes), w.sought, len(w.disk.entries)
	w.restart()
	w.pass(150 * time.Second)
	if len(w.writes) > writes || w.sought > searches || len(w.disk.entries) > plans {
		w.failf("a settled site was disturbed by time or by a clean restart")
	}

	for slices.ContainsFunc(w.names(), w.stalls) && w.faulted == nil { // one outside the layout may still be restarting
		w.pass(time.Minute)
	}
	if err := w.restore(); err != nil && len(w.disk.originals) > 0 && !strings.Contains(err.Error(), "nothing to restore") {
		w.failf("restore: %v", err)
	}
	for range 400 {
		if w.pass(20 * time.Second); w.c.manual == nil {
			break
		}
	}
	for _, o := range w.disk.originals {
		unit := w.aps[o.Name]
		if o.Tentative && slices.ContainsFunc(w.writes, func(sent sentWrite) bool { return sent.Name == o.Name }) {
			w.failf("%s has been written, and its original is not final", o.Name)
		}
		if _, managed := w.cfg.Device(o.Name); managed && !o.Tentative && !unit.IPCF && (unit.On != o.On || unit.PowerDBm != o.PowerDBm) {
			w.failf("%s is not restored", o.Name)
		}
	}
}

// judgeCoverage checks that a site which has converged covers what it can and should.
func (w *world) judgeCoverage() {
	best := w.truth(w.file)
	for j, ap := range w.file.Layout.APs {
		if _, managed := w.cfg.Device(ap.Name); !managed {
			best[j] = layout.Setting{}
		} else if !w.aps[ap.Name].IPCF {
			best[j] = w.most(ap)
		}
	}
	is, could := countPoints(w.file, w.truth(w.file)), countPoints(w.file, best)
	for band, asked := range required(w.file) {
		if due := min(covered(could)[band], asked); covered(is)[band] < due {
			w.failf("in the end %d points are covered, and %d could and should be", covered(is)[band], due)
		}
	}
	for i, p := range is {
		if p.rule.Critical && p.heard < min(could[i].heard, p.need) {
			w.failf("in the end a critical point is not covered")
		}
	}
}
