package sheet

// Unit maps the spellings that a heading or a cell may carry, as Key writes
// them, to the factor that turns such a value into the unit itself.
type Unit map[string]float64

// Metres is the unit of lengths.
func Metres() Unit {
	return Unit{
		"m": 1, "metre": 1, "metres": 1, "meter": 1, "meters": 1,
		"cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048, "in": 0.0254, "inches": 0.0254,
	}
}

// DB is the unit of losses and gains.
func DB() Unit { return Unit{"db": 1, "dbi": 1} }

// DBPerMetre is the unit of loss along a path.
func DBPerMetre() Unit { return Unit{"dbperm": 1} }

// DBm is the unit of power.
func DBm() Unit { return Unit{"dbm": 1} }

// Degrees is the unit of angles.
func Degrees() Unit { return Unit{"deg": 1, "degrees": 1} }

func isUnit(key string) bool {
	for _, unit := range []Unit{Metres(), DB(), DBPerMetre(), DBm(), Degrees()} {
		if unit[key] != 0 {
			return true
		}
	}
	return false
}
