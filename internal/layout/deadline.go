package layout

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
)

// Deadline is how long a layout file may hang, or keep changing, before it counts as stale.
const Deadline = 20 * time.Second

// ErrStale says that it is not known what the layout file holds.
var ErrStale = errors.New("the file is stale")

// maxUnanswered bounds the reads of one file that are under way. One from a share
// that has gone cannot be interrupted, and keeps a thread.
const maxUnanswered = 64

var unanswered sync.Map // path → *atomic.Int32

// WithinDeadline returns the result of some work on the file at path. If that
// hangs, it leaves the work behind and returns ErrStale.
func WithinDeadline[T any](path string, work func() T) (result T, err error) {
	stale := fmt.Errorf("%s: %w: reading it has taken more than %s; check the disk or the network share", path, ErrStale, Deadline)
	value, _ := unanswered.LoadOrStore(path, new(atomic.Int32))
	count := value.(*atomic.Int32)
	if count.Add(1) > maxUnanswered {
		count.Add(-1)
		return result, stale
	}
	done := make(chan T, 1)
	go func() {
		defer count.Add(-1)
		done <- work()
	}()
	timer := time.NewTimer(Deadline)
	defer timer.Stop()
	select {
	case result = <-done:
		return result, nil
	case <-timer.C:
		return result, stale
	}
}
