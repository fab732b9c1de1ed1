// Command generator prints the Grafana dashboard. It is a module of its own so
// that tpcd does not depend on Grafana's SDK. After a change, run here:
//
//	go run . > ../dashboards/tpcd.json
package main

import (
	"encoding/json"
	"fmt"
	"os"
)

func main() {
	data, err := render()
	if err == nil {
		_, err = os.Stdout.Write(data)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "generator:", err)
		os.Exit(1)
	}
}

func render() ([]byte, error) {
	built, err := newDashboard().Build()
	if err != nil {
		return nil, err
	}
	// Links to a panel use its number.
	for i, entry := range built.Panels {
		id := uint32(i + 1)
		if entry.RowPanel != nil {
			entry.RowPanel.Id = id
		} else {
			entry.Panel.Id = &id
		}
	}
	if err := built.Validate(); err != nil {
		return nil, err
	}
	data, err := json.MarshalIndent(built, "", "  ")
	return append(data, '\n'), err
}
