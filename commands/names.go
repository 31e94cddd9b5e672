package commands

import (
	"cmp"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/words"
	"kpiserver/kpi"
	"kpiserver/model"
)

// nameForReaders gives a model the names that pictures and pages show, so that
// every title, label and link has the same. There is a dataset for each figure.
func nameForReaders(m *model.Model, datasets []*dao.Dataset) {
	m.Metric = readableMetric(m.Metric, datasets[0])
	for i := range m.Figures {
		figure := &m.Figures[i]
		figure.Metric = readableMetric(figure.Metric, datasets[i])
		figure.Measure.Name = figure.Metric.Name
		figure.Targets = words.TargetTitles(figure.Targets, figure.Metric.Target)
	}
	if column := m.Metric.EntityColumn; m.EntityName == "" && !slices.Contains(m.Classifications, column) {
		m.EntityName = column
	}
	if m.Request.Grouping != facets.Entities {
		return
	}
	figures := m.AllFigures()
	for i := range m.Series {
		series := &m.Series[i]
		metric := figures[series.Metric].Metric
		switch {
		case !metric.StandIn && datasets[series.Metric].HasEntities(), series.Other:
		case m.ThenBy != "":
			series.Name = strings.TrimPrefix(series.Name, rules.PairOf(series.First, ""))
		case series.Name == series.Key:
			series.Name = metric.Name
		}
	}
}

func readableMetric(metric kpi.Metric, data *dao.Dataset) kpi.Metric {
	metric.Name = words.MetricTitle(metric)
	metric.Source = cmp.Or(metric.Source, credits(data))
	return metric
}

// credits names the sources of the stored metrics that a dataset reads, or else their files.
func credits(data *dao.Dataset) string {
	var all []string
	for _, part := range data.Parts() {
		if credit := cmp.Or(part.Metric.Source, part.Metric.Files); credit != "" && !slices.Contains(all, credit) {
			all = append(all, credit)
		}
	}
	return strings.Join(all, "; ")
}
