package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestLeaveRoomAddsThreadsButNoWorkers(t *testing.T) {
	before := runtime.GOMAXPROCS(0)
	ctx, undo := LeaveRoom(t.Context())
	var workers atomic.Int64
	err := ForWith(ctx, 100*before, func() int64 { return workers.Add(1) }, func(int64, int) {})
	during := runtime.GOMAXPROCS(0)
	undo()
	if err != nil || int(workers.Load()) != before || during <= 2*before || runtime.GOMAXPROCS(0) != before {
		t.Errorf("%d cores gave %d workers on %d threads, and left %d: %v", before, workers.Load(), during, runtime.GOMAXPROCS(0), err)
	}
}
