package rollout

import (
	"maps"
	"slices"
	"time"

	"tpcd/internal/daemon/history"
)

// Save is a request to store a record.
type Save struct {
	history.Record
	Revision uint64
}

// Revision identifies the state as it is now. A Save with this revision or a later one holds it.
func (c *Controller) Revision() uint64 { return c.journal.revision }

func (c *Controller) dueSave(now time.Time) *Save {
	if !c.journal.due(now) {
		return nil
	}
	return c.unsaved()
}

// Stop returns what is left to save, or nil. It takes the place of the last
// Step, once all work has been answered.
func (c *Controller) Stop(now time.Time) *Save {
	c.sequencer.halt()
	c.noteResults(now)
	return c.unsaved()
}

func (c *Controller) unsaved() *Save {
	l := c.journal
	if !l.behind() {
		return nil
	}
	record := history.Record{State: c.memory(), Layouts: map[string][]byte{}, Limit: c.cfg.HistoryLimit}
	ids := slices.Sorted(maps.Keys(l.jobs))
	for i, id := range ids {
		j := l.jobs[id]
		if i < len(ids)-c.cfg.HistoryLimit { // the disk has been full for long
			delete(l.jobs, id)
			continue
		}
		record.Entries = append(record.Entries, j.Clone())
		if j.layout != nil {
			record.Layouts[j.Layout] = j.layout
		}
	}
	if floor := c.planner.current.floor; floor != nil {
		record.Layout, record.Layouts[floor.Checksum] = floor.Checksum, floor.Data
	}
	if l.originals > l.saved {
		for _, o := range c.undo.originals {
			record.Originals = append(record.Originals, *o)
		}
	}
	l.saving, l.urgent = &Save{record, l.revision}, false
	return l.saving
}
