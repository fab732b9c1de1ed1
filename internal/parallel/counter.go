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

// Part returns the progress of the i-th of n equal parts of some work. progress may be nil.
func Part(progress func(done float64), i, n int) func(done float64) {
	return func(done float64) {
		if progress != nil {
			progress((float64(i) + done) / float64(n))
		}
	}
}
