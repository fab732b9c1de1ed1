package main

import (
	"strconv"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/statetimeline"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

func datasource() common.DataSourceRef {
	return common.DataSourceRef{Type: new("prometheus"), Uid: new("${datasource}")}
}

// series is a query, with the name of its results in a legend.
type series struct{ legend, expr string }

func (s series) query(index int) *prometheus.DataqueryBuilder {
	return prometheus.NewDataqueryBuilder().Datasource(datasource()).
		RefId(string(rune('A' + index))).Expr(s.expr).LegendFormat(s.legend)
}

// figure shows a value of this moment. An old one would hide that tpcd is down.
func figure(title, description string, value series) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Description(description).
		Datasource(datasource()).WithTarget(value.query(0).Instant()).
		Span(4).Height(4).NoValue("unknown").
		Orientation(common.VizOrientationAuto).GraphMode(common.BigValueGraphModeNone).ColorScheme(fixedColor("text")).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"last"}))
}

// graph draws steps, since a setting holds until it is changed.
func graph(title, description, unit string, lines ...series) *timeseries.PanelBuilder {
	var queries []cog.Builder[variants.Dataquery]
	for i, line := range lines {
		queries = append(queries, line.query(i).Range())
	}
	return timeseries.NewPanelBuilder().Title(title).Description(description).
		Datasource(datasource()).Targets(queries).
		Span(8).Height(8).Unit(unit).
		LineInterpolation(common.LineInterpolationStepAfter).LineWidth(2).
		Legend(legend()).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderDescending))
}

// timeline has a row for each result, coloured by its value's place among states.
func timeline(title, description string, rows series, states ...state) *statetimeline.PanelBuilder {
	return statetimeline.NewPanelBuilder().Title(title).Description(description).
		Datasource(datasource()).WithTarget(rows.query(0).Range()).
		Span(24).Height(10).PerPage(25).
		ColorScheme(fixedColor("gray")).Mappings(named(states...)).
		MergeValues(true).ShowValue(common.VisibilityModeAuto).Legend(legend()).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeSingle).Sort(common.SortOrderNone))
}

func legend() *common.VizLegendOptionsBuilder {
	return common.NewVizLegendOptionsBuilder().ShowLegend(true).
		DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)
}

func fixedColor(color string) *dashboard.FieldColorBuilder {
	return dashboard.NewFieldColorBuilder().Mode(dashboard.FieldColorModeIdFixed).FixedColor(color)
}

// dashed marks a line as a reference.
func dashed() []dashboard.DynamicConfigValue {
	return []dashboard.DynamicConfigValue{
		{Id: "custom.lineStyle", Value: common.LineStyle{Fill: new(common.LineStyleFillDash), Dash: []float64{10, 10}}},
	}
}

type state struct{ text, color string }

// named shows the values 0, 1, 2 and so on as states.
func named(states ...state) []dashboard.ValueMapping {
	results := map[string]dashboard.ValueMappingResult{}
	for i, s := range states {
		results[strconv.Itoa(i)] = dashboard.ValueMappingResult{Text: &s.text, Color: &s.color, Index: new(int32(i))}
	}
	return []dashboard.ValueMapping{{ValueMap: &dashboard.ValueMap{Type: dashboard.MappingTypeValueToText, Options: results}}}
}
