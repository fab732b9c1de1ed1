package importer

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"tpcd/internal/design/importer/draft"
	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// setRequirement gives a new layout what the file asks of the signal.
func (j *job) setRequirement(l *layout.Layout) {
	q := j.Requirement
	if q == nil {
		j.Notef("assumed clients that need %g dBm from one AP", l.Client.ThresholdDBm)
		return
	}
	draft.SetByBand(&l.Client.ThresholdDBm, &l.ByBand.Client, "threshold_dbm", q.ThresholdDBm)
	draft.SetByBand(&l.Coverage.Redundancy, &l.ByBand.Coverage, "redundancy", q.Redundancy)
	j.Notef("took the requirement %s for the whole floor; the layout's margins come on top of it", describe(q))
}

// noteRequirement tells when the file asks for more than the site's own layout.
func (j *job) noteRequirement(l *layout.Layout) {
	q := j.Requirement
	if q == nil {
		return
	}
	for band := range q.ThresholdDBm {
		if floor := l.OnBand(band); floor.Client.ThresholdDBm < q.ThresholdDBm[band] || float64(floor.Coverage.Redundancy) < q.Redundancy[band] {
			j.NoteOnce("kept the layout's threshold_dbm and redundancy, though the file asks for more: %s", describe(q))
		}
	}
}

func describe(q *draft.Requirement) string {
	var parts []string
	for _, band := range slices.Sorted(maps.Keys(q.ThresholdDBm)) {
		parts = append(parts, fmt.Sprintf("%g dBm from %s at %s", q.ThresholdDBm[band], tomlfile.Count(int(q.Redundancy[band]), "AP"), band.Label()))
	}
	return fmt.Sprintf("%q (%s)", q.Name, strings.Join(parts, ", "))
}
