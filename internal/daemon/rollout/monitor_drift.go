package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

const (
	// maxReverts is how often in a row a setting is put right at once.
	maxReverts = 5
	// lasting is how long a write must hold for the next change not to count as a revert.
	lasting = 6 * time.Hour

	// So many APs, each changed back so often, look like a second controller.
	contestedAPs     = 2
	contestedReverts = 3
)

// drifted handles a change from outside. An AP that undoes each write, as in a
// boot loop or under a second controller, counts as refusing it.
func (m *monitor) drifted(now time.Time, ap *accessPoint, was layout.Setting) {
	m.log.Warn("AP was changed outside tpcd", zap.String("ap", ap.Name), zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
	ap.restart(now)                                                 // it cannot have been later
	if ap.writtenAt.IsZero() && now.Sub(ap.revertedAt) <= lasting { // it has undone nothing of tpcd's
		return
	}
	if ap.reverts++; now.Sub(ap.writtenAt) > lasting {
		ap.reverts = 0
	}
	ap.writtenAt, ap.revertedAt = time.Time{}, now
	m.judgeContest(now)
	if ap.reverts < maxReverts {
		return
	}
	ap.writeErr = wlan.Ignored.Errorf("%s: its setting has changed back %d times in a row; check whether it reboots, or whether something else controls it", ap.Name, ap.reverts)
	ap.retryAt, ap.pinned = now.Add(backoff(m.retryWait(), ap.reverts-maxReverts+1)), ap.setting().Below(was)
	m.log.Warn("AP does not keep its setting", zap.String("ap", ap.Name), zap.Duration("retry_in", ap.retryAt.Sub(now)))
}

// judgeContest stops the lowerings until a reload if something else controls the
// APs too. Two daemons that both do so end on the higher of their settings.
func (m *monitor) judgeContest(now time.Time) {
	var names []string
	for _, ap := range m.aps {
		if ap.reverts >= contestedReverts && now.Sub(ap.revertedAt) <= lasting {
			names = append(names, ap.Name)
		}
	}
	if len(names) >= contestedAPs && !m.contested {
		m.contested = true
		m.log.Error("something else keeps changing the APs, such as a second tpcd; no power is lowered until a reload", zap.String("aps", someOf(names)))
	}
}
