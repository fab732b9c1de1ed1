package sheet

import "math"

// Unit maps the spellings that a heading or a cell may carry, as Key writes
// them, to what turns such a value into the unit itself.
type Unit map[string]Conversion

// Conversion turns a value into another unit.
type Conversion func(float64) float64

// Times is the conversion by a factor.
func Times(factor float64) Conversion { return func(v float64) float64 { return v * factor } }

func same(v float64) float64 { return v }

// Metres is the unit of lengths.
func Metres() Unit {
	return Unit{
		"m": same, "metre": same, "metres": same, "meter": same, "meters": same,
		"cm": Times(0.01), "mm": Times(0.001), "ft": Times(0.3048), "feet": Times(0.3048), "in": Times(0.0254), "inches": Times(0.0254),
	}
}

// DB is the unit of losses and gains.
func DB() Unit { return Unit{"db": same, "dbi": same} }

// DBPerMetre is the unit of loss along a path.
func DBPerMetre() Unit { return Unit{"dbperm": same} }

// DBm is the unit of power. Milliwatts give tenths of a dB, so that the 25 mW
// of a device's menu are the 14 dBm that they stand for.
func DBm() Unit {
	return Unit{"dbm": same, "mw": func(mW float64) float64 { return math.Round(100*math.Log10(mW)) / 10 }}
}

// Degrees is the unit of angles.
func Degrees() Unit { return Unit{"deg": same, "degrees": same} }

// MHz is the unit of frequencies and of a channel's width.
func MHz() Unit { return Unit{"mhz": same, "ghz": Times(1000)} }

func isUnit(key string) bool {
	for _, unit := range []Unit{Metres(), DB(), DBPerMetre(), DBm(), Degrees(), MHz()} {
		if unit[key] != nil {
			return true
		}
	}
	return false
}
