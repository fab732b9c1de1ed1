package steps

import (
	"cmp"
	"slices"

	"tpcd/internal/radio"
)

// closer picks the writes of the first step, which closes the holes.
type closer struct {
	*airwaves
	inTheEnd []uint16 // what each cell hears at the target
	open     []bool   // for each cell: it is a hole that the target closes
	writes   []Write
}

// closeHoles returns no step, or one that gives the holes an AP at once. Raises
// and spares that darken nothing come first. A raise then goes ahead whatever
// it darkens, unless it would darken a critical zone for a hole outside of one.
// If patient, it also must not darken more than it closes there.
func closeHoles(t floor, radios []Radio, patient bool) []Step {
	c := closer{airwaves: newAirwaves(t, radios), inTheEnd: t.Heard(settings(radios, Radio.to)), open: make([]bool, t.Grid().Cells())}
	for cell, heard := range c.inTheEnd {
		c.open[cell] = heard > 0 && c.heard[cell] == 0
	}
	thin, dispensable := make([]bool, len(c.open)), c.tables.Dispensable(c.now)
	for cell, heard := range c.heard {
		thin[cell] = heard > 0 && int(heard) < min(t.Need(cell), int(c.inTheEnd[cell])) && !dispensable(cell)
		c.open[cell] = c.open[cell] && !dispensable(cell)
	}
	if !slices.Contains(c.open, true) && !slices.Contains(thin, true) {
		return nil
	}
	c.silence(c.restarting()...)
	var raises, spares []Write
	for j, r := range radios {
		if r.From.Below(r.To) {
			raises = append(raises, Write{AP: j, Setting: r.To})
		}
		if r.canBridge() && c.comesDownUnnoticed(r.Device) {
			spares = append(spares, Write{AP: j, Setting: r.peak(true), Bridge: true})
		}
	}
	harmless := func(dark, _ tally) bool { return dark.points == 0 }
	c.choose(raises, harmless)
	c.choose(spares, harmless)
	c.choose(raises, func(dark, closed tally) bool {
		return closed.critical > 0 || dark.critical == 0 && (!patient || dark.points <= closed.points)
	})
	// A point that lacks only its redundancy has a network, so nothing is darkened for it.
	c.open = thin
	c.choose(slices.DeleteFunc(raises, c.chosen), harmless)
	if c.writes == nil {
		return nil
	}
	slices.SortFunc(c.writes, byAP)
	return []Step{{Writes: c.writes, Urgent: true}}
}

// lessOutage reports whether the floor is without a network for less time in
// steps a than in b, counting both the dark points and the holes still open.
func lessOutage(t floor, radios []Radio, a, b []Step) bool {
	_, criticalA := DarkPoints(a...)
	_, criticalB := DarkPoints(b...)
	return criticalA <= criticalB && outage(t, radios, a) < outage(t, radios, b)
}

// outage is in points times seconds.
func outage(t floor, radios []Radio, steps []Step) (sum float64) {
	now, inTheEnd := settings(radios, Radio.from), t.Heard(settings(radios, Radio.to))
	for _, step := range steps {
		dispensable := t.Dispensable(now)
		for cell, heard := range t.Heard(now) {
			if heard == 0 && inTheEnd[cell] > 0 && !dispensable(cell) {
				sum += step.Duration.Seconds()
			}
		}
		for _, dark := range step.Dark {
			sum += float64(len(dark.Cells)) * dark.Duration.Seconds()
		}
		for _, w := range step.Writes {
			now[w.AP] = w.Setting
		}
	}
	return sum
}

func (c *closer) chosen(w Write) bool {
	return slices.ContainsFunc(c.writes, func(other Write) bool { return other.AP == w.AP })
}

// forgetDispensable leaves only the holes that the layout does not allow.
func (c *closer) forgetDispensable() {
	after := slices.Clone(c.now)
	for _, w := range c.writes {
		after[w.AP] = w.Setting
	}
	dispensable := c.tables.Dispensable(after)
	for cell, open := range c.open {
		c.open[cell] = open && !dispensable(cell)
	}
}

// comesDownUnnoticed reports whether no point depends on a device at the target.
func (c *closer) comesDownUnnoticed(device int) bool {
	for _, j := range c.devices[device] {
		for cell := range c.tables.Hearing(j, c.radios[j].To) {
			if c.inTheEnd[cell] == 1 && c.radios[j].Silence > 0 {
				return false
			}
		}
	}
	return true
}

type tally struct{ points, critical int }

func (t *tally) add(rule *radio.Rule) {
	if t.points++; rule.Critical {
		t.critical++
	}
}

func (t tally) compare(other tally) int {
	return cmp.Or(t.critical-other.critical, t.points-other.points)
}

// choose takes the candidate that closes the most points, again and again.
func (c *closer) choose(candidates []Write, acceptable func(dark, closed tally) bool) {
	for candidates = slices.Clone(candidates); ; {
		var best Write
		var most tally
		candidates = slices.DeleteFunc(candidates, func(w Write) bool {
			closed := c.closedBy(w)
			if closed.compare(most) > 0 {
				best, most = w, closed
			}
			return closed.points == 0
		})
		if most.points == 0 {
			return
		}
		candidates = slices.DeleteFunc(candidates, func(w Write) bool { return w == best })
		if silenced, dark := c.restart(c.radios[best.AP].Device); acceptable(dark, most) {
			c.add(best)
		} else {
			c.resume(silenced...)
		}
	}
}

func (c *closer) closedBy(w Write) (closed tally) {
	for cell := range c.tables.Hearing(w.AP, w.Setting) {
		if c.open[cell] {
			closed.add(c.tables.Grid().Rule(cell))
		}
	}
	return closed
}

// restart silences a device, unless the step does so already.
func (c *closer) restart(device int) (silenced []int, dark tally) {
	if slices.ContainsFunc(c.writes, func(w Write) bool { return c.radios[w.AP].Device == device }) {
		return nil, dark
	}
	for _, j := range c.devices[device] {
		if c.radios[j].Silence == 0 {
			continue
		}
		if !c.radios[j].Restarting {
			silenced = append(silenced, j)
			c.silence(j)
		}
		for cell := range c.tables.Hearing(j, c.now[j]) {
			if c.heard[cell] == 0 && c.kept[cell] {
				dark.add(c.tables.Grid().Rule(cell))
			}
		}
	}
	return silenced, dark
}

// add makes a write, and with it the device's other raise, which takes no further restart.
func (c *closer) add(chosen Write) {
	for _, j := range c.devices[c.radios[chosen.AP].Device] {
		i := slices.IndexFunc(c.writes, func(w Write) bool { return w.AP == j })
		switch r := c.radios[j]; {
		case j == chosen.AP && i >= 0:
			c.writes[i] = chosen
		case j == chosen.AP:
			c.writes = append(c.writes, chosen)
		case i < 0 && r.From.Below(r.To):
			c.writes = append(c.writes, Write{AP: j, Setting: r.To})
		}
	}
	for _, w := range c.writes {
		for cell := range c.tables.Hearing(w.AP, w.Setting) {
			c.open[cell] = false
		}
	}
	if c.tables.Spare() > 0 {
		c.forgetDispensable()
	}
}
