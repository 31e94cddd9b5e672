package review

import (
	"context"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// pooling says how a topic gets one series that stands for the whole.
type pooling struct {
	entity, groups []string // filters that every view has
	totals         []total
	// isStock says that the subject is the sum of what is there at a time. A bucket must hold one measurement of each entity.
	isStock bool
	// isSparse says that the entities which report change from bucket to bucket.
	isSparse bool
	// apart says that there is no such series, so the groups of apartBy are shown each for itself.
	apart   bool
	apartBy model.Breakdown // zero for the entities
}

func (t *topic) setPooling(ctx context.Context) error {
	if err := t.keepToLikeValues(); err != nil {
		return err
	}
	for _, b := range t.outline.Breakdowns {
		if rules.AreLinesOfAccounts(b.Sample) {
			return t.keepApart(b)
		}
	}
	if err := t.findTotals(ctx); err != nil {
		return err
	}
	if t.addsUp && rules.IsDepth(t.metric) && len(t.outline.Breakdowns) > 0 {
		places := slices.MaxFunc(t.outline.Breakdowns, func(a, b model.Breakdown) int { return a.Groups - b.Groups })
		return t.keepApart(places)
	}
	isTheWhole := func(o total) bool { return o.classification == "" && o.grand != "" }
	if t.outline.Events || !t.data.HasEntities() || len(t.entity) > 0 || slices.ContainsFunc(t.totals, isTheWhole) {
		return nil
	}
	return t.poolEntities()
}

// poolEntities goes by how many of them report, and by their values.
func (t *topic) poolEntities() error {
	course, err := t.try(t.pooled(t.view(facets.Line)))
	if err != nil || len(course.columns) == 0 {
		return err
	}
	coverage := coverageOf(course.columns[0])
	const mostlyThere = 0.8
	t.isSparse = coverage < mostlyThere && !t.addsUp && !t.metric.Holds
	const mostTried = 1000
	some := t.overall(by(t.pooled(t.view(facets.Rank)), ""))
	some.Sort, some.Limit = facets.ByName, mostTried
	each, err := t.try(some)
	values := each.firsts()
	if err != nil || len(values) < 2 {
		return err
	}
	if i, found := halfOfAll(each); found && (t.addsUp || rules.IsStock(t.metric)) {
		entity := facets.Literal(each.Series[i].Key)
		t.totals = append(t.totals, total{all: []string{entity}, grand: entity})
		return nil
	}
	const fewestStaying = 0.5 // of customers, say; a lower share suggests that they take turns to report
	isComplete := coverage == 1 || coverage >= fewestStaying && !rules.IsPopulation(t.metric)
	switch isStock := rules.IsStock(t.metric); {
	case t.addsUp:
	case t.metric.Rollup == kpi.RuleLast && t.metric.Combine == kpi.RuleSum && coverage < 1:
		t.isStock, t.isSparse = true, false // over a long time, those that have left would count
	case t.subject == facets.Rollup && t.data.HasRule() && !t.isSparse: // its owner has said how it pools
	case isStock && isComplete && t.hasOneMeasurementABucket() && t.data.Formula() == nil:
		t.isStock, t.isSparse, t.subject = true, false, facets.Sum
	default:
		t.apart = t.isSparse || isStock || isSkewed(values) && t.data.Formula() == nil
	}
	return nil
}

// keepApart shows each group for itself, if the board's filters leave several.
func (t *topic) keepApart(b model.Breakdown) error {
	t.apartBy = b
	ranking := t.overall(by(t.view(facets.Rank), t.apartBy.Classification))
	ranking.Limit = 2
	ranked, err := t.try(ranking)
	t.apart = err == nil && len(ranked.Series) > 1
	return err
}

func (t *topic) hasOneMeasurementABucket() bool {
	return !t.metric.Irregular && (t.every == t.metric.Cadence || t.skipsYears())
}

// coverageOf is the share of the expected entities that report, over the buckets in which any do.
func coverageOf(column model.Column) float64 {
	reporting, expected := 0.0, 0.0
	for _, aggregate := range column.Aggregates {
		if aggregate.Reporting > 0 {
			reporting, expected = reporting+float64(aggregate.Reporting), expected+float64(aggregate.Expected)
		}
	}
	return reporting / max(expected, 1)
}

// isSkewed reports whether a few large values would make the mean, as they do of prices or incomes.
func isSkewed(values []float64) bool {
	const mostOverMedian = 1.5
	sorted, sum := slices.Sorted(slices.Values(values)), 0.0
	for _, value := range sorted {
		sum += value
	}
	return sorted[0] > 0 && sum/float64(len(sorted)) > mostOverMedian*sorted[(len(sorted)-1)/2]
}
