package rollout

import (
	"encoding/json"
	"slices"
	"time"

	"tpcd/internal/config"
	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// unknowable is how long after a change from outside tpcd may still act without
// knowing of it: the time to read every AP and then write them. It is far less
// than the poll interval, so relying on the last poll does not pass.
const unknowable = 15 * time.Second

// judgeIntent checks that tpcd is allowed to send a write.
func (w *world) judgeIntent(sent sentWrite) {
	var stored Memory
	_ = json.Unmarshal(w.disk.state, &stored)
	var entry history.Entry
	if sent.within != nil {
		entry = w.disk.entries[sent.within.ID]
	}
	_, bridged := stored.Bridges[sent.Name]
	doubt, inDoubt := stored.Doubts[sent.Name]
	removal := bridged && !sent.raise && !sent.Setting().Below(stored.Bridges[sent.Name])
	to, unit := sent.Setting(), w.aps[sent.Name]
	lowering := to.Below(sent.from) && w.now.Sub(unit.disturbed) > unknowable
	switch byHand := sent.within.byHand(); {
	case !inDoubt || to.Below(doubt), !bridged && !slices.ContainsFunc(entry.Changes, func(c history.Change) bool { return c.Name == sent.Name && c.To == to }):
		w.failf("the write to %s is not on the disk", sent.Name)
	case !slices.ContainsFunc(w.disk.originals, func(o history.Original) bool { return o.Name == sent.Name && !o.Tentative }):
		w.failf("the original of %s is not on the disk", sent.Name)
	case w.cfg.Mode == config.ModeObserve:
		w.failf("a write in observe mode")
	case !byHand && stored.Pause != nil:
		w.failf("a write while paused")
	case !byHand && w.cfg.Mode == config.ModeApprove && entry.ApprovedBy == "" && !removal:
		w.failf("a write without approval")
	case unit.IPCF:
		w.failf("a write to the iPCF radio %s", sent.Name)
	case w.forbidden(sent) && (!byHand || w.reloaded.Before(entry.Time)): // a rollback keeps the target that it began with
		w.failf("%s is not allowed on %s", to, sent.Name)
	case lowering && w.mostlySilent():
		w.failf("%s is lowered while most APs are silent", sent.Name)
	case lowering && !byHand && !w.cfg.Windows.Open(w.now) && entry.ApprovedBy == "" && !removal && !w.overCap(sent.Name, sent.from):
		w.failf("%s is lowered outside the windows", sent.Name)
	}
}

func (w *world) overCap(name string, s layout.Setting) bool {
	device, _ := w.cfg.Device(name)
	return device.MaxPowerDBm != nil && s.On && s.PowerDBm > *device.MaxPowerDBm
}

// forbidden reports whether the fleet would not pass a write on.
func (w *world) forbidden(sent sentWrite) bool {
	device, known := w.cfg.Device(sent.Name)
	return known && !sent.Restore && (w.overCap(sent.Name, sent.Setting()) || !sent.On && !device.AllowOff)
}

func (w *world) mostlySilent() bool {
	silent := 0
	for _, device := range w.cfg.Devices {
		if unit := w.aps[device.Name]; unit.silent() && w.now.Sub(unit.silenced) > unknowable && w.c.planner.current.floor.has([]string{device.Name}) {
			silent++
		}
	}
	return 2*silent > len(w.aps)
}

// judgeEffect checks that a write opens no hole, just before it takes effect.
func (w *world) judgeEffect(sent sentWrite) {
	floor, unit := sent.floor, w.aps[sent.Name]
	j := slices.IndexFunc(floor.Layout.APs, func(ap layout.AP) bool { return ap.Name == sent.Name })
	overtaken := floor.meaning != w.c.planner.current.floor.meaning || w.wentBack.After(sent.at)
	if j < 0 || overtaken || unit.disturbed.After(sent.at.Add(-2*time.Second)) {
		return
	}
	before := w.truth(floor)
	for k, ap := range floor.Layout.APs {
		if other := w.aps[ap.Name]; k != j && w.now.Sub(other.disturbed) <= unknowable && before[k].Below(other.before) {
			before[k] = other.before
		}
	}
	if w.now.Sub(unit.disturbed) <= unknowable && unit.before.Below(before[j]) {
		before[j] = unit.before
	}
	if sent.within.byHand() {
		w.judgeWayBack(sent, j, before)
		return
	}
	// Coverage that needs more than a cap allows is not the site's to keep.
	if most := w.most(floor.Layout.APs[j]); sent.ap.MaxPowerDBm != nil && most.Below(before[j]) {
		before[j] = most
	}
	after := slices.Clone(before)
	after[j] = sent.Setting()
	was, is := countPoints(floor, before), countPoints(floor, after)
	due, left := required(floor), covered(is)
	for i, p := range is {
		if p.heard < min(was[i].heard, p.need) && (p.rule.Critical || left[p.band] < due[p.band]) {
			w.failf("%s opens a hole: %d of %d required points are covered, from %d", sent.Name, left[p.band], due[p.band], covered(was)[p.band])
		}
	}
}

// judgeWayBack holds a rollback or restore to what it ends on.
func (w *world) judgeWayBack(sent sentWrite, j int, before []layout.Setting) {
	after, end := slices.Clone(before), sent.within.APs.InOrder(sent.floor.Layout)
	after[j] = sent.Setting()
	was, inTheEnd := countPoints(sent.floor, before), countPoints(sent.floor, end)
	for i, p := range countPoints(sent.floor, after) {
		if p.heard < min(was[i].heard, inTheEnd[i].heard, p.rule.Redundancy) {
			w.failf("%s opens a hole on the way back", sent.Name)
		}
	}
}

// onAir lists what the APs of a floor send at this moment. One that was
// disturbed too recently for tpcd to know counts as it was.
func (w *world) onAir(floor *Floor) []layout.Setting {
	settings := w.truth(floor)
	for j, ap := range floor.Layout.APs {
		switch unit := w.aps[ap.Name]; {
		case w.now.Sub(unit.disturbed) <= unknowable:
			settings[j] = settings[j].Max(unit.before)
		case w.now.Before(unit.backAt):
			settings[j] = layout.Setting{}
		}
	}
	return settings
}

// judgeDarkness checks that a write darkens no kept point that tpcd has not announced.
func (w *world) judgeDarkness(sent sentWrite, before []layout.Setting) {
	floor := sent.floor
	if w.mounted[sent.Name].RestartTime == 0 || floor.meaning != w.c.planner.current.floor.meaning || w.now.Sub(w.aps[sent.Name].disturbed) <= unknowable {
		return
	}
	was, is := countPoints(floor, before), countPoints(floor, w.onAir(floor))
	start, end := countPoints(floor, sent.start), countPoints(floor, sent.end)
	for i, p := range is {
		if p.heard > 0 || was[i].heard == 0 || start[i].heard == 0 || end[i].heard == 0 {
			continue
		}
		w.darkened++
		// A write that was slow to take effect may fall into a later step, which has counted on that.
		if !slices.ContainsFunc(w.writes, func(other sentWrite) bool {
			return !other.at.Before(sent.at) && slices.Contains(other.announced, p.cell)
		}) {
			w.failf("%s darkens cell %d unannounced", sent.Name, p.cell)
		}
	}
}

// most returns the strongest setting of an AP that layout and cap allow.
func (w *world) most(ap layout.AP) layout.Setting {
	device, _ := w.cfg.Device(ap.Name)
	level := ap.TopLevel()
	for device.MaxPowerDBm != nil && level > 0 && ap.Setting(level).PowerDBm > *device.MaxPowerDBm {
		level--
	}
	return ap.Setting(level)
}

type point struct {
	cell, heard, need int
	band              layout.Band
	rule              *radio.Rule
}

// countPoints follows every link, without the tables that the controller uses.
func countPoints(floor *Floor, settings []layout.Setting) []point {
	var points []point
	full := floor.Layout.FullPower()
	for i, band := range floor.Tables.Bands() {
		grid := band.Tables.Grid()
		for cell := range grid.Cells() {
			p := point{cell: i*grid.Cells() + cell, band: band.Name, rule: grid.Rule(cell)}
			if p.rule.Dropped {
				continue
			}
			for _, j := range band.APs {
				link := band.Tables.Model().Link(floor.Layout.APs[j], grid.Point(cell))
				if settings[j].On && p.rule.Hears(link, settings[j].PowerDBm) {
					p.heard++
				}
				if full[j].On && p.rule.Hears(link, full[j].PowerDBm) {
					p.need = min(p.need+1, p.rule.Redundancy)
				}
			}
			points = append(points, p)
		}
	}
	return points
}

// covered counts the covered points of each band.
func covered(points []point) map[layout.Band]int {
	n := map[layout.Band]int{}
	for _, p := range points {
		if p.need > 0 && p.heard >= p.need {
			n[p.band]++
		}
	}
	return n
}

// has reports whether the floor, which may be nil, has all of these APs.
func (f *Floor) has(names []string) bool {
	return f != nil && !slices.ContainsFunc(names, func(name string) bool {
		return !slices.ContainsFunc(f.Layout.APs, func(ap layout.AP) bool { return ap.Name == name })
	})
}

func required(floor *Floor) map[layout.Band]int {
	n := map[layout.Band]int{}
	for _, band := range floor.Tables.Bands() {
		n[band.Name] = band.Tables.Coverage(nil).Required
	}
	return n
}
