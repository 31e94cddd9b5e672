package site

import (
	"context"
	"iter"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// addable yields the metrics that the query's view lacks and its text matches. Those of the view's category come first.
func (l *listing) addable() iter.Seq2[child, error] {
	metrics, shown := l.Data.Metrics(l.ctx), l.View.Metrics()
	category := ""
	if i := slices.IndexFunc(metrics, func(m kpi.Metric) bool { return m.Key == l.View.Metric }); i >= 0 {
		category = metrics[i].Category
	}
	var near, far []kpi.Metric
	for _, metric := range metrics {
		switch {
		case slices.Contains(shown, metric.Key) || !matches(l.Text, metric.Name, metric.Key, metric.Category):
		case metric.Category == category:
			near = append(near, metric)
		default:
			far = append(far, metric)
		}
	}
	l.menu.Title = "Add a metric"
	return each(slices.Values(append(near, far...)), func(metric kpi.Metric) child {
		return child{node: model.Node{Kind: model.MetricNode, Metric: metric.Key}, label: l.metricLabel(metric), detail: categoryOf(metric), leaf: true}
	})
}

// Adding lists the views that add a metric to one, those first that keep most of it. Any may be refused.
func (v Visit) Adding(ctx context.Context, view facets.Request, metric string) ([]facets.Request, error) {
	added, err := v.Data.Dataset(ctx, metric)
	if err != nil {
		return nil, err
	}
	if slices.Contains(view.Metrics(), metric) || len(view.Metrics()) >= facets.MaxMetrics {
		return []facets.Request{view}, nil
	}
	onlyFormulas := true
	for _, key := range view.Metrics() {
		data, err := v.Data.Dataset(ctx, key)
		if err != nil {
			return nil, err
		}
		onlyFormulas = onlyFormulas && data.Formula() != nil
	}
	if onlyFormulas { // which leave the subject to the stored metric
		view.Subject = outline.LikelySubject(added)
	}
	view.More = append(slices.Clip(view.More), metric)
	if view.Style == facets.Area { // metrics are not parts of one whole
		view.Style = facets.Line
	}
	views := []facets.Request{view}
	for _, giveUp := range concessions() {
		giveUp(&view)
		if view.URL() != views[len(views)-1].URL() {
			views = append(views, view)
		}
	}
	return views, nil
}

// concessions give up what another metric may lack, in turn.
func concessions() []func(*facets.Request) {
	rolledUp := func(r *facets.Request) { r.Subject, r.Percent, r.Of = facets.Rollup, kpi.Bound{}, "" }
	return []func(*facets.Request){
		func(r *facets.Request) {
			if r.Subject == facets.Values || r.Subject == facets.Compliance || r.Subject == facets.Distinct {
				rolledUp(r)
			}
		},
		func(r *facets.Request) {
			if r.Every.Unit < kpi.Day {
				r.Every = kpi.Period{}
			}
			if r.As == facets.Share {
				r.As = ""
			}
		},
		func(r *facets.Request) { r.ThenBy = "" },
		func(r *facets.Request) {
			r.Grouping, r.By, r.Sort, r.Limit, r.Others = facets.All, "", "", 0, false
		},
		func(r *facets.Request) { r.Entity, r.Group, r.Without = nil, nil, nil },
		func(r *facets.Request) {
			*r = facets.Request{Metric: r.Metric, More: r.More, Facets: r.Facets, WeekStart: r.WeekStart, YearStart: r.YearStart}
			r.Style = facets.Line
		},
	}
}
