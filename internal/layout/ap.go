package layout

import (
	"math"

	"tpcd/internal/layout/geometry"
)

// AP is one radio of an access point, with the layout's defaults for its band
// and its own keys merged.
type AP struct {
	Name string
	Band Band
	X, Y float64
	Radio
	Channel int    // the primary; 0 if it is not known
	BSSID   BSSIDs // by which a survey may know it
	Source  string // the import that made it, if any
}

// Position returns where the AP hangs.
func (ap AP) Position() geometry.Point { return geometry.Point{X: ap.X, Y: ap.Y} }

// State says whether a plan may switch a radio on and off.
type State string

// The values of an AP's state key.
const (
	StateAuto State = "auto"
	StateOn   State = "on"
	StateOff  State = "off"
)

// Radio holds the keys that [ap_defaults] and [[ap]] share.
type Radio struct {
	Height        float64
	GainDB        float64
	AttenuationDB float64
	MinPowerDBm   float64
	MaxPowerDBm   float64
	PowerStepDB   float64
	State         State

	Antenna         string  // the name of one of the layout's; "" is the same in every direction
	AzimuthDeg      float64 // clockwise from +y
	DowntiltDeg     float64
	ChannelWidthMHz int // 0 means 20
}

// MaxLevels bounds the power steps of one radio: 100 dB in steps of 0.1 dB.
const MaxLevels = 1001

// Level numbers a radio's settings as in the paper's Table 1: 0 is off, 1 the
// least power, and TopLevel full power.
type Level int

// BottomLevel returns the least level that a plan may use.
func (r Radio) BottomLevel() Level {
	if r.State == StateOn {
		return 1
	}
	return 0
}

// TopLevel returns the level of full power, or 0 if the radio must stay off.
func (r Radio) TopLevel() Level {
	if r.State == StateOff {
		return 0
	}
	return Level(math.Round((r.MaxPowerDBm-r.MinPowerDBm)/r.PowerStepDB)) + 1
}

// Setting returns what a level means on this radio.
func (r Radio) Setting(level Level) Setting {
	if level == 0 {
		return Setting{}
	}
	// Rounded, since steps such as 0.1 dB do not add up exactly; + 0 turns −0 into 0.
	powerDBm := r.MinPowerDBm + float64(level-1)*r.PowerStepDB
	return Setting{On: true, PowerDBm: math.Round(powerDBm*1e9)/1e9 + 0}
}

// Level returns the allowed level nearest to s, and whether it is s exactly.
func (r Radio) Level(s Setting) (level Level, exact bool) {
	if s.On {
		level = Level(max(math.Round((s.PowerDBm-r.MinPowerDBm)/r.PowerStepDB)+1, 1))
	}
	level = min(max(level, r.BottomLevel()), r.TopLevel())
	nearest := r.Setting(level)
	return level, nearest.On == s.On && (!s.On || math.Abs(nearest.PowerDBm-s.PowerDBm) < 1e-6)
}

// FullPower returns every AP's strongest setting, in the layout's order.
func (l *Layout) FullPower() []Setting {
	settings := make([]Setting, len(l.APs))
	for i, ap := range l.APs {
		settings[i] = ap.Setting(ap.TopLevel())
	}
	return settings
}
