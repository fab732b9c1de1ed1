package terminal

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
)

func TestFiguresAreShownOnlyWhileSomeAPAnswers(t *testing.T) {
	for _, answers := range []bool{true, false} {
		status := &daemon.Status{
			Ready: true, Blackout: true, Observed: &daemon.Score{},
			APs: []rollout.AP{{Up: new(false)}, {Up: new(false)}, {Up: &answers}},
		}
		var text strings.Builder
		if err := WriteStatus(&text, status, false); err != nil || strings.Contains(text.String(), "% covered") != answers {
			t.Errorf("an AP answers: %t; error %v, and:\n%s", answers, err, &text)
		}
	}
}

func TestALargeSiteIsSummedUpAndNamesWhatNeedsAttention(t *testing.T) {
	status := &daemon.Status{Mode: config.ModeObserve, Waiting: &rollout.Waiting{Reason: rollout.ReasonObserve}}
	for i := range 40 {
		name, from := fmt.Sprint("ap-", i), &layout.Setting{On: true, PowerDBm: 17}
		status.APs = append(status.APs, rollout.AP{Name: name, State: rollout.StateOutOfSync, Observed: from})
		status.Waiting.Changes = append(status.Waiting.Changes, history.Change{Name: name, From: from, To: layout.Setting{On: i%4 > 0, PowerDBm: 9}})
	}
	status.APs[7].State, status.APs[7].Error = rollout.StateDown, "ap-7: no answer"
	var brief, full strings.Builder
	if err := errors.Join(WriteStatus(&brief, status, false), WriteStatus(&full, status, true)); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"39 ok, 1 down", "It would lower 30 APs, switch off 10 APs.", "ap-7: no answer"} {
		if !strings.Contains(brief.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, &brief)
		}
	}
	if strings.Count(brief.String(), "ap-") != 2 || strings.Count(full.String(), "ap-") != 81 || strings.Contains(full.String(), "out of sync") {
		t.Errorf("got\n%s\nand with all\n%s", &brief, &full)
	}
}
