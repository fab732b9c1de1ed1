package layout

import (
	"fmt"
	"strings"
	"testing"
)

func TestALaterZoneThatWeakensACriticalOneIsWarnedOf(t *testing.T) {
	route := Zone{Name: "route", Shape: Shape{X: 10, Y: 5, Width: 40, Depth: 4}, Critical: true, ThresholdDBm: -65, Redundancy: 2}
	for want, change := range map[string]func(*Zone){
		"drops its points":       func(z *Zone) { *z = Zone{Name: z.Name, Shape: z.Shape, Ignore: true} },
		"is not critical itself": func(z *Zone) { z.Critical = false },
		"a weaker signal":        func(z *Zone) { z.ThresholdDBm = 0 },
		"fewer APs":              func(z *Zone) { z.Redundancy = 0 },
		"-as strict":             func(z *Zone) { z.ThresholdDBm = -60 },
		"-beside it":             func(z *Zone) { z.Critical, z.Y = false, 9.5 },
	} {
		l, err := Load("../../testdata/layouts/hall-empty.toml")
		must(t, err)
		later := route
		later.Name, later.X = "dock", 45
		change(&later)
		l.Zones = []Zone{route, later}
		got := fmt.Sprint(l.Warnings())
		warns := strings.Contains(got, want) && strings.Contains(got, `critical zone "route"`)
		if quiet := want[0] == '-'; quiet && got != "[]" || !quiet && !warns {
			t.Errorf("%s: got %s", want, got)
		}
		if l.Zones = []Zone{later, route}; len(l.Warnings()) > 0 && want != "-as strict" {
			t.Errorf("%s, with the critical zone last: got %v", want, l.Warnings())
		}
	}
}
