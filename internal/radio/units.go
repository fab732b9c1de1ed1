package radio

import "math"

// MW converts a power from dBm to mW.
func MW(dBm float64) float64 { return linear(dBm) }

// DBm converts a power from mW to dBm. Zero gives −Inf.
func DBm(mW float64) float64 { return 10 * math.Log10(mW) }

// linear converts a ratio from dB.
func linear(dB float64) float64 { return math.Exp(dB * (math.Ln10 / 10)) }
