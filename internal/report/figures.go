package report

import (
	"math"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
)

// Figures are the totals of some settings. A value that does not exist, such as
// the dBm of no interference at all, is null.
type Figures struct {
	Points          int     `json:"points"`
	ReachablePoints int     `json:"reachable_points"`
	RequiredPoints  int     `json:"required_points"`
	CoveredPoints   int     `json:"covered_points"`
	CoverageRatio   float64 `json:"coverage_ratio"`
	Feasible        bool    `json:"feasible"`

	CoverageTarget       float64 `json:"coverage_target"`
	TargetMet            bool    `json:"target_met"`
	ThinPoints           int     `json:"thin_points"`
	CriticalPointsMissed int     `json:"critical_points_missed"`

	InterferenceDBm          *float64 `json:"interference_dbm"`
	FullPowerInterferenceDBm *float64 `json:"full_power_interference_dbm"`
	InterferenceRatio        *float64 `json:"interference_ratio"`

	Zones []Zone `json:"zones"`
}

// Zone is the coverage of a zone that is not ignored.
type Zone struct {
	Name            string  `json:"name"`
	Critical        bool    `json:"critical"`
	Points          int     `json:"points"`
	ReachablePoints int     `json:"reachable_points"`
	CoveredPoints   int     `json:"covered_points"`
	ThinPoints      int     `json:"thin_points"`
	CoverageRatio   float64 `json:"coverage_ratio"`
}

// NewFigures states a score of the floor l.
func NewFigures(l *layout.Layout, score radio.Score) Figures {
	f := Figures{
		Points:                   score.Points,
		ReachablePoints:          score.Reachable,
		RequiredPoints:           score.Required,
		CoveredPoints:            score.Covered,
		CoverageRatio:            score.Ratio(),
		Feasible:                 score.Feasible(),
		CoverageTarget:           l.Coverage.Target,
		TargetMet:                score.Covered >= score.Wanted,
		ThinPoints:               score.Thin,
		CriticalPointsMissed:     score.CriticalMissed,
		InterferenceDBm:          DBm(score.InterferenceMW),
		FullPowerInterferenceDBm: DBm(score.FullPowerInterferenceMW),
		Zones:                    []Zone{},
	}
	if ratio, ok := score.InterferenceRatio(); ok {
		f.InterferenceRatio = &ratio
	}
	for z, tally := range score.Zones {
		if zone := l.Zones[z]; !zone.Ignore {
			f.Zones = append(f.Zones, Zone{
				Name: l.ZoneName(z), Critical: zone.Critical,
				Points: tally.Points, ReachablePoints: tally.Reachable, CoveredPoints: tally.Covered, ThinPoints: tally.Thin,
				CoverageRatio: tally.Ratio(),
			})
		}
	}
	return f
}

// DBm returns a power in dBm to four places, or nil if there is no power.
func DBm(mW float64) *float64 { return finite(radio.DBm(mW), 4) }

func finite(value float64, places int) *float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return nil
	}
	return new(round(value, places))
}

func round(value float64, places int) float64 {
	return math.Round(value*math.Pow10(places))/math.Pow10(places) + 0
}
