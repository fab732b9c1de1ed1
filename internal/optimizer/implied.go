package optimizer

import "slices"

// withoutImplied drops each demand that is met whenever some mandatory one is.
// At a target of 100% that leaves little more than the corners between APs.
func (d *demands) withoutImplied(s *network) *demands {
	if !slices.ContainsFunc(d.list, func(dm demand) bool { return dm.weight == mandatory }) {
		return d
	}
	// A demand left in costs only time, so the hunt for one that implies it is bounded.
	const maxCandidates = 1024

	type candidate struct {
		demand int32
		aps    uint64 // a bit for each of its APs, modulo 64
	}
	byFirstAP := make([][]candidate, len(s.aps))
	weights := make([]int64, len(d.list))
next:
	for _, i := range d.hardestFirst(s) {
		options := d.options.of(int(i))
		aps := uint64(0)
		for _, slot := range options {
			aps |= 1 << (s.apOf(slot) % 64)
		}
		for _, slot := range options {
			candidates := byFirstAP[s.apOf(slot)]
			for k, c := range candidates[:min(len(candidates), maxCandidates)] {
				if c.aps&^aps == 0 && d.implies(s, int(c.demand), int(i)) {
					// What implies one demand tends to imply many.
					candidates[k], candidates[k/2] = candidates[k/2], c
					continue next
				}
			}
		}
		if weights[i] = d.list[i].weight; weights[i] == mandatory {
			first := s.apOf(options[0])
			byFirstAP[first] = append(byFirstAP[first], candidate{i, aps})
		}
	}
	return d.reweighed(s, weights)
}

// hardestFirst orders the demands by the number of slots that they hear, which
// puts each after those that imply it.
func (d *demands) hardestFirst(s *network) []int32 {
	ease := make([]int, len(d.list))
	for i := range ease {
		for _, slot := range d.options.of(i) {
			ease[i] += s.aps[s.apOf(slot)].top - s.levelOf(slot) + 1
		}
	}
	lengths := make([]int32, slices.Max(ease)+1)
	for _, e := range ease {
		lengths[e]++
	}
	byEase, put := newLists[int32](lengths)
	for i, e := range ease {
		put(e, int32(i))
	}
	return byEase.items
}

// implies reports whether demand b hears every slot that a hears, and needs no more.
func (d *demands) implies(s *network, a, b int) bool {
	if d.list[a].need < d.list[b].need {
		return false
	}
	others := d.options.of(b)
	for _, slot := range d.options.of(a) {
		for len(others) > 0 && s.apOf(others[0]) < s.apOf(slot) {
			others = others[1:]
		}
		if len(others) == 0 || others[0] > slot {
			return false
		}
	}
	return true
}
