package ekahau

import (
	"cmp"
	"math"
	"slices"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/layout"
)

type esxRequirement struct {
	ID, Name  string
	IsDefault bool
	Criteria  []*esxCriterion
}

type esxCriterion struct {
	RadioTechnology, FrequencyBand, Type string
	Value                                float64
	AdditionalLimit                      float64 // the signal at which APs are counted
}

// onBand returns the least signal, or 0, and how many APs must give it. weaker
// is set if the project asks for more APs at a weaker signal, which a layout cannot.
func (q esxRequirement) onBand(band layout.Band) (thresholdDBm, redundancy float64, weaker bool) {
	criteria := slices.DeleteFunc(slices.Clone(q.Criteria), func(c *esxCriterion) bool {
		return c == nil || !isWiFi(c.RadioTechnology) || c.FrequencyBand != "" && bandNamed(c.FrequencyBand) != band
	})
	for _, c := range criteria {
		draft.SetIf(c.Type == "SIGNAL_STRENGTH", &thresholdDBm, c.Value)
	}
	redundancy = 1
	for _, c := range criteria {
		aps, dBm := map[string]float64{"SECONDARY_SIGNAL_STRENGTH": 2, "TERTIARY_SIGNAL_STRENGTH": 3}[c.Type], c.Value
		if c.Type == "NUMBER_OF_ACCESS_POINTS" {
			aps, dBm = math.Ceil(c.Value), c.AdditionalLimit
		}
		if dBm >= thresholdDBm {
			redundancy = max(redundancy, aps)
		} else if aps > 1 {
			weaker = true
		}
	}
	return thresholdDBm, redundancy, weaker
}

// requirement returns nil for one that is unknown, or that asks for no signal.
func (r *reader) requirement(id string) *draft.Requirement {
	if found, known := r.requirements[id]; known {
		return found
	}
	r.requirements[id] = nil
	i := slices.IndexFunc(r.project.requirements, func(q esxRequirement) bool { return q.ID == id })
	if i < 0 {
		return nil
	}
	q := r.project.requirements[i]
	found := &draft.Requirement{Name: draft.CleanName(q.Name), ThresholdDBm: map[layout.Band]float64{}, Redundancy: map[layout.Band]float64{}}
	for _, band := range r.bands {
		thresholdDBm, redundancy, weaker := q.onBand(band)
		if thresholdDBm != 0 {
			r.requirements[id] = found
		}
		found.ThresholdDBm[band], found.Redundancy[band] = cmp.Or(thresholdDBm, r.Base.OnBand(band).Client.ThresholdDBm), redundancy
		if weaker && thresholdDBm != 0 {
			r.NoteOnce("the requirement %q also asks for further APs at a weaker signal, which a layout cannot; raise redundancy if you need them", found.Name)
		}
	}
	return r.requirements[id]
}

// addRequirement takes for the whole floor the requirement of its largest
// coverage area, or else the project's default.
func (r *reader) addRequirement() {
	id, largest := "", 0.0
	for _, q := range r.project.requirements {
		draft.SetIf(q.IsDefault, &id, q.ID)
	}
	for _, area := range r.project.coverage {
		if size := area.Area.Area(); area.FloorPlanID == r.floor.ID && size > largest && r.requirement(area.RequirementID) != nil {
			id, largest = area.RequirementID, size
		}
	}
	r.Requirement = r.requirement(id)
}

// applyRequirement gives a zone the rules of its area, and reports whether they are not the floor's.
func (r *reader) applyRequirement(zone *layout.Zone, area esxArea) bool {
	own := r.requirement(area.RequirementID)
	if own == nil || own == r.Requirement {
		return false
	}
	draft.SetByBand(&zone.ThresholdDBm, &zone.ByBand, "threshold_dbm", own.ThresholdDBm)
	draft.SetByBand(&zone.Redundancy, &zone.ByBand, "redundancy", own.Redundancy)
	return true
}
