package rollout

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// limit is what the configuration and the AP itself leave a plan to choose
// from. The zero value leaves all that the layout offers.
type limit struct {
	Hold     hold           `json:"hold,omitempty"`
	At       layout.Setting `json:"at,omitzero"` // for holdIPCF and holdRefusing
	Capped   bool           `json:"capped,omitempty"`
	CapDBm   float64        `json:"cap_dbm,omitempty"`
	ByDevice bool           `json:"by_device,omitempty"` // the cap is the device's own
	KeepOn   bool           `json:"keep_on,omitempty"`
}

// hold is why a plan has no choice at all.
type hold string

const (
	holdUnmanaged hold = "unmanaged"  // no device: it cannot be read, so it counts as off
	holdAbsent    hold = "absent"     // silent, or not stable yet: it counts as off
	holdOtherBand hold = "other_band" // it counts as off in the layout's
	holdIPCF      hold = "ipcf"
	holdRefusing  hold = "refusing"
)

// passing reports whether the limit is a fault that should end some day.
func (m limit) passing() bool { return m.Hold == holdAbsent || m.Hold == holdRefusing }

// countsAsOff reports whether a plan must do without the AP.
func (m limit) countsAsOff() bool {
	return m.Hold == holdAbsent || m.Hold == holdUnmanaged || m.Hold == holdOtherBand
}

// narrow returns the radio with only the settings that the limit leaves.
func (m limit) narrow(r layout.Radio) layout.Radio {
	switch {
	case m.countsAsOff():
		return pin(r, layout.Setting{})
	case m.Hold != "":
		return pin(r, m.At)
	}
	return m.configured(r)
}

// configured is narrow for the configuration's part alone.
func (m limit) configured(r layout.Radio) layout.Radio {
	if m.KeepOn {
		if r.State == layout.StateOff {
			r.MaxPowerDBm = r.MinPowerDBm
		}
		r.State = layout.StateOn
	}
	if !m.Capped || m.CapDBm >= r.MaxPowerDBm {
		return r
	}
	steps := math.Floor((m.CapDBm-r.MinPowerDBm)/r.PowerStepDB + 1e-9)
	if steps < 0 {
		return pin(r, layout.Setting{On: r.State == layout.StateOn, PowerDBm: m.CapDBm})
	}
	r.MaxPowerDBm = r.Setting(layout.Level(steps) + 1).PowerDBm
	return r
}

// most returns the strongest setting that layout and configuration allow.
func (m limit) most(r layout.Radio) layout.Setting {
	r = m.configured(r)
	return r.Setting(r.TopLevel())
}

func pin(r layout.Radio, s layout.Setting) layout.Radio {
	if !s.On {
		r.State = layout.StateOff
		return r
	}
	r.State, r.MinPowerDBm, r.MaxPowerDBm = layout.StateOn, s.PowerDBm, s.PowerDBm
	return r
}

// nearest returns the radio's setting that is most like s.
func nearest(r layout.Radio, s layout.Setting) layout.Setting {
	level, _ := r.Level(s)
	return r.Setting(level)
}

// narrowed returns the layout that a search under the limits has to solve.
func narrowed(t *radio.Tables, limits map[string]limit) *layout.Layout {
	l := t.Layout()
	for _, band := range t.Bands() {
		l = l.WithBand(band.Name, narrowedBand(band.Tables, limits))
	}
	return l
}

func narrowedBand(t *radio.Tables, limits map[string]limit) *layout.Layout {
	l := t.Layout().Clone()
	for j, ap := range l.APs {
		l.APs[j].Radio = limits[ap.Name].narrow(ap.Radio)
	}
	if l.Coverage.Target == 1 {
		return l
	}
	// With fewer APs, a point that hears all that is left counts as covered in
	// the search, and not on the real floor. The target makes up for these.
	overrated := 0
	for cell, heard := range t.Heard(l.FullPower()) {
		if need := t.Need(cell); heard > 0 && (need == 0 || int(heard) < need) {
			overrated++
		}
	}
	if overrated > 0 {
		asked := t.Coverage(nil)
		l.Coverage.Target = min(1, (float64(asked.Wanted+overrated)-0.5)/float64(asked.Points))
	}
	return l
}
