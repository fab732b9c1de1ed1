package terminal

import (
	"strings"
	"testing"

	"tpcd/internal/daemon"
	"tpcd/internal/daemon/rollout"
)

func TestFiguresAreShownOnlyWhileSomeAPAnswers(t *testing.T) {
	for _, answers := range []bool{true, false} {
		status := &daemon.Status{
			Ready: true, Blackout: true, Observed: &daemon.Score{},
			APs: []rollout.AP{{Up: new(false)}, {Up: new(false)}, {Up: &answers}},
		}
		var text strings.Builder
		if err := WriteStatus(&text, status); err != nil || strings.Contains(text.String(), "% covered") != answers {
			t.Errorf("an AP answers: %t; error %v, and:\n%s", answers, err, &text)
		}
	}
}
