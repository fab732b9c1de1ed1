package draft

import (
	"fmt"

	"tpcd/internal/file/tomlfile"
	"tpcd/internal/layout"
)

// Draft is what a reader has found in one file.
type Draft struct {
	Path   string
	Source string         // marks what is imported
	Base   *layout.Layout // what the draft will be merged into
	// Flags that several formats share. Zero values are "not given".
	Band   Band
	Height float64
	LossDB *float64

	Title     string
	Area      layout.Area // without a grid; empty if the file has no extent
	APs       []AP
	Obstacles []Obstacle
	Zones     []layout.Zone
	// Jitter is how far an outline may move between two imports and be the same.
	Jitter float64
	Notes  []string
}

// Errorf returns an error that names the file.
func (d *Draft) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: "+format, append([]any{d.Path}, args...)...)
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
