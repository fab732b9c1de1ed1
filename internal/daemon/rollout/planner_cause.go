package rollout

import (
	"fmt"
	"strings"

	"tpcd/internal/daemon/history"
)

// causeOf says what has changed between two plans of one floor.
func causeOf(old, next inputs, floor *Floor) (history.Cause, string) {
	names := map[history.Cause][]string{}
	for _, ap := range floor.Layout.APs {
		var cause history.Cause
		switch was, is := old.Limits[ap.Name], next.Limits[ap.Name]; {
		case was == is:
			continue
		case was.Hold != is.Hold && is.Hold == holdAbsent:
			cause = history.CauseAPDown
		case was.Hold != is.Hold && is.Hold == holdRefusing, is.ByDevice && was.CapDBm != is.CapDBm:
			cause = history.CauseRefused
		case was.Hold == holdAbsent && is.Hold != holdAbsent && is.Hold != holdUnmanaged:
			cause = history.CauseAPBack
		case was.Hold == holdRefusing && is.Hold == "":
			cause = history.CauseRetry
		case was.Hold == is.Hold && was.At != is.At:
			cause = history.CauseDrift
		default:
			cause = history.CauseConfig
		}
		names[cause] = append(names[cause], ap.Name)
	}
	for _, cause := range []history.Cause{
		history.CauseAPDown, history.CauseRefused, history.CauseAPBack, history.CauseRetry, history.CauseDrift, history.CauseConfig,
	} {
		if names[cause] != nil {
			return cause, describe(cause, names[cause])
		}
	}
	return history.CauseConfig, "search options changed"
}

// describe words a cause that lies with some APs.
func describe(cause history.Cause, names []string) string {
	return map[history.Cause]string{
		history.CauseAPDown:  "no answer from ",
		history.CauseRefused: "refused a power increase: ",
		history.CauseAPBack:  "back and stable: ",
		history.CauseRetry:   "another try: ",
		history.CauseDrift:   "changed outside tpcd: ",
		history.CauseConfig:  "device or limits changed: ",
	}[cause] + someOf(names)
}

// someOf lists the first few names.
func someOf(names []string) string {
	const most = 5
	text := strings.Join(names[:min(len(names), most)], ", ")
	if len(names) > most {
		text += fmt.Sprintf(" and %d more", len(names)-most)
	}
	return text
}
