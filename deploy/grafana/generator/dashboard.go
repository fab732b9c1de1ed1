package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// The selectors that the menus fill in. Without a site label, $site is empty and matches.
const (
	site = `{site="$site"}`
	aps  = `{site="$site", ap=~"$ap"}`
)

// board builds the classic schema. The SDK prefers its successor, which only the
// newest Grafana reads.
type board = dashboard.DashboardBuilder //nolint:staticcheck // See above.

func newDashboard() *board {
	//nolint:staticcheck // See board.
	d := dashboard.NewDashboardBuilder("tpcd").Uid("tpcd").Tags([]string{"tpcd", "wifi"}).
		Description("Wi-Fi coverage and interference, as tpcd's model predicts them for the settings on the APs.").
		Time("now-24h", "now").Refresh("1m").Tooltip(dashboard.DashboardCursorSyncCrosshair).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("Data source").Type("prometheus")).
		WithVariable(menu("site", "Site", "label_values(tpcd_build_info, site)")).
		WithVariable(menu("ap", "APs", "label_values(tpcd_ap_up"+site+", ap)").Multi(true).IncludeAll(true).AllValue(".*")).
		Annotation(layoutChanges())
	addNow(d)
	addFloor(d)
	addBands(d)
	addAPs(d)
	addDaemon(d)
	return d
}

func menu(name, label, query string) *dashboard.QueryVariableBuilder {
	return dashboard.NewQueryVariableBuilder(name).Label(label).
		Datasource(datasource()).Query(dashboard.StringOrMap{String: &query}).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).Sort(dashboard.VariableSortNaturalAsc)
}

// layoutChanges marks each checksum that was not there a step before, provided
// that another was: a daemon that comes back has changed nothing.
func layoutChanges() *dashboard.AnnotationQueryBuilder {
	const now, before = "tpcd_layout_info" + site, "tpcd_layout_info" + site + " offset $__interval"
	return dashboard.NewAnnotationQueryBuilder().Name("Layout changes").
		Datasource(datasource()).Enable(true).IconColor("purple").
		Expr("(" + now + " unless " + before + ") and on (instance) " + before).
		TitleFormat("Layout changed").TextFormat("{{name}} {{checksum}}")
}

func addNow(d *board) {
	d.WithRow(dashboard.NewRowBuilder("Now")).
		WithPanel(figure("Coverage", "The share of the floor that is covered.",
			series{"covered", "tpcd_coverage_ratio" + site}).Unit("percentunit").Decimals(2)).
		WithPanel(figure("Interference saved", "How much less interference there is than with every AP at full power.",
			series{"saved", "1 - tpcd_interference_ratio" + site}).Unit("percentunit").Decimals(0)).
		WithPanel(figure("APs down", "APs whose last poll failed.",
			series{"down", "sum(1 - tpcd_ap_up" + site + ")"}).
			ColorScheme(fixedColor("red")).Mappings(named(state{"none", "green"}))).
		WithPanel(figure("Mode", "What tpcd does with a new plan.",
			series{"{{mode}}", `label_replace(tpcd_paused` + site + ` == 1, "mode", "paused", "", "") or on (instance) tpcd_mode` + site + " == 1"}).
			TextMode(common.BigValueTextModeName)).
		WithPanel(figure("Plan waiting", "Why a plan is held back, if one is.",
			series{"{{reason}}", "tpcd_plan_waiting" + site + ` == 1 or on (instance) label_replace(tpcd_build_info` + site + `, "reason", "none", "", "")`}).
			TextMode(common.BigValueTextModeName)).
		WithPanel(figure("Layout file", "Whether the file on disk is the one in use.",
			series{"layout", "tpcd_layout_last_reload_successful" + site}).
			Mappings(named(state{"rejected", "red"}, state{"in use", "green"})))
}

func addFloor(d *board) {
	d.WithRow(dashboard.NewRowBuilder("Floor")).
		WithPanel(graph("Coverage against target", "An AP that is down covers nothing.", "percentunit",
			series{"now", "tpcd_coverage_ratio" + site},
			series{"planned", "tpcd_planned_coverage_ratio" + site},
			series{"target", "tpcd_coverage_target_ratio" + site},
		).Max(1).AxisSoftMin(0.9).OverrideByName("target", dashed())).
		WithPanel(graph("Interference against full power", "Summed over the floor. Lower is better.", "dBm",
			series{"now", "tpcd_interference_dbm" + site},
			series{"planned", "tpcd_planned_interference_dbm" + site},
			series{"now, co-channel", "tpcd_co_channel_interference_dbm" + site},
			series{"full power", "tpcd_full_power_interference_dbm" + site},
		).OverrideByName("full power", dashed())).
		WithPanel(graph("Zones", "The share of each zone that is covered.", "percentunit",
			series{"{{zone}}", `label_replace(tpcd_zone_coverage_ratio{site="$site", critical="true"}, "zone", "$1 (critical)", "zone", "(.*)")` +
				` or tpcd_zone_coverage_ratio{site="$site", critical="false"}`},
		).Max(1).AxisSoftMin(0.9).NoValue("The layout has no zones"))
}

