package layout

import (
	"cmp"
	"slices"
	"strings"

	"tpcd/internal/file/tomlfile"
)

// records is a layout as its file spells it, which is the form in which
// layouts are written, rewritten and compared.
type records struct {
	top      tomlfile.Record
	sections []sectionRecord
	lists    [5]list // antennas, APs, obstacles, zones and unplaced APs
}

type sectionRecord struct {
	key    string
	record tomlfile.Record
}

type list struct {
	key   string
	items []item
}

type item struct {
	name   string
	record tomlfile.Record // starts with the name
}

func (l *Layout) records() records {
	l = l.canonical()
	empty := emptyLayout()
	r := records{top: newRecord([]field{nameField(&l.Name)}, []field{nameField(&empty.Name)})}
	defaults := empty.sections()
	for i, s := range l.sections() {
		r.sections = append(r.sections, sectionRecord{s.key, newRecord(s.fields, defaults[i].fields)})
	}
	bandOf, emptyAP := func(ap AP) Band { return ap.Band }, func(band Band) AP { return AP{Radio: l.DefaultsOn(band)} }
	r.lists = [5]list{
		newList("antenna", l.Antennas, (*Antenna).fields, Antenna.HasCuts, emptyAntenna),
		newList("ap", l.APs, (*AP).fields, bandOf, emptyAP),
		newList("obstacle", l.Obstacles, (*Obstacle).fields, oneKind, zeroValue[Obstacle]),
		newList("zone", l.Zones, (*Zone).fields, oneKind, zeroValue[Zone]),
		newList(unplacedKey, l.Unplaced, (*AP).unplacedFields, bandOf, emptyAP),
	}
	return r
}

func newRecord(fields, defaults []field) tomlfile.Record {
	return tomlfile.NewRecord(fields, tomlfile.NewRecord(defaults, nil))
}

// newList spells the items of a list. What a key means when it is left out may
// depend on the kind of item, and empty returns an item of a kind without keys.
func newList[T any, K comparable](key string, values []T, fields func(*T) []field, kindOf func(T) K, empty func(K) T) list {
	defaults := map[K]tomlfile.Record{}
	items := make([]item, len(values))
	for i := range values {
		kind, f := kindOf(values[i]), fields(&values[i])
		if defaults[kind] == nil {
			defaults[kind] = tomlfile.NewRecord(fields(new(empty(kind))), nil)
		}
		items[i] = item{*f[0].Value.(*string), tomlfile.NewRecord(f, defaults[kind])}
	}
	return list{key, items}
}

func oneKind[T any](T) struct{} { return struct{}{} }

func zeroValue[T any](struct{}) (zero T) { return zero }

func emptyAntenna(hasCuts bool) Antenna {
	if hasCuts {
		return Antenna{}
	}
	return Antenna{FrontToBackDB: DefaultFrontToBackDB}
}

// canonical returns a copy as Parse would give it, for a layout built in code.
func (l *Layout) canonical() *Layout {
	c := l.Clone()
	tidyNames(&c.Name, &c.APDefaults.Antenna)
	c.APDefaults.State = cmp.Or(c.APDefaults.State, StateAuto)
	for i := range c.Antennas {
		a := &c.Antennas[i]
		tidyNames(&a.Name, &a.Source)
		*a = a.oneForm()
	}
	for _, aps := range [][]AP{c.APs, c.Unplaced} {
		for i := range aps {
			ap := &aps[i]
			tidyNames(&ap.Name, &ap.Antenna, &ap.Source)
			if ap.ChannelWidthMHz == 0 && c.DefaultsOn(ap.Band).ChannelWidthMHz != 0 {
				ap.ChannelWidthMHz = 20
			}
			ap.State = cmp.Or(ap.State, StateAuto)
		}
	}
	for i := range c.Obstacles {
		o := &c.Obstacles[i]
		tidyNames(&o.Name, &o.Source)
		o.Shape = o.oneForm()
	}
	for i := range c.Zones {
		z := &c.Zones[i]
		tidyNames(&z.Name, &z.Source)
		z.Shape = z.oneForm()
	}
	return c
}

// tidyNames leaves a bad name as it is, for Parse to refuse.
func tidyNames(names ...*string) {
	for _, name := range names {
		if tidy, err := tomlfile.Name(strings.ToValidUTF8(*name, "\ufffd")); err == nil {
			*name = tidy
		}
	}
}

// oneForm drops the rectangle that a polygon stands in for.
func (s Shape) oneForm() Shape {
	if s.Polygon != nil {
		return Shape{Polygon: s.Polygon}
	}
	return s
}

// differences returns the keys whose values differ.
func differences(before, after tomlfile.Record) []string {
	var keys []string
	for i := range before {
		if before[i].Value != after[i].Value {
			keys = append(keys, before[i].Key)
		}
	}
	return keys
}

// content is equal for items that differ in their names at most.
func (it item) content() string {
	var text strings.Builder
	for _, pair := range it.record[1:] {
		text.WriteString(pair.Value)
		text.WriteByte(0)
	}
	return text.String()
}

// match returns, for each item of after, its index in before, or −1 if it is
// new. Names may be absent or repeated, so it pairs what is unchanged first,
// then what has kept its name, then what has only been renamed.
func match(before, after []item) []int {
	from := slices.Repeat([]int{-1}, len(after))
	taken := make([]bool, len(before))
	for _, identity := range []func(item) string{
		func(it item) string { return it.name + "\x00" + it.content() },
		func(it item) string { return it.name },
		item.content,
	} {
		free := map[string][]int{}
		for i, it := range before {
			if !taken[i] {
				id := identity(it)
				free[id] = append(free[id], i)
			}
		}
		for j, it := range after {
			if from[j] >= 0 {
				continue
			}
			if id := identity(it); len(free[id]) > 0 {
				from[j], free[id] = takeNearest(free[id], before, it)
				taken[from[j]] = true
			}
		}
	}
	return from
}

// takeNearest removes from the first few candidates the one most like it.
func takeNearest(candidates []int, before []item, it item) (nearest int, rest []int) {
	few := candidates[:min(len(candidates), 16)]
	nearest = slices.MinFunc(few, func(a, b int) int {
		return len(differences(before[a].record, it.record)) - len(differences(before[b].record, it.record))
	})
	copy(candidates[1:], candidates[:slices.Index(few, nearest)])
	return nearest, candidates[1:]
}
