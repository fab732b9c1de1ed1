package geometry

import (
	"cmp"
	"iter"
	"slices"
)

// Index finds those of many boxes that meet a place, without a look at each.
type Index struct{ clusters []cluster }

// cluster is some boxes that start about equally far north.
type cluster struct {
	bounds  Box
	members []member
}

type member struct {
	Box
	number int
}

const clusterSize = 8

// NewIndex numbers the boxes from 0.
func NewIndex(boxes []Box) Index {
	members := make([]member, len(boxes))
	for i, box := range boxes {
		members[i] = member{box, i}
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Or(cmp.Compare(a.Min.Y, b.Min.Y), cmp.Compare(a.Min.X, b.Min.X)) })
	var x Index
	for members := range slices.Chunk(members, clusterSize) {
		bounds := members[0].Box
		for _, m := range members {
			bounds = bounds.Include(m.Min).Include(m.Max)
		}
		x.clusters = append(x.clusters, cluster{bounds, members})
	}
	return x
}

// Overlapping yields the number of each box that shares a point with place. They
// come in rows, from the south-west: work on boxes that are alike is much faster
// in that order than in a tree's, as the processor then foresees its branches.
func (x Index) Overlapping(place Box) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range x.clusters {
			if !x.clusters[i].bounds.Overlaps(place) {
				continue
			}
			for _, m := range x.clusters[i].members {
				if m.Overlaps(place) && !yield(m.number) {
					return
				}
			}
		}
	}
}
