package parallel

import "sync"

// Counter returns a function for each of n tasks to call when it is finished.
// It tells progress what share of them is, one call at a time.
func Counter(n int, progress func(done float64)) (finished func()) {
	var mu sync.Mutex
	done := 0
	return func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(float64(done) / float64(n))
	}
}