func addBands(d *board) {
	const none = "The layout has no bands"
	d.WithRow(dashboard.NewRowBuilder("Bands")).
		WithPanel(graph("Coverage by band", "Each band must meet its own target.", "percentunit",
			series{"{{band}} GHz", "tpcd_band_coverage_ratio" + site},
			series{"{{band}} GHz, target", "tpcd_band_coverage_target_ratio" + site},
		).Max(1).AxisSoftMin(0.9).OverrideByQuery("B", dashed()).NoValue(none).Span(12)).
		WithPanel(graph("Interference by band", "Co-channel interference counts only the APs that share a channel.", "dBm",
			series{"{{band}} GHz", "tpcd_band_interference_dbm" + site},
			series{"{{band}} GHz, co-channel", "tpcd_band_co_channel_interference_dbm" + site},
		).NoValue(none).Span(12))
}

func addAPs(d *board) {
	const (
		down      = "tpcd_ap_up" + aps + " == 0"
		radio     = "1 + tpcd_ap_radio_on" + aps
		outOfSync = "3 + tpcd_ap_radio_on" + aps + " and tpcd_ap_in_sync" + aps + " == 0"
	)
	d.WithRow(dashboard.NewRowBuilder("APs")).
		WithPanel(timeline("State", "From the last poll. While a plan is waiting, the APs that it would change are not as planned.",
			series{"{{ap}}", "max by (ap) ((" + down + ") or (" + outOfSync + ") or (" + radio + "))"},
			state{"down", "red"}, state{"off", "gray"}, state{"on", "blue"},
			state{"off, not as planned", "yellow"}, state{"on, not as planned", "orange"},
		)).
		WithPanel(graph("Transmit power", "From the last poll. A gap is a radio that is off, or an AP that is down.", "dBm",
			series{"{{ap}}", "tpcd_ap_tx_power_dbm" + aps}).Span(12)).
		WithPanel(graph("Planned power", "In the newest plan. A gap is a radio that the plan switches off.", "dBm",
			series{"{{ap}}", "tpcd_ap_planned_tx_power_dbm" + aps}).Span(12))
}

func addDaemon(d *board) {
	increase := func(counter string) string { return "increase(" + counter + site + "[$__rate_interval])" }
	d.WithRow(dashboard.NewRowBuilder("Daemon")).
		WithPanel(graph("SSH sessions", "Polls and writes per minute, by result.", "opm",
			series{"{{operation}} {{result}}", "60 * rate(tpcd_ap_operations_total" + site + "[$__rate_interval])"}).Min(0)).
		WithPanel(graph("Plans", "New entries in the history, by cause.", "none",
			series{"{{cause}}", "round(" + increase("tpcd_plans_total") + ") > 0"},
		).Min(0).Decimals(0).DrawStyle(common.GraphDrawStylePoints).PointSize(8).NoValue("No new plan")).
		WithPanel(graph("Search time", "How long it took to find a plan.", "s",
			series{"mean", increase("tpcd_optimization_duration_seconds_sum") + " / (" + increase("tpcd_optimization_duration_seconds_count") + " > 0)"},
		).Min(0).DrawStyle(common.GraphDrawStylePoints).PointSize(8).NoValue("No search")).
		WithPanel(graph("Restarts", "Each write restarts the radios of its device, and their clients have to roam.", "none",
			series{"restarts", "round(" + increase("tpcd_restarts_total") + ") > 0"},
		).Min(0).Decimals(0).DrawStyle(common.GraphDrawStylePoints).PointSize(8).NoValue("No restart").Span(12)).
		WithPanel(graph("Area without a network during restarts", "Square metres times seconds, by the model.", "suffix: m²·s",
			series{"dark", increase("tpcd_dark_square_meter_seconds_total") + " > 0"},
		).Min(0).Decimals(0).DrawStyle(common.GraphDrawStylePoints).PointSize(8).NoValue("No area lost the network").Span(12))
}
