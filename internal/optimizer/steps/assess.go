package steps

import (
	"cmp"
	"slices"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// airwaves follows how many radios each cell hears while a change is played through.
type airwaves struct {
	tables  floor
	radios  []Radio
	devices [][]int
	now     []layout.Setting
	heard   []uint16
	kept    []bool
}

func newAirwaves(t floor, radios []Radio) *airwaves {
	a := &airwaves{tables: t, radios: radios, devices: devicesOf(radios), now: settings(radios, Radio.from)}
	a.heard, a.kept = t.Heard(a.now), make([]bool, t.Grid().Cells())
	for cell, heard := range t.Heard(settings(radios, Radio.to)) {
		a.kept[cell] = heard > 0 && a.heard[cell] > 0
	}
	return a
}

func (a *airwaves) silence(aps ...int) {
	for _, j := range aps {
		for cell := range a.tables.Hearing(j, a.now[j]) {
			a.heard[cell]--
		}
	}
}

func (a *airwaves) resume(aps ...int) {
	for _, j := range aps {
		for cell := range a.tables.Hearing(j, a.now[j]) {
			a.heard[cell]++
		}
	}
}

func (a *airwaves) restarting() (aps []int) {
	for j, r := range a.radios {
		if r.Restarting {
			aps = append(aps, j)
		}
	}
	return aps
}

// restartedBy returns the radios that some writes silence, those that are back soonest first.
func (a *airwaves) restartedBy(writes []Write) []int {
	var aps []int
	for _, w := range writes {
		aps = append(aps, a.devices[a.radios[w.AP].Device]...)
	}
	slices.SortFunc(aps, func(j, k int) int { return cmp.Or(cmp.Compare(a.radios[j].Silence, a.radios[k].Silence), j-k) })
	return slices.Compact(aps)
}

// play makes a step's writes, and notes in it what they cost.
func (a *airwaves) play(step *Step) {
	aps := a.restartedBy(step.Writes)
	a.silence(aps...)
	var instant []Write // a raise may land at any moment of the step, so it counts only afterwards
	for _, w := range step.Writes {
		if a.radios[w.AP].Silence == 0 && a.now[w.AP].Below(w.Setting) {
			instant = append(instant, w)
		} else {
			a.now[w.AP] = w.Setting
		}
	}
	step.Duration, step.Dark = 0, nil
	grid := a.tables.Grid()
	// A cell that is dark stays so until the first radio that it hears is back.
	for _, j := range aps {
		silence := a.radios[j].Silence
		outage := Outage{AP: j, Duration: silence}
		for cell := range a.tables.Hearing(j, a.now[j]) {
			if a.heard[cell]++; a.heard[cell] == 1 && a.kept[cell] && silence > 0 {
				outage.Cells = append(outage.Cells, cell)
				if grid.Rule(cell).Critical {
					outage.Critical++
				}
			}
		}
		if a.now[j].On {
			step.Duration = silence
		}
		if outage.Cells != nil {
			outage.M2Seconds = float64(len(outage.Cells)) * grid.Area.Grid * grid.Area.Grid * silence.Seconds()
			step.Dark = append(step.Dark, outage)
		}
	}
	for _, w := range instant {
		a.silence(w.AP)
		a.now[w.AP] = w.Setting
		a.resume(w.AP)
	}
}

// Assess counts exactly what each step darkens, and for how long. No point may
// rest without an AP between two steps.
func Assess(t *radio.Tables, radios []Radio, steps []Step) {
	a := newAirwaves(floor{t}, radios)
	for i := range steps {
		var silent []int
		if steps[i].Urgent {
			written := a.restartedBy(steps[i].Writes)
			silent = slices.DeleteFunc(a.restarting(), func(j int) bool { return slices.Contains(written, j) })
		}
		a.silence(silent...)
		a.play(&steps[i])
		a.resume(silent...)
	}
}
