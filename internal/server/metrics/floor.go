package metrics

import (
	"cmp"

	"tpcd/internal/daemon"
	"tpcd/internal/report"
)

func floorFamilies() []family {
	coverage := func(f report.Figures, out samples) { out.gauge(f.CoverageRatio) }
	interference := func(f report.Figures, out samples) { out.known(f.InterferenceDBm) }
	return []family{{
		name: "tpcd_coverage_ratio",
		help: "Share of the floor's points that the settings read back from the APs cover, by the model.",
		read: figures(observed, coverage),
	}, {
		name: "tpcd_interference_dbm",
		help: "Interference summed over the floor with the settings read back from the APs, by the model.",
		read: figures(observed, interference),
	}, {
		name: "tpcd_interference_ratio",
		help: "Interference with the settings read back from the APs, as a share of that at full power.",
		read: figures(observed, func(f report.Figures, out samples) { out.known(f.InterferenceRatio) }),
	}, {
		name: "tpcd_co_channel_interference_dbm",
		help: "Co-channel interference summed over the floor with the settings and channels read back from the APs.",
		read: figures(observed, func(f report.Figures, out samples) { out.known(coChannelDBm(f)) }),
	}, {
		name: "tpcd_planned_coverage_ratio",
		help: "Share of the floor's points that the newest plan covers.",
		read: figures(planned, coverage),
	}, {
		name: "tpcd_planned_interference_dbm",
		help: "Interference summed over the floor with the newest plan.",
		read: figures(planned, interference),
	}, {
		name: "tpcd_full_power_interference_dbm",
		help: "Interference summed over the floor with every AP at full power.",
		read: figures(either, func(f report.Figures, out samples) { out.known(f.FullPowerInterferenceDBm) }),
	}, {
		name: "tpcd_coverage_target_ratio",
		help: "Share of the floor's points that the layout asks to be covered.",
		read: func(s *daemon.Snapshot, out samples) {
			if s.Floor != nil {
				out.gauge(report.CoverageTarget(s.Floor.Layout))
			}
		},
	}, {
		name: "tpcd_coverage_required_ratio",
		help: "Share of the floor's points that a plan must cover: the target, or all that are reachable if that is less.",
		read: figures(either, func(f report.Figures, out samples) { out.known(requiredRatio(f)) }),
	}, {
		name: "tpcd_thin_points",
		help: "Points that can hear fewer APs than their redundancy requires, even at full power.",
		read: figures(either, func(f report.Figures, out samples) { out.gauge(float64(f.ThinPoints)) }),
	}, {
		name: "tpcd_unreachable_points",
		help: "Points that no allowed setting covers.",
		read: figures(either, func(f report.Figures, out samples) { out.gauge(float64(f.Points - f.ReachablePoints)) }),
	}}
}

func requiredRatio(f report.Figures) *float64 {
	if f.Points == 0 {
		return nil
	}
	return new(float64(f.RequiredPoints) / float64(f.Points))
}

func coChannelDBm(f report.Figures) *float64 {
	if f.CoChannel == nil {
		return nil
	}
	return report.DBm(f.CoChannel.MW)
}

// figures reads from one of a snapshot's scores, if that is known.
func figures(pick func(*daemon.Snapshot) *daemon.Score, read func(report.Figures, samples)) func(*daemon.Snapshot, samples) {
	return func(s *daemon.Snapshot, out samples) {
		if score := pick(s); score != nil {
			read(score.Figures, out)
		}
	}
}

func observed(s *daemon.Snapshot) *daemon.Score { return s.Observed }

func planned(s *daemon.Snapshot) *daemon.Score { return s.Planned }

// either is for the figures that depend on the floor alone.
func either(s *daemon.Snapshot) *daemon.Score { return cmp.Or(s.Observed, s.Planned) }
