package rollout

import (
	"time"

	"go.uber.org/zap"

	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// maxReverts is how often in a row a setting is put right at once.
const maxReverts = 5

// drifted handles a change from outside. An AP that undoes each write soon after,
// as in a boot loop or under a second controller, counts as refusing it.
func (m *monitor) drifted(now time.Time, ap *accessPoint, was layout.Setting) {
	m.log.Warn("AP was changed outside tpcd", zap.String("ap", ap.Name), zap.Stringer("from", was), zap.Stringer("to", ap.setting()))
	ap.restart(now) // it cannot have been later
	if ap.reverts++; now.Sub(ap.writtenAt) > 2*m.cfg.PollInterval+m.cfg.FailureGrace {
		ap.reverts = 0
	}
	ap.writtenAt = time.Time{}
	if ap.reverts < maxReverts {
		return
	}
	ap.writeErr = wlan.Ignored.Errorf("%s: its setting has changed back %d times in a row; see whether it reboots, or something else controls it", ap.Name, ap.reverts)
	ap.retryAt, ap.pinned = now.Add(backoff(m.retryWait(), ap.reverts-maxReverts+1)), ap.setting().Below(was)
	m.log.Warn("AP does not keep its setting", zap.String("ap", ap.Name), zap.Duration("retry_in", ap.retryAt.Sub(now)))
}
