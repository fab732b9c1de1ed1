// Package parallel spreads a loop over all cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls body with every index below n, in no fixed order. It stops early
// when ctx ends, and then returns its error.
func For(ctx context.Context, n int, body func(i int)) error {
	return ForWith(ctx, n, func() any { return nil }, func(_ any, i int) { body(i) })
}

// ForWith is For with scratch space, made once for each goroutine. Results must
// not depend on what an earlier index left in it.
func ForWith[S any](ctx context.Context, n int, newScratch func() S, body func(scratch S, i int)) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(n, cores(ctx)) {
		workers.Go(func() {
			scratch := newScratch()
			for i := int(next.Add(1) - 1); i < n && ctx.Err() == nil; i = int(next.Add(1) - 1) {
				body(scratch, i)
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

type coresKey struct{}

func cores(ctx context.Context) int {
	if n, ok := ctx.Value(coresKey{}).(int); ok {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// LeaveRoom gives the runtime more threads than the loops under the returned
// context fill, until undo is called. While all its threads compute, Go looks at
// the network only every 10 ms and queues what it finds, whereas the kernel runs
// a waking thread at once. So a server answers while a search uses every core.
func LeaveRoom(ctx context.Context) (_ context.Context, undo func()) {
	const loopsAtOnce, spare = 2, 4
	n := runtime.GOMAXPROCS(0)
	runtime.GOMAXPROCS(loopsAtOnce*n + spare)
	return context.WithValue(ctx, coresKey{}, n), func() { runtime.GOMAXPROCS(n) }
}
