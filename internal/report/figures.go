package report

import (
	"encoding/json"
	"iter"
	"maps"
	"math"
	"slices"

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
	// CoChannel is there if every AP that is on has a channel.
	CoChannel *Power `json:"co_channel_interference_dbm,omitempty"`

	Zones []Zone `json:"zones"`
	// Bands are there if the layout has them. The figures above are then sums.
	Bands map[layout.Band]Figures `json:"bands,omitempty"`
}

// Power is an interference that is known. JSON has it in dBm, or null for none.
type Power struct{ MW float64 }

// MarshalJSON implements json.Marshaler.
func (p Power) MarshalJSON() ([]byte, error) { return json.Marshal(DBm(p.MW)) }

// UnmarshalJSON implements json.Unmarshaler.
func (p *Power) UnmarshalJSON(data []byte) error {
	dBm := math.Inf(-1)
	err := json.Unmarshal(data, &dBm)
	p.MW = radio.MW(dBm)
	return err
}

func (p Power) String() string { return Interference(DBm(p.MW)) }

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
	f, names := floorFigures(l, score), l.Bands()
	if names == nil {
		return f
	}
	scores := score.Bands
	if scores == nil {
		scores = []radio.Score{score}
	}
	f.Bands, f.CoverageTarget = map[layout.Band]Figures{}, CoverageTarget(l)
	for i, name := range names {
		band := floorFigures(l.OnBand(name), scores[i])
		f.Bands[name] = band
		for z, zone := range band.Zones {
			f.Zones[z].Critical = f.Zones[z].Critical || zone.Critical
		}
	}
	return f
}

// CoverageTarget returns a layout's target, or the mean of its bands' targets.
func CoverageTarget(l *layout.Layout) (mean float64) {
	byBand, bands := l.ByBand.Coverage["target"], l.Bands()
	if byBand == nil {
		return l.Coverage.Target
	}
	for _, band := range bands {
		mean += byBand[band] / float64(len(bands))
	}
	return mean
}

// On returns the figures of a band, and f itself for the band "".
func (f Figures) On(band layout.Band) Figures {
	if band == "" {
		return f
	}
	return f.Bands[band]
}

// EachBand yields the figures of each band in rising order, or only f, under
// the name "", if the layout has no bands.
func (f Figures) EachBand() iter.Seq2[layout.Band, Figures] { return eachBand(f.Bands, f) }

func eachBand[T any](bands map[layout.Band]T, whole T) iter.Seq2[layout.Band, T] {
	if bands == nil {
		bands = map[layout.Band]T{"": whole}
	}
	return func(yield func(layout.Band, T) bool) {
		for _, name := range slices.Sorted(maps.Keys(bands)) {
			if !yield(name, bands[name]) {
				return
			}
		}
	}
}

func floorFigures(l *layout.Layout, score radio.Score) Figures {
	f := Figures{
		Points:                   score.Points,
		ReachablePoints:          score.Reachable,
		RequiredPoints:           score.Required,
		CoveredPoints:            score.Covered,
		CoverageRatio:            score.Ratio(),
		Feasible:                 score.Feasible(),
		CoverageTarget:           l.Coverage.Target,
		TargetMet:                score.TargetMet(),
		ThinPoints:               score.Thin,
		CriticalPointsMissed:     score.CriticalMissed,
		InterferenceDBm:          DBm(score.InterferenceMW),
		FullPowerInterferenceDBm: DBm(score.FullPowerInterferenceMW),
		Zones:                    []Zone{},
	}
	if ratio, ok := score.InterferenceRatio(); ok {
		f.InterferenceRatio = &ratio
	}
	if score.HasChannels {
		f.CoChannel = &Power{score.CoChannelMW}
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
