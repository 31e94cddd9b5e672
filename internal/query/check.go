package query

import (
	"cmp"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/rules"
)

// Check returns a *facets.Problem for what [Analyse] would refuse whatever the measurements are.
// It reads none, and so passes over the filters.
func Check(datasets []*dao.Dataset, q Question) error {
	n := newAnalysis(datasets, q, Limits{})
	if err := n.check(datasets); err != nil {
		return err
	}
	for _, data := range datasets {
		if err := checkMetric(data, n.question); err != nil {
			return err
		}
	}
	if q.Every.IsZero() { // a bucket size will be chosen that fits
		q.Steps.Compare = facets.Shift{}
	}
	return q.Steps.Check(q.Subject, q.Every, slices.ContainsFunc(datasets, func(data *dao.Dataset) bool { return data.Metric.Dates }))
}

func checkMetric(data *dao.Dataset, q Question) error {
	selector := selector{data: data, grouping: q.Selection.Grouping}
	if err := selector.setClassifications(q.Selection); err != nil || data.Formula() != nil {
		return err
	}
	if q.Subject == facets.Distinct {
		if _, err := counted(data, q.Of); err != nil {
			return err
		}
	}
	metric := data.Metric
	metric.Target = cmp.Or(q.Target, metric.Target)
	return rules.Check(q.Subject, q.Percent, q.Every, metric)
}
