package web

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestCacheDropsWhatWasUsedLongestAgo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cache[int]{limit: 2}
		expect := func(key string, want int) {
			t.Helper()
			if got, _ := c.get(key); got != want {
				t.Errorf("%s is %d, want %d", key, got, want)
			}
		}
		c.put("a", 1)
		c.put("b", 2)
		expect("a", 1)
		c.put("c", 3)
		expect("b", 0)

		time.Sleep(cacheLifetime - time.Second)
		expect("a", 1)
		time.Sleep(2 * time.Second)
		expect("c", 0)
		expect("a", 1)
	})
}
