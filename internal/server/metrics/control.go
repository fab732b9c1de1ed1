package metrics

import (
	"maps"
	"runtime"

	"tpcd/internal/config"
	"tpcd/internal/daemon"
	"tpcd/internal/daemon/history"
	"tpcd/internal/daemon/rollout"
)

func controlFamilies() []family {
	return []family{{
		name: "tpcd_mode", labels: []string{"mode"},
		help: "1 for the current mode, 0 for the others.",
		read: func(s *daemon.Snapshot, out samples) {
			for _, mode := range []config.Mode{config.ModeObserve, config.ModeApprove, config.ModeAuto} {
				out.flag(s.Mode == mode, string(mode))
			}
		},
	}, {
		name: "tpcd_paused",
		help: "Whether control is paused.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.Paused) },
	}, {
		name: "tpcd_blackout",
		help: "Whether most APs do not answer, so that no power is lowered.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.Blackout) },
	}, {
		name: "tpcd_contested",
		help: "Whether something else keeps changing the APs, so that no power is lowered.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.Contested) },
	}, {
		name: "tpcd_change_in_progress",
		help: "Whether the steps of a change are being written.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.Progress != nil) },
	}, {
		name: "tpcd_plan_waiting", labels: []string{"reason"},
		help: "1 for the reason why a plan is held back, 0 for the others.",
		read: func(s *daemon.Snapshot, out samples) {
			for _, reason := range rollout.Reasons() {
				out.flag(s.Waiting != nil && s.Waiting.Reason == reason, string(reason))
			}
		},
	}, {
		name: "tpcd_plan_waiting_since_timestamp_seconds",
		help: "When the plan that is held back began to wait.",
		read: func(s *daemon.Snapshot, out samples) {
			if s.Waiting != nil {
				out.timestamp(s.Waiting.Since)
			}
		},
	}}
}

func fileFamilies() []family {
	return []family{{
		name: "tpcd_layout_info", labels: []string{"name", "checksum"},
		help: "1, with the name and checksum of the newest good layout.",
		read: func(s *daemon.Snapshot, out samples) {
			if s.Floor != nil {
				out.gauge(1, s.Layout.Name, s.Layout.Checksum)
			}
		},
	}, {
		name: "tpcd_layout_last_reload_successful",
		help: "Whether the layout file on disk is the one in use.",
		read: func(s *daemon.Snapshot, out samples) {
			if rejected := s.Layout.Error != ""; rejected || s.Floor != nil {
				out.flag(!rejected)
			}
		},
	}, {
		name: "tpcd_layout_last_reload_success_timestamp_seconds",
		help: "When a good layout was last loaded.",
		read: func(s *daemon.Snapshot, out samples) { out.timestamp(s.Layout.Loaded) },
	}, {
		name: "tpcd_layout_stale",
		help: "Whether the layout file cannot be read in time or keeps changing, so that its content is not known.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.Layout.Stale) },
	}, {
		name: "tpcd_storage_on_reserve",
		help: "Whether the disk is full, so that changes are recorded in reserved space.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.OnReserve) },
	}, {
		name: "tpcd_config_last_reload_successful",
		help: "Whether the configuration was accepted when it was last read.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.ConfigError == "") },
	}, {
		name: "tpcd_storage_failing",
		help: "Whether changes cannot be recorded, so that none is made.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.StorageError != "") },
	}}
}

func workFamilies() []family {
	return []family{{
		name: "tpcd_optimization_duration_seconds",
		help: "Time taken by the searches that ran to their end.",
		read: func(s *daemon.Snapshot, out samples) { out.histogram(s.Work.Searches) },
	}, {
		name: "tpcd_optimization_failing",
		help: "Whether the last search ended without a plan.",
		read: func(s *daemon.Snapshot, out samples) { out.flag(s.SearchError != "") },
	}, {
		name: "tpcd_plans_total", labels: []string{"cause"},
		help: "New entries in the history, by cause.",
		read: func(s *daemon.Snapshot, out samples) {
			for _, cause := range history.Causes() {
				out.counter(float64(s.Work.Plans[cause]), string(cause))
			}
		},
	}, {
		name: "tpcd_ap_operations_total", labels: []string{"operation", "result"},
		help: "SSH sessions, by kind and by how they ended.",
		read: countOperations,
	}, {
		name: "tpcd_restarts_total",
		help: "Writes that may have restarted the radios of a device.",
		read: func(s *daemon.Snapshot, out samples) { out.counter(float64(s.Work.Restarts)) },
	}, {
		name: "tpcd_dark_square_meter_seconds_total",
		help: "Area that those restarts left without a network, times the duration, by the model.",
		read: func(s *daemon.Snapshot, out samples) { out.counter(s.Work.DarkM2Seconds) },
	}, {
		name: "tpcd_build_info", labels: []string{"version", "goversion"},
		help: "1, with the versions of tpcd and of the Go that built it.",
		read: func(s *daemon.Snapshot, out samples) { out.gauge(1, s.Version, runtime.Version()) },
	}}
}

// countOperations starts the successes at 0, so that increase() sees the first write.
func countOperations(s *daemon.Snapshot, out samples) {
	counts := map[daemon.Operation]uint64{{Kind: "read", Result: "ok"}: 0, {Kind: "write", Result: "ok"}: 0}
	maps.Copy(counts, s.Work.Operations)
	for operation, count := range counts {
		out.counter(float64(count), operation.Kind, operation.Result)
	}
}
