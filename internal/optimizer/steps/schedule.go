package steps

import "slices"

// schedule says when each device is written. Times are even for the steps of
// the packing, which leaves room between them.
type schedule struct {
	*change
	first, last []int  // for each device; equal if it is written once, and never if not at all
	bridge      []bool // for each radio
	peak, end   int    // the time between the raises and the lowerings, and that after the last step
}

const never = -1

func newSchedule(o *order, up, down [][]int) *schedule {
	n := len(o.devices)
	s := &schedule{change: o.change, first: slices.Repeat([]int{never}, n), last: slices.Repeat([]int{never}, n), bridge: make([]bool, n)}
	s.peak = 2*len(up) - 1
	for _, wave := range slices.Concat(up, down) {
		for _, d := range wave {
			if s.last[d] = s.end; s.first[d] == never {
				s.first[d] = s.end
			}
		}
		s.end += 2
	}
	for j, r := range s.radios {
		s.bridge[j] = o.bridged[r.Device] && r.canBridge()
	}
	return s
}

// simplify looks at the devices with two radios that are written twice. Only the
// radio that is needed stays a bridge, and a raise and a lowering share one
// restart where that costs no coverage.
func (s *schedule) simplify() {
	touching := map[int][]*class{}
	for k := range s.classes {
		for _, l := range s.classes[k].links {
			if d := s.radios[l.ap].Device; len(s.devices[d]) > 1 && s.first[d] != s.last[d] {
				touching[d] = append(touching[d], &s.classes[k])
			}
		}
	}
	latest := s.end
	if slices.ContainsFunc(s.classes, func(k class) bool { return k.givenUp() }) {
		latest = s.peak // no point is given up before the last raise
	}
	for d, radios := range s.devices {
		if len(radios) < 2 || s.first[d] == s.last[d] {
			continue
		}
		dark, _ := s.judge(touching[d])
		noWorse := func() bool {
			now, safe := s.judge(touching[d])
			return safe && now <= dark
		}
		for _, j := range radios {
			if s.bridge[j] {
				s.bridge[j] = false
				s.bridge[j] = !noWorse()
			}
		}
		s.writeOnce(d, latest, noWorse)
	}
}

// writeOnce moves a device's two writes into one step, by preference one that exists.
func (s *schedule) writeOnce(device, latest int, noWorse func() bool) {
	first, last := s.first[device], s.last[device]
	for _, start := range []int{first, first + 1} {
		for at := start; at <= min(last, latest); at += 2 {
			if s.first[device], s.last[device] = at, at; noWorse() {
				return
			}
		}
	}
	s.first[device], s.last[device] = first, last
}

// judge returns what the schedule darkens of some classes, and whether each
// keeps its redundancy even if only some of a step's writes succeed.
func (s *schedule) judge(classes []*class) (dark int64, safe bool) {
	for _, k := range classes {
		var times []int
		for _, l := range k.links {
			d := s.radios[l.ap].Device
			times = append(times, s.first[d], s.last[d])
		}
		slices.Sort(times)
		for _, at := range slices.Compact(times) {
			before, holding, silent, weight := s.hearing(k, at)
			if holding < min(k.redundancy, before) && (holding < k.count(atTo) || at <= s.peak) {
				return 0, false
			}
			if k.kept && silent == holding {
				dark += weight
			}
		}
	}
	return dark, true
}

// hearing counts the radios that a class hears before a step, those that it
// also hears after it, and of these the ones that the step silences.
func (s *schedule) hearing(k *class, at int) (before, holding, silent int, weight int64) {
	for _, l := range k.links {
		if l.at&s.sending(int(l.ap), at) == 0 {
			continue
		}
		if before++; l.at&s.sending(int(l.ap), at+1) == 0 {
			continue
		}
		holding++
		if r := s.radios[l.ap]; r.Silence > 0 && at != never && (s.first[r.Device] == at || s.last[r.Device] == at) {
			silent, weight = silent+1, k.weight(r)
		}
	}
	return before, holding, silent, weight
}

// sending returns which of its settings a radio has just before a time.
func (s *schedule) sending(ap, at int) heardAt {
	switch d := s.radios[ap].Device; {
	case at <= s.first[d]:
		return atFrom
	case at > s.last[d]:
		return atTo
	case s.bridge[ap]:
		return atBridge
	}
	return atPeak
}

func (s *schedule) steps() []Step {
	steps := make([]Step, s.end)
	for j, r := range s.radios {
		first, last, now := s.first[r.Device], s.last[r.Device], r.From
		if peak := r.peak(s.bridge[j]); first != last && peak != now {
			steps[first].Writes = append(steps[first].Writes, Write{j, peak, s.bridge[j]})
			now = peak
		}
		if r.To != now || r.Rewrite {
			steps[last].Writes = append(steps[last].Writes, Write{AP: j, Setting: r.To})
		}
	}
	return slices.DeleteFunc(steps, func(step Step) bool { return step.Writes == nil })
}
