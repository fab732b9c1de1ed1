package optimizer

// indexSet is a set of APs or of groups that remembers the order in which they came.
type indexSet struct {
	list []int
	has  []bool
}

func newIndexSet(size int) indexSet { return indexSet{has: make([]bool, size)} }

func (s *indexSet) add(i int) {
	if !s.has[i] {
		s.has[i], s.list = true, append(s.list, i)
	}
}

func (s *indexSet) deleteFunc(unwanted func(i int) bool) {
	kept := s.list[:0]
	for _, i := range s.list {
		if s.has[i] = !unwanted(i); s.has[i] {
			kept = append(kept, i)
		}
	}
	s.list = kept
}

func (s *indexSet) clear() {
	for _, i := range s.list {
		s.has[i] = false
	}
	s.list = s.list[:0]
}

// partSet is a set of demands.
type partSet struct {
	groups  []int32  // that have any in it
	demands []uint64 // for each group
}

func newPartSet(groups int) partSet {
	return partSet{groups: make([]int32, 0, groups+1), demands: make([]uint64, groups)}
}

func (s *partSet) add(p part) {
	if s.demands[p.group] == 0 {
		s.groups = append(s.groups, p.group)
	}
	s.demands[p.group] |= p.demands
}

// addAll is add without a branch, which would be guessed wrong half the time.
func (s *partSet) addAll(parts []part) {
	groups, demands, n := s.groups[:cap(s.groups)], s.demands, len(s.groups)
	for _, p := range parts {
		had := demands[p.group]
		groups[n], demands[p.group] = p.group, had|p.demands
		n += int((had|-had)>>63 ^ 1)
	}
	s.groups = groups[:n]
}

func (s *partSet) clear() {
	for _, g := range s.groups {
		s.demands[g] = 0
	}
	s.groups = s.groups[:0]
}
