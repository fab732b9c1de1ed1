package layout

import (
	"errors"
	"fmt"
	"slices"

	"tpcd/internal/file/tomlfile"
)

// Revert returns l without the edit that turned before into after. Later edits
// stay. It fails if one of them has changed the same thing again.
func Revert(l, before, after *Layout) (*Layout, error) {
	reverted := l.Clone()
	if was, became := before.withoutItems(), after.withoutItems(); !Compare(was, became).Empty() {
		if !Compare(became, l.withoutItems()).Empty() {
			return nil, errors.New("the floor's size, name or radio figures have been changed again since")
		}
		reverted = was
	}
	now, was, became := l.records().lists, before.records().lists, after.records().lists
	var errs [5]error
	reverted.Antennas, errs[0] = revertList(l.Antennas, before.Antennas, now[0], was[0], became[0])
	reverted.APs, errs[1] = revertList(l.APs, before.APs, now[1], was[1], became[1])
	reverted.Obstacles, errs[2] = revertList(l.Obstacles, before.Obstacles, now[2], was[2], became[2])
	reverted.Zones, errs[3] = revertList(l.Zones, before.Zones, now[3], was[3], became[3])
	reverted.Unplaced, errs[4] = revertList(l.Unplaced, before.Unplaced, now[4], was[4], became[4])

	// A new picture makes no plan, and so may hide between two versions that a
	// history keeps. It goes back only where it surely belongs to the edit.
	reverted.Background = l.Background
	itsOwn := before.Area != after.Area || Compare(before.WithoutBackground(), after.WithoutBackground()).Empty()
	if itsOwn && slices.Equal(l.Background.record(), after.Background.record()) {
		reverted.Background, reverted.Background.Folder = before.Background, l.Background.Folder
	}
	return reverted, errors.Join(errs[:]...)
}

func (l *Layout) withoutItems() *Layout {
	rest := l.WithoutBackground().Clone()
	rest.Antennas, rest.APs, rest.Obstacles, rest.Zones, rest.Unplaced = nil, nil, nil, nil, nil
	return rest
}

// revertList takes the items of the list now, and those of the list was.
func revertList[T any](items, old []T, now, was, became list) ([]T, error) {
	if slices.EqualFunc(now.items, became.items, item.equal) {
		return slices.Clone(old), nil
	}
	at := match(now.items, became.items) // where each item of became is now
	replacements, kept := map[int][]T{}, make([]bool, len(old))
	for j, i := range match(was.items, became.items) {
		if i >= 0 {
			if kept[i] = true; was.items[i].equal(became.items[j]) {
				continue
			}
		}
		if at[j] < 0 || !now.items[at[j]].equal(became.items[j]) {
			return nil, fmt.Errorf("%s has been changed again since", tomlfile.ItemName(became.key, became.items[j].name, j+1))
		}
		if replacements[at[j]] = nil; i >= 0 {
			replacements[at[j]] = old[i : i+1]
		}
	}
	var result []T
	for k, it := range items {
		if replacement, ok := replacements[k]; ok {
			result = append(result, replacement...)
		} else {
			result = append(result, it)
		}
	}
	for i, it := range old {
		if !kept[i] && !slices.ContainsFunc(now.items, was.items[i].equal) {
			result = slices.Insert(result, min(i, len(result)), it)
		}
	}
	return result, nil
}

func (it item) equal(other item) bool {
	return it.name == other.name && it.content() == other.content()
}
