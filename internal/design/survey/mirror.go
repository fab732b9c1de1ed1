package survey

import (
	"cmp"
	"fmt"
	"math"

	"tpcd/internal/design/columns"
	"tpcd/internal/radio"
)

// betterMirrored says how a survey fits far better with an axis counted from the
// floor's other side, or returns "". paths are the survey's as it is.
func betterMirrored(model *radio.Model, s *Survey, paths []path) string {
	const (
		leastGainDB   = 0.75
		leastEvidence = 20 // twice the log of the likelihood ratio
	)
	if s.mirror == columns.MirrorNone || len(paths) < minLinks {
		return ""
	}
	l := model.Layout()
	givenDB, _ := fitError(paths, coefficientsOf(l))
	best, bestDB := columns.Mirror(""), givenDB-leastGainDB
	for _, m := range append(columns.Mirrors(), columns.MirrorNone) {
		if m == cmp.Or(s.mirror, columns.MirrorNone) {
			continue
		}
		other := Survey{Links: s.Links}
		for _, position := range s.Positions {
			other.Positions = append(other.Positions, m.Point(s.mirror.Point(position, l.Area), l.Area))
		}
		if rmseDB, possible := fitError(trace(model, &other), coefficientsOf(l)); possible && rmseDB < bestDB {
			best, bestDB = m, rmseDB
		}
	}
	if best == "" || 2*float64(len(paths))*math.Log(givenDB/bestDB) < leastEvidence {
		return ""
	}
	if s.mirror != "" {
		return fmt.Sprintf("the survey fits far better with --mirror %s (RMSE %.1f dB, not %.1f)", best, bestDB, givenDB)
	}
	return fmt.Sprintf("the survey fits far better with %s mirrored (RMSE %.1f dB, not %.1f), as if it were counted from the floor's other side; "+
		"add --mirror %[1]s, or --mirror none if the positions are right", best, bestDB, givenDB)
}

// fitError returns the RMSE of a quick fit, and whether its signal fades with distance.
func fitError(paths []path, held coefficients) (rmseDB float64, possible bool) {
	for _, free := range [][]int{{termPL0, termExponent, termObstacle}, {termPL0, termExponent}} {
		if r, ok := regress(paths, free, held); ok {
			return rms(excesses(paths, r.values)), r.values[termExponent] >= 1
		}
	}
	return 0, false
}
