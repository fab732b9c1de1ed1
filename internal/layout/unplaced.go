package layout

import (
	"regexp"
	"slices"
	"strings"

	"tpcd/internal/file/tomlfile"
)

const unplacedKey = "unplaced_ap"

func (ap *AP) unplacedFields() []field {
	return slices.DeleteFunc(ap.fields(), func(f field) bool { return f.Key == "x" || f.Key == "y" })
}

// AllAPs returns a copy of the APs, followed by those that have no position yet.
func (l *Layout) AllAPs() []AP { return slices.Concat(l.APs, l.Unplaced) }

// DropPlaced takes out of Unplaced each name that APs has.
func (l *Layout) DropPlaced() {
	placed := namesOf(l.APs)
	l.Unplaced = slices.DeleteFunc(l.Unplaced, func(ap AP) bool { return placed[ap.Name] })
}

func namesOf(aps []AP) map[string]bool {
	names := make(map[string]bool, len(aps))
	for _, ap := range aps {
		names[ap.Name] = true
	}
	return names
}

// RadioName is what an import calls one of a device's several radios.
func RadioName(device string, band Band) string { return device + "-" + string(band) + "GHz" }

var radioSuffix = regexp.MustCompile(`^(.+)-((2\.4|5|6)GHz|radio[12])$`)

// DeviceName is the reverse of RadioName. It also knows names that end in "-radio2".
func DeviceName(radio string) string { return radioSuffix.ReplaceAllString(radio, "$1") }

// checkUnplaced warns once, since a new site has all its APs there.
func (w *warner) checkUnplaced() {
	const shown = 3
	if len(w.Unplaced) == 0 {
		return
	}
	var names []string
	for _, ap := range w.Unplaced[:min(len(w.Unplaced), shown)] {
		names = append(names, ap.Name)
	}
	if len(w.Unplaced) > shown {
		names = append(names, "…")
	}
	w.at(0, "")("no position yet for %s (%s); an AP counts and is controlled only once you place it, with: tpcd edit",
		tomlfile.Count(len(w.Unplaced), "AP"), strings.Join(names, ", "))
}

// compareUnplaced follows the comparison of the APs, where one that has got its
// position was told as added.
func (c *Changes) compareUnplaced(before, after list, aps []AP) {
	placed, phrases := namesOf(aps), map[string]string{}
	before.items = slices.DeleteFunc(before.items, func(it item) bool {
		name := tomlfile.ItemName("ap", it.name, 0)
		phrases[name+" added"] = name + " placed"
		return placed[it.name]
	})
	for i, detail := range c.Details {
		if phrase, was := phrases[detail]; was {
			c.Details[i] = phrase
		}
	}
	c.compareList(before, after)
}
