package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"tpcd/internal/layout"
	"tpcd/internal/optimizer/steps"
	"tpcd/internal/radio"
)

// Rollout is the way from some settings to others, and what it costs.
type Rollout struct {
	Steps [][]Write `json:"steps"`
	// StepSeconds has for each step the time until its last radio sends again.
	// The SSH sessions come on top.
	StepSeconds     []float64 `json:"step_seconds"`
	DurationSeconds float64   `json:"duration_seconds"`

	// The points that lose the network, summed over the steps.
	InterruptedPoints         int     `json:"interrupted_points"`
	InterruptedCriticalPoints int     `json:"interrupted_critical_points"`
	DarkM2Seconds             float64 `json:"dark_m2_seconds"`
	// Interruptions are the largest, those in critical zones first.
	Interruptions     []Interruption `json:"interruptions"`
	InterruptionCount int            `json:"interruption_count"`
}

// Write is one AP's setting in a step.
type Write struct {
	layout.NamedSetting
	Bridge bool `json:"bridge,omitempty"` // only for the duration
}

// Interruption is an area that has no network while one AP restarts.
type Interruption struct {
	Patch
	Step           int      `json:"step"` // counted from 1
	AP             string   `json:"ap"`
	Seconds        float64  `json:"seconds"`
	CriticalPoints int      `json:"critical_points"`
	Zones          []string `json:"zones"`
}

// FindRollout orders a change as far as the layout alone tells.
func FindRollout(ctx context.Context, t *radio.Tables, from, to []layout.Setting, restart time.Duration, seed uint64) (*Rollout, error) {
	found, err := steps.Find(ctx, t, steps.RadiosOf(t.Layout(), from, to, restart), seed)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, ap := range t.Layout().APs {
		names = append(names, ap.Name)
	}
	return NewRollout(t, names, found), nil
}

// NewRollout describes steps for the APs with these names.
func NewRollout(t *radio.Tables, names []string, found []steps.Step) *Rollout {
	r := &Rollout{Steps: [][]Write{}, StepSeconds: []float64{}, Interruptions: []Interruption{}}
	r.InterruptedPoints, r.InterruptedCriticalPoints = steps.DarkPoints(found...)
	for i, step := range found {
		var writes []Write
		for _, w := range step.Writes {
			writes = append(writes, Write{w.Setting.Named(names[w.AP]), w.Bridge})
		}
		r.Steps, r.StepSeconds = append(r.Steps, writes), append(r.StepSeconds, step.Duration.Seconds())
		r.DurationSeconds += step.Duration.Seconds()
		for _, outage := range step.Dark {
			r.DarkM2Seconds += outage.M2Seconds
			r.Interruptions = append(r.Interruptions, Interruption{
				Patch: newPatch(t.Layout().APs[outage.AP].Band, t.Patch(outage.Cells)), Step: i + 1, AP: names[outage.AP], Seconds: outage.Duration.Seconds(),
				CriticalPoints: outage.Critical, Zones: ZonesOf(t, outage.Cells),
			})
		}
	}
	slices.SortStableFunc(r.Interruptions, func(a, b Interruption) int { return cmp.Or(b.CriticalPoints-a.CriticalPoints, b.Points-a.Points) })
	r.InterruptionCount, r.DarkM2Seconds = len(r.Interruptions), round(r.DarkM2Seconds, 2)
	r.Interruptions = r.Interruptions[:min(len(r.Interruptions), maxPatches)]
	return r
}

// AreaOf says how large some cells are, and where. There must be at least one.
func AreaOf(t *radio.Tables, cells []int) string {
	var areas []string
	for i, band := range t.Bands() {
		own := slices.DeleteFunc(slices.Clone(cells), func(cell int) bool { return cell/band.Tables.Grid().Cells() != i })
		if len(own) > 0 {
			share := float64(len(own)) / float64(band.Tables.Coverage(nil).Points)
			areas = append(areas, fmt.Sprintf("%s (%.1f%% of the floor)", newPatch(band.Name, t.Patch(own)), 100*share))
		}
	}
	return strings.Join(areas, " and ")
}

// ZonesOf names the zones that some cells lie in. It is never nil.
func ZonesOf(t *radio.Tables, cells []int) []string {
	names := []string{}
	for _, cell := range cells {
		if z := t.Grid().Rule(cell).Zone; z >= 0 && !slices.Contains(names, t.Layout().ZoneName(z)) {
			names = append(names, t.Layout().ZoneName(z))
		}
	}
	return names
}

func (i Interruption) String() string {
	text := fmt.Sprintf("%s for %s, while %s restarts in step %d", i.Patch, Seconds(i.Seconds), i.AP, i.Step)
	if len(i.Zones) > 0 {
		text += ", in " + strings.Join(i.Zones, ", ")
	}
	if i.CriticalPoints > 0 {
		text += fmt.Sprintf(" (%s critical)", Points(i.CriticalPoints))
	}
	return text
}

// Seconds words a duration, in minutes if it is long.
func Seconds(seconds float64) string {
	if seconds >= 120 {
		return fmt.Sprintf("%g min", round(seconds/60, 1))
	}
	return fmt.Sprintf("%g s", round(seconds, 1))
}
