package metrics

import (
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/rollout"
	"tpcd/internal/layout"
)

func apFamilies() []family {
	readBack := func(ap rollout.AP) *layout.Setting { return ap.Observed }
	inPlan := func(ap rollout.AP) *layout.Setting { return ap.Planned }
	byAP := []string{"ap"}
	return []family{{
		name: "tpcd_ap_up", labels: byAP,
		help: "Whether the last poll could read the AP.",
		read: apFlag(func(ap rollout.AP) *bool { return ap.Up }),
	}, {
		name: "tpcd_ap_radio_on", labels: byAP,
		help: "Whether the AP's radio is on, as read back.",
		read: radioOn(readBack),
	}, {
		name: "tpcd_ap_tx_power_dbm", labels: byAP,
		help: "Transmit power of the AP while its radio is on, as read back.",
		read: txPower(readBack),
	}, {
		name: "tpcd_ap_planned_radio_on", labels: byAP,
		help: "Whether the newest plan has the AP's radio on.",
		read: radioOn(inPlan),
	}, {
		name: "tpcd_ap_planned_tx_power_dbm", labels: byAP,
		help: "Transmit power of the AP in the newest plan, if that has its radio on.",
		read: txPower(inPlan),
	}, {
		name: "tpcd_ap_in_sync", labels: byAP,
		help: "Whether the setting read back from the AP is that of the newest plan.",
		read: apFlag(func(ap rollout.AP) *bool { return ap.InSync }),
	}, {
		name: "tpcd_ap_refusing", labels: byAP,
		help: "Whether the AP did not accept the last change that was written to it.",
		read: oncePolled(func(ap rollout.AP) bool { return ap.Refusing }),
	}, {
		name: "tpcd_ap_restarting", labels: byAP,
		help: "Whether the AP's radio is on and may be silent after a write.",
		read: oncePolled(func(ap rollout.AP) bool { return ap.Restarting }),
	}, {
		name: "tpcd_ap_bridge", labels: byAP,
		help: "Whether the AP is raised or on only for the duration of a change.",
		read: oncePolled(func(ap rollout.AP) bool { return ap.Bridge }),
	}, {
		name: "tpcd_aps", labels: []string{"state"},
		help: "APs of the layout in each state.",
		read: countStates,
	}}
}

func apFlag(pick func(rollout.AP) *bool) func(*daemon.Snapshot, samples) {
	return func(s *daemon.Snapshot, out samples) {
		for _, ap := range s.APs {
			if set := pick(ap); set != nil {
				out.flag(*set, ap.Name)
			}
		}
	}
}

func oncePolled(pick func(rollout.AP) bool) func(*daemon.Snapshot, samples) {
	return apFlag(func(ap rollout.AP) *bool {
		if ap.Up == nil {
			return nil
		}
		return new(pick(ap))
	})
}

func radioOn(pick func(rollout.AP) *layout.Setting) func(*daemon.Snapshot, samples) {
	return apFlag(func(ap rollout.AP) *bool {
		if setting := pick(ap); setting != nil {
			return &setting.On
		}
		return nil
	})
}

func txPower(pick func(rollout.AP) *layout.Setting) func(*daemon.Snapshot, samples) {
	return func(s *daemon.Snapshot, out samples) {
		for _, ap := range s.APs {
			if setting := pick(ap); setting != nil && setting.On {
				out.gauge(setting.PowerDBm, ap.Name)
			}
		}
	}
}

func countStates(s *daemon.Snapshot, out samples) {
	if s.Floor == nil {
		return
	}
	counts := map[rollout.State]float64{}
	for _, ap := range s.APs {
		counts[ap.State]++
	}
	for _, state := range rollout.States() {
		out.gauge(counts[state], string(state))
	}
}
