package metrics

import "tpcd/internal/report"

// bandFamilies have samples only for a layout with bands. The floor's own are
// then sums, in which one band can hide what another lacks.
func bandFamilies() []family {
	labels := []string{"band"}
	return []family{{
		name: "tpcd_band_coverage_ratio", labels: labels,
		help: "Share of the floor's points that the settings read back from the APs cover in the band.",
		read: figures(observed, eachBand(func(f report.Figures) *float64 { return &f.CoverageRatio })),
	}, {
		name: "tpcd_band_interference_dbm", labels: labels,
		help: "Interference in the band with the settings read back from the APs.",
		read: figures(observed, eachBand(func(f report.Figures) *float64 { return f.InterferenceDBm })),
	}, {
		name: "tpcd_band_co_channel_interference_dbm", labels: labels,
		help: "Co-channel interference in the band with the settings and channels read back from the APs.",
		read: figures(observed, eachBand(coChannelDBm)),
	}, {
		name: "tpcd_band_coverage_target_ratio", labels: labels,
		help: "Share of the floor's points that the layout asks to be covered in the band.",
		read: figures(either, eachBand(func(f report.Figures) *float64 { return &f.CoverageTarget })),
	}, {
		name: "tpcd_band_coverage_required_ratio", labels: labels,
		help: "Share of the floor's points that a plan must cover in the band.",
		read: figures(either, eachBand(requiredRatio)),
	}}
}

func eachBand(value func(report.Figures) *float64) func(report.Figures, samples) {
	return func(f report.Figures, out samples) {
		for name, band := range f.Bands {
			out.known(value(band), string(name))
		}
	}
}
