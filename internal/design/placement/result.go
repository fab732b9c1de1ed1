package placement

import (
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/layout"
	"tpcd/internal/radio"
	"tpcd/internal/report"
)

// Result is a layout with APs added, and the exact count of what they achieve.
type Result struct {
	Layout *layout.Layout // only its APs differ from the one given
	Added  int            // the last so many of them
	Points int            // summed over the bands
	Unmet  int            // points that still hear too few APs at full power

	options  Options
	unusable []string // why mounting points were left out
	gaps     []string // where the unmet points are
}

func (r *Result) judge(tables *radio.Tables) {
	fullPower := tables.Layout().FullPower()
	coverage, gaps := tables.Coverage(fullPower), report.NewGaps(tables, fullPower)
	r.Points += coverage.Points
	r.Unmet += coverage.Points - coverage.Reachable + coverage.Thin
	r.gaps = slices.Concat(
		r.gaps,
		firstFew("no AP is heard in ", gaps.Holes, gaps.HoleCount),
		firstFew("too few APs are heard in ", gaps.ThinAreas, gaps.ThinAreaCount),
	)
}

// firstFew words a few of total items, each after the prefix.
func firstFew[T any](prefix string, items []T, total int) (lines []string) {
	const shown = 5
	for _, item := range items[:min(len(items), shown)] {
		lines = append(lines, fmt.Sprint(prefix, item))
	}
	if total > len(lines) {
		lines = append(lines, fmt.Sprintf("and %d more like these", total-len(lines)))
	}
	return lines
}

// Summary says in one line what was added, and what that covers.
func (r *Result) Summary() string {
	return fmt.Sprintf("APs: %d added, %d in all. At full power, %d of %d points hear as many as they should.",
		r.Added, len(r.Layout.APs), r.Points-r.Unmet, r.Points)
}

// Warnings says which mounting points were of no use, what cannot be covered,
// and what would help.
func (r *Result) Warnings() []string {
	warnings := firstFew("left out the mounting point on ", r.unusable, len(r.unusable))
	if r.Unmet == 0 {
		return warnings
	}
	var remedies []string
	if r.options.Mounts != nil {
		remedies = append(remedies, "add mounting points nearby")
	}
	if r.options.MinSeparation > 0 {
		remedies = append(remedies, fmt.Sprintf("lower --min-separation from %g m", r.options.MinSeparation))
	}
	remedies = append(remedies, "change the height or power in [ap_defaults]")
	warnings = append(warnings, r.gaps...)
	return append(warnings, fmt.Sprintf("found no allowed place for an AP that would help there; %s, or make it an ignored zone",
		strings.Join(remedies, ", ")))
}
