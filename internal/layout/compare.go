package layout

import (
	"fmt"
	"slices"
	"strings"

	"tpcd/internal/file/tomlfile"
)

// Changes is what differs between two layouts.
type Changes struct {
	Antennas, APs, Obstacles, Zones Counts
	// Details has a phrase for each difference, such as `obstacle "rack-7" moved`.
	Details []string
	// brief is Details with the items of each list counted, not named.
	brief []string
}

// Counts says how a list has changed. A renamed item counts as changed.
type Counts struct{ Added, Removed, Changed int }

// Empty reports whether the two layouts are the same in all but their spelling.
func (c Changes) Empty() bool { return len(c.Details) == 0 }

// String returns a short sentence for a log or the history.
func (c Changes) String() string {
	const most = 4
	switch {
	case c.Empty():
		return "no change"
	case len(c.Details) <= most:
		return strings.Join(c.Details, ", ")
	case len(c.brief) <= most+1:
		return strings.Join(c.brief, ", ")
	}
	return strings.Join(c.brief[:most], ", ") + ", and more"
}

// Compare returns what has changed from before to after.
func Compare(before, after *Layout) Changes {
	var c Changes
	from, to := before.records(), after.records()
	for i, counts := range []*Counts{&c.Antennas, &c.APs, &c.Obstacles, &c.Zones} {
		*counts = c.compareList(from.lists[i], to.lists[i])
	}
	c.compareUnplaced(from.lists[4], to.lists[4], after.APs)
	for i, s := range to.sections {
		for k, pair := range s.record {
			if was := from.sections[i].record[k]; was.Value != pair.Value {
				c.note(fmt.Sprintf("%s.%s changed from %s to %s", s.key, pair.Key, inWords(was), inWords(pair)))
			}
		}
	}
	c.compareBackground(before.Background.record(), after.Background.record())
	if differences(from.top, to.top) != nil {
		c.note("layout renamed to " + to.top[0].Value)
	}
	return c
}

// inWords spells a value, except where 0 only marks a key that is left out.
func inWords(pair tomlfile.Pair) string {
	if pair.Default && (pair.Key == "max_distance_m" || pair.Key == "channel_width_mhz") {
		return "none"
	}
	return pair.Value
}

func (c *Changes) note(phrase string) {
	c.Details, c.brief = append(c.Details, phrase), append(c.brief, phrase)
}

func (c *Changes) compareList(before, after list) (counts Counts) {
	detail := func(count *int, of list, i int, what string) {
		*count++
		c.Details = append(c.Details, tomlfile.ItemName(of.key, of.items[i].name, i+1)+" "+what)
	}
	kept := make([]bool, len(before.items))
	var order []int
	for j, i := range match(before.items, after.items) {
		if i < 0 {
			detail(&counts.Added, after, j, "added")
			continue
		}
		kept[i], order = true, append(order, i)
		if what := describe(before.items[i], after.items[j]); what != "" {
			detail(&counts.Changed, before, i, what)
		}
	}
	for i := range kept {
		if !kept[i] {
			detail(&counts.Removed, before, i, "removed")
		}
	}

	noun := strings.NewReplacer("ap", "AP", "_", " ").Replace(after.key)
	c.count(counts.Removed, noun, "removed")
	c.count(counts.Added, noun, "added")
	c.count(counts.Changed, noun, "changed")
	// Order counts: the last zone applies, and a plan lists the APs by position.
	if !slices.IsSorted(order) {
		c.note(noun + "s reordered")
	}
	return counts
}

func (c *Changes) count(n int, noun, what string) {
	if n > 1 {
		noun += "s"
	}
	if n > 0 {
		c.brief = append(c.brief, fmt.Sprintf("%d %s %s", n, noun, what))
	}
}

// describe says what has happened to an item, or returns "".
func describe(before, after item) string {
	var verbs, others []string
	for i, pair := range after.record {
		was := before.record[i]
		// What follows a changed default is told once, for [ap_defaults].
		if was.Value == pair.Value || was.Default && pair.Default {
			continue
		}
		switch pair.Key {
		case "name":
			verbs = append(verbs, "renamed to "+pair.Value)
		case "x", "y":
			verbs = append(verbs, "moved")
		case "width", "depth":
			verbs = append(verbs, "resized")
		case "rotation_deg":
			verbs = append(verbs, "rotated")
		case "azimuth_deg", "downtilt_deg":
			verbs = append(verbs, "turned")
		case "polygon":
			verbs = append(verbs, "redrawn")
		default:
			others = append(others, pair.Key)
		}
	}
	if others != nil {
		verbs = append(verbs, "changed ("+strings.Join(others, ", ")+")")
	}
	return strings.Join(slices.Compact(verbs), " and ")
}

// Unmatched returns the items that have no equal in the other list. Of an item that
// one list has twice and the other once, it returns one.
func Unmatched[T any](before, after []T) (single []T) {
	both := slices.Concat(before, after)
	keys, surplus, sides := make([]string, len(both)), map[string]int{}, make([]int, len(both))
	for i, item := range both {
		if keys[i], sides[i] = fmt.Sprint(item), 1; i >= len(before) {
			sides[i] = -1
		}
		surplus[keys[i]] += sides[i]
	}
	for i, item := range both {
		if surplus[keys[i]]*sides[i] > 0 {
			surplus[keys[i]] -= sides[i]
			single = append(single, item)
		}
	}
	return single
}
