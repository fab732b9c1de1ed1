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
	for range min(n, runtime.GOMAXPROCS(0)) {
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
