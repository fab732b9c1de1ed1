package rollout

import (
	"slices"
	"time"

	"tpcd/internal/daemon/history"
	"tpcd/internal/layout"
	"tpcd/internal/wlan"
)

// Visit is one session on an AP: a read, or a write with its read-back.
type Visit struct {
	Name  string
	Write *wlan.Reading // nil for a read
	// Restore says that Write is an original, with the stored power of a radio that is off.
	Restore bool

	ap    *accessPoint
	turn  uint64
	began time.Time
	job   *job
	raise bool
	err   error
}

func (v *Visit) setting() layout.Setting { return v.Write.Setting() }

// achievedBy reports whether a reading shows the write as done.
func (v *Visit) achievedBy(r wlan.Reading) bool {
	return r.Setting() == v.Write.Setting() && (!v.Restore || r.PowerDBm == v.Write.PowerDBm)
}

// schedule shares the free sessions between the writes and the reads that are
// due. Neither starves the other, and APs that do not answer take half at most.
func (c *Controller) schedule(now time.Time, writes []*Visit) []*Visit {
	free := c.cfg.Parallel - c.visits
	if free <= 0 {
		return nil
	}
	var reads []*accessPoint
	reading, failing := 0, 0
	for _, ap := range c.aps {
		switch {
		case ap.visit == nil && !ap.due.After(now):
			reads = append(reads, ap)
		case ap.visit != nil && ap.err != nil:
			failing++
		case ap.visit != nil && ap.visit.Write == nil:
			reading++
		}
	}
	kept := min(len(reads), max(c.cfg.Parallel/4-reading-failing, 0))
	visits := writes[:min(len(writes), max(free-kept, 0))]
	for _, write := range visits {
		c.begin(now, write)
		c.setResult(write.job, write.Name, history.Pending, nil)
	}
	slices.SortStableFunc(reads, func(a, b *accessPoint) int { return a.due.Compare(b.due) })
	for _, ap := range reads {
		if len(visits) == free || ap.visit != nil || ap.err != nil && failing >= max(c.cfg.Parallel/2, 1) {
			continue
		}
		if ap.err != nil {
			failing++
		}
		visits = append(visits, c.begin(now, &Visit{Name: ap.Name, ap: ap}))
	}
	return visits
}

func (c *Controller) begin(now time.Time, v *Visit) *Visit {
	c.turn++
	c.visits++
	v.turn, v.began, v.ap.visit = c.turn, now, v
	return v
}
