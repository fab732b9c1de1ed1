package optimizer

// lists holds many short lists in one array.
type lists[T any] struct {
	starts []int32
	items  []T
}

// newLists makes room for lists of the given lengths. put fills them, from
// the front, and they are ready once every one is full.
func newLists[T any](lengths []int32) (l lists[T], put func(list int, item T)) {
	// While they fill, starts[i+1] is the next free place of list i.
	l.starts = make([]int32, len(lengths)+1)
	total := int32(0)
	for i, length := range lengths {
		l.starts[i+1] = total
		total += length
	}
	l.items = make([]T, total)
	return l, func(list int, item T) {
		l.items[l.starts[list+1]] = item
		l.starts[list+1]++
	}
}

func (l *lists[T]) of(list int) []T { return l.items[l.starts[list]:l.starts[list+1]] }

func (l *lists[T]) longest() (length int) {
	for i := range len(l.starts) - 1 {
		length = max(length, len(l.of(i)))
	}
	return length
}
