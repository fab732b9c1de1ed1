package survey

import (
	"slices"

	"tpcd/internal/file/sheet"
	"tpcd/internal/layout"
)

// apNames finds the APs that a survey may mean: by name, by their device's name,
// or by BSSID.
type apNames struct {
	all          []string // in the layout's order
	exact, loose map[string][]int
}

func newAPNames(aps []layout.AP) apNames {
	n := apNames{exact: map[string][]int{}, loose: map[string][]int{}}
	for i, ap := range aps {
		for _, name := range slices.Compact(append([]string{ap.Name, layout.DeviceName(ap.Name)}, ap.BSSID.List()...)) {
			if n.exact[name] == nil {
				n.all = append(n.all, name)
			}
			n.exact[name], n.loose[sheet.Key(name)] = append(n.exact[name], i), append(n.loose[sheet.Key(name)], i)
		}
	}
	return n
}

// find returns several APs only if they share the name, as the radios of a device do.
func (n apNames) find(text string, aps []layout.AP) []int {
	if found := n.exact[text]; found != nil {
		return found
	}
	if bssid, err := layout.ParseBSSIDs(text); err == nil && n.exact[string(bssid)] != nil {
		return n.exact[string(bssid)]
	}
	found := n.loose[sheet.Key(text)]
	if slices.ContainsFunc(found, func(i int) bool { return layout.DeviceName(aps[i].Name) != layout.DeviceName(aps[found[0]].Name) }) {
		return nil
	}
	return found
}

func isCalled(ap layout.AP, name string) bool {
	return ap.Name == name || layout.DeviceName(ap.Name) == name
}

func (c *collector) excludes(ap layout.AP) bool {
	return slices.ContainsFunc(c.Exclude, func(name string) bool { return isCalled(ap, name) })
}

// bssidHint is for a survey that knows APs by their MAC addresses.
func (c *collector) bssidHint() string {
	for name := range c.strangers {
		if _, err := layout.ParseBSSIDs(name); err == nil {
			return `; to match a MAC address, give its AP the key bssid, or import a table of APs with a column "bssid"`
		}
	}
	return ""
}
