package steps

import (
	"encoding/binary"
	"slices"
)

// side is the rise to the peak from one end of the change: from the settings in
// force, or, backwards in time, from the target.
type side struct {
	moves   []bool // for each device: it is written on this side even if it is no bridge
	demands []demand
	// For each device, the demands that hear only it, that hear it among others,
	// and of both kinds those that it can cover for.
	alone, shared        [][]int32
	covers, coversShared [][]cover
}

// demand is points that go dark if all that they hear restarts at once, unless a
// helper has risen before.
type demand struct {
	owners  []int32 // devices
	helpers []helper
	weight  int64
}

type helper struct {
	device   int32
	asBridge bool // only then
}

type cover struct {
	demand   int32
	asBridge bool
}

func newSide(c *change, end heardAt) *side {
	n := len(c.devices)
	s := &side{
		moves: make([]bool, n), alone: make([][]int32, n), shared: make([][]int32, n),
		covers: make([][]cover, n), coversShared: make([][]cover, n),
	}
	written := make([]bool, n) // possibly
	for _, r := range c.radios {
		moves := end == atFrom && r.From.Below(r.To) || end == atTo && (r.To.Below(r.From) || r.Rewrite)
		s.moves[r.Device] = s.moves[r.Device] || moves
		written[r.Device] = written[r.Device] || moves || r.canBridge()
	}
	known := map[string]int{}
	var d demand
	var key []byte
	for i := range c.classes {
		if !c.classes[i].kept || !d.fill(c, &c.classes[i], end, written) {
			continue
		}
		key = d.appendKey(key[:0])
		if k, seen := known[string(key)]; seen {
			s.demands[k].weight += d.weight
		} else {
			known[string(key)] = len(s.demands)
			s.add(demand{slices.Clone(d.owners), slices.Clone(d.helpers), d.weight})
		}
	}
	return s
}

// fill makes d the demand of a class. It reports false if the class hears a radio that never goes silent.
func (d *demand) fill(c *change, k *class, end heardAt, written []bool) bool {
	d.owners, d.helpers = d.owners[:0], d.helpers[:0]
	for _, l := range k.links {
		if r := c.radios[l.ap]; l.at&end != 0 {
			if !written[r.Device] || r.Silence == 0 {
				return false
			}
			if d.weight = k.weight(r); !slices.Contains(d.owners, int32(r.Device)) {
				d.owners = append(d.owners, int32(r.Device))
			}
		}
	}
	for _, l := range k.links {
		if device := int32(c.radios[l.ap].Device); !slices.Contains(d.owners, device) {
			d.helpers = append(d.helpers, helper{device, l.at&atPeak == 0})
		}
	}
	return true
}

func (d *demand) appendKey(key []byte) []byte {
	key = binary.AppendUvarint(key, uint64(len(d.owners)))
	for _, owner := range d.owners {
		key = binary.AppendUvarint(key, uint64(owner))
	}
	for _, h := range d.helpers {
		if h.asBridge {
			key = binary.AppendVarint(key, int64(^h.device))
		} else {
			key = binary.AppendVarint(key, int64(h.device))
		}
	}
	return key
}

func (s *side) add(d demand) {
	k := int32(len(s.demands))
	s.demands = append(s.demands, d)
	owned, covers := s.alone, s.covers
	if len(d.owners) > 1 {
		owned, covers = s.shared, s.coversShared
	}
	for _, owner := range d.owners {
		owned[owner] = append(owned[owner], k)
	}
	for _, h := range d.helpers {
		covers[h.device] = append(covers[h.device], cover{k, h.asBridge})
	}
}
