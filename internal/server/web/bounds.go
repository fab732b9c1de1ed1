package web

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"
)

// slots bounds how many requests do one kind of costly work at a time.
type slots struct {
	taken    chan struct{}
	patience time.Duration
	busy     string
}

func newSlots(n int, patience time.Duration, busy string) slots {
	return slots{make(chan struct{}, n), patience, busy}
}

// take waits for a slot. If there is no error, the caller must release it.
func (s slots) take(ctx context.Context) error {
	select {
	case s.taken <- struct{}{}:
		return nil
	case <-time.After(s.patience):
		return failure{http.StatusTooManyRequests, s.busy + "; try again in a moment"}
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s slots) release() { <-s.taken }

// cacheLifetime frees the memory of a large floor once nobody is looking.
const cacheLifetime = 15 * time.Minute

// cache keeps the few values that were used last.
type cache[V any] struct {
	limit int

	mu      sync.Mutex
	entries []*cached[V] // the one used last is last
}

type cached[V any] struct {
	key    string
	value  V
	expiry *time.Timer
}

func (c *cache[V]) get(key string) (value V, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.entries, func(e *cached[V]) bool { return e.key == key })
	if i < 0 {
		return value, false
	}
	entry := c.entries[i]
	entry.expiry.Reset(cacheLifetime)
	c.entries = append(slices.Delete(c.entries, i, i+1), entry)
	return entry.value, true
}

func (c *cache[V]) put(key string, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.removeLocked(key)
	if len(c.entries) == c.limit {
		c.removeLocked(c.entries[0].key)
	}
	c.entries = append(c.entries, &cached[V]{key, value, time.AfterFunc(cacheLifetime, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.removeLocked(key)
	})})
}

func (c *cache[V]) removeLocked(key string) {
	if i := slices.IndexFunc(c.entries, func(e *cached[V]) bool { return e.key == key }); i >= 0 {
		c.entries[i].expiry.Stop()
		c.entries = slices.Delete(c.entries, i, i+1)
	}
}
