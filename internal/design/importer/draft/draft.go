package draft

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Draft is what a reader has found in one file.
type Draft struct {
	Path   string
	Source string         // marks what is imported
	Base   *layout.Layout // what the draft will be merged into
	// Flags that several formats share. Zero values are "not given".
	Band   layout.Band
	Height float64
	LossDB *float64

	Title     string
	Area      layout.Area // without a grid; empty if the file has no extent
	Antennas  []layout.Antenna
	APs       []AP
	Obstacles []Obstacle
	Zones     []layout.Zone
	// Requirement is nil if the file has none.
	Requirement *Requirement
	// Picture returns the floor as PNG or JPEG, and Background says where it lies.
	// It is nil if the file has none.
	Picture    func() ([]byte, error)
	Background layout.Background
	// Jitter is how far an outline may move between two imports and be the same.
	Jitter float64
	Notes  []string
}

// Errorf returns an error that names the file.
func (d *Draft) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", d.Path, fmt.Errorf(format, args...))
}

// Notef tells the person what was assumed or left out.
func (d *Draft) Notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

// LeftOut notes n things, if there are any.
func (d *Draft) LeftOut(n int, noun, reason string) {
	if n > 0 {
		d.Notef("left out %s %s", tomlfile.Count(n, noun), reason)
	}
}

// NoteOnce is Notef for what may come up many times.
func (d *Draft) NoteOnce(format string, args ...any) {
	if !slices.Contains(d.Notes, fmt.Sprintf(format, args...)) {
		d.Notef(format, args...)
	}
}

// NoteAPs names the APs that have something, if there are any.
func (d *Draft) NoteAPs(what string, names []string) {
	const shown = 20
	if len(names) == 0 {
		return
	}
	slices.SortFunc(names, CompareNames)
	if more := len(names) - shown; more > 1 {
		names = append(names[:shown], fmt.Sprintf("and %d more", more))
	}
	d.Notef("APs with %s: %s", what, strings.Join(names, ", "))
}

// CompareNames puts AP-2 before AP-10.
func CompareNames(a, b string) int {
	return cmp.Or(cmp.Compare(KindOf(a), KindOf(b)), cmp.Compare(len(a), len(b)), cmp.Compare(a, b))
}
