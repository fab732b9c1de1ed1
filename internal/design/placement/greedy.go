package placement

import (
	"container/heap"
	"context"
)

// fill adds the candidate that helps the most points, again and again, until none
// helps or so many are chosen. A candidate's worth only falls, so only the best one
// has to be counted again.
func (c *cover) fill(ctx context.Context, most int) {
	queue := make(ranking, len(c.candidates))
	for s := range queue {
		queue[s] = worth{s, c.heard(s).count(&c.short)}
	}
	heap.Init(&queue)
	for len(queue) > 0 && queue[0].points > 0 && len(c.chosen) < most && ctx.Err() == nil {
		best := &queue[0]
		if points := c.heard(best.candidate).count(&c.short); points < best.points {
			best.points = points
			heap.Fix(&queue, 0)
			continue
		}
		if c.fits(nowhere, best.candidate) {
			c.move(nowhere, best.candidate)
		}
		heap.Pop(&queue)
	}
}

type worth struct{ candidate, points int }

// ranking is a heap with the most points on top.
type ranking []worth

func (r ranking) Len() int           { return len(r) }
func (r ranking) Less(i, j int) bool { return r[i].points > r[j].points }
func (r ranking) Swap(i, j int)      { r[i], r[j] = r[j], r[i] }
func (r *ranking) Push(x any)        { *r = append(*r, x.(worth)) }

func (r *ranking) Pop() any {
	last := (*r)[len(*r)-1]
	*r = (*r)[:len(*r)-1]
	return last
}
