package commands

import (
	"context"

	"kpiserver/dao"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/site/outline"
	"kpiserver/kpi"
	"kpiserver/model"
)

// settleLulls keeps a year whose first order came on 3 January from being partial.
// Only events have lulls: a regular series that starts then does lack two days.
func settleLulls(ctx context.Context, data *dao.Dataset, m *model.Model, buckets kpi.Buckets) (kpi.Buckets, error) {
	lulls := lullsAtEnds(m, buckets)
	if len(lulls) == 0 {
		return buckets, nil
	}
	events, err := outline.HasUnevenRows(ctx, data)
	if err != nil || !events {
		return buckets, err
	}
	for _, lull := range lulls {
		buckets = buckets.Settle(lull)
	}
	return buckets, nil
}

// lullsAtEnds looks only at those ends of the range that the data has set.
func lullsAtEnds(m *model.Model, buckets kpi.Buckets) []kpi.Range {
	if buckets.Len() == 0 {
		return nil
	}
	first, last := buckets.At(0), buckets.At(buckets.Len()-1)
	before := kpi.Range{From: first.From, To: m.Range.From}
	after := kpi.Range{From: m.Range.To, To: last.To}
	startsWithData := m.Request.From.IsZero() && m.Metric.DefaultFrom == ""
	endsWithData := m.Request.To.IsZero() && !m.Metric.RunsToNow()
	present := rules.Present(m.Metric, m.Zone, m.Now)

	var lulls []kpi.Range
	if startsWithData && first.To <= present && !before.Empty() && m.Metric.IsLull(before, first) {
		lulls = append(lulls, before)
	}
	if endsWithData && last.To <= present && !after.Empty() && m.Metric.IsLull(after, last) {
		lulls = append(lulls, after)
	}
	return lulls
}
