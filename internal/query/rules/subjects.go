package rules

import (
	"kpiserver/facets"
	"kpiserver/kpi"
)

// Function returns what a subject computes for a metric. It gives false for a
// subject that is no roll-up.
func Function(subject facets.Subject, metric kpi.Metric) (kpi.Function, bool) {
	switch subject {
	case facets.Rollup:
		return metric.Function(), true
	case facets.Average:
		return kpi.Mean, true
	case facets.Sum:
		return kpi.Sum, true
	case facets.Min:
		return kpi.Min, true
	case facets.Max:
		return kpi.Max, true
	case facets.Count:
		return kpi.Count, true
	case facets.Distinct:
		return kpi.Distinct, true
	case facets.Increase:
		return kpi.Increase, true
	case facets.Median, facets.Percentile:
		return kpi.Percentile, true
	case facets.Compliance:
		return kpi.Compliance, true
	}
	return kpi.Mean, false
}

// Statistic is a subject's function with its arguments. Measurements that are
// not rolled up are ranked by their mean.
func Statistic(subject facets.Subject, percent kpi.Bound, metric kpi.Metric) kpi.Statistic {
	const median = 50
	statistic := kpi.Statistic{Percent: median, Target: metric.Target.Fixed(), EmptyIsZero: metric.EmptyIsZero}
	statistic.Function, _ = Function(subject, metric)
	statistic.Holds = metric.Holds && subject != facets.Values
	if subject == facets.Percentile {
		statistic.Percent = percent.Value
	}
	return statistic
}

// Check returns a *facets.Problem if a subject lacks what it needs, or if the
// metric has no buckets of that size. A zero size is the default one.
func Check(subject facets.Subject, percent kpi.Bound, every kpi.Period, metric kpi.Metric) error {
	switch {
	case metric.Formula != "" && subject != facets.Rollup:
		return facets.Invalidf("subject", "The metric %q is a formula, which says itself how its parts are rolled up. Use the subject rollup.", metric.Key)
	case subject == facets.Values:
		return nil
	case subject == facets.Percentile && !percent.Valid:
		return facets.Invalidf("p", "The subject percentile needs the parameter p, from 0 to 100. Try p=95.")
	case subject == facets.Compliance && metric.Target.Varies():
		return facets.Invalidf("target", "compliance holds each measurement against numbers, and the target %s is for buckets. Try target=99.5.., or another subject.", metric.Target)
	case subject == facets.Compliance && metric.Target.IsZero():
		return facets.Invalidf("target", "The metric %q has no target, which compliance needs. "+
			"Try target=99.5.. for a minimum, target=..200 for a maximum or target=10..20.", metric.Key)
	case metric.Dates && !every.IsZero() && every.Unit < kpi.Day:
		return facets.Invalidf("every",
			"every=%s is finer than the metric %q, which has dates with no time of day. Try every=day.", every, metric.Key)
	}
	return nil
}
