package sheet

// Field describes a column to look for.
type Field struct {
	// Names are the headings it may have, the preferred one first, each
	// without the unit: "loss" also finds "loss_db" and "Loss (dB)".
	Names []string
	// Unit is nil for text.
	Unit Unit
	// Strict takes no heading with other words in brackets, where these matter.
	Strict bool
}

// Text is a field without a unit.
func Text(names ...string) Field { return Field{Names: names} }

// Length is a field in metres.
func Length(names ...string) Field { return Field{Names: names, Unit: Metres()} }

// Power is a field in dBm.
func Power(names ...string) Field { return Field{Names: names, Unit: DBm()} }

// Ratio is a field in dB.
func Ratio(names ...string) Field { return Field{Names: names, Unit: DB()} }

// Coordinate is a position along the axis "x" or "y", however it is headed.
func Coordinate(axis string) Field {
	names := []string{axis}
	for _, word := range []string{"pos", "position", "coord", "coordinate", "location"} {
		names = append(names, axis+" "+word, word+" "+axis)
	}
	return Length(names...)
}
