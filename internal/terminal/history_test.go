package terminal

import (
	"strings"
	"testing"

	"tpcd/internal/daemon/history"
)

func TestAPlanWithoutChangesSaysThatNothingWasWritten(t *testing.T) {
	for name, c := range map[string]struct {
		entry history.Entry
		says  bool
	}{
		"no changes": {history.Entry{CoverageRatio: new(0.0)}, true},
		"one change": {history.Entry{CoverageRatio: new(1.0), Changes: []history.Change{{Result: history.Done}}}, false},
		"a pause":    {history.Entry{Cause: history.CausePause}, false},
	} {
		var text strings.Builder
		c.entry.Outcome = history.Applied
		if err := WriteHistory(&text, []history.Entry{c.entry}); err != nil || strings.Contains(text.String(), "no AP was written") != c.says {
			t.Errorf("%s: %v\n%s", name, err, text.String())
		}
	}
}
