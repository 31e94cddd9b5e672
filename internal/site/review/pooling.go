package review

import (
	"context"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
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
	if err := t.findTotals(ctx); err != nil {
		return err
	}
	if t.addsUp && rules.IsDepth(t.metric) {
		return t.keepPlacesApart()
	}
	isTheWhole := func(o total) bool { return o.classification == "" && o.grand != "" }
	if t.outline.Events || !t.data.HasEntities() || len(t.entity) > 0 || slices.ContainsFunc(t.totals, isTheWhole) {
		return nil
	}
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
	if t.addsUp || t.subject == facets.Rollup && t.data.HasRule() && !t.isSparse { // its owner has said how it pools
		return nil
	}
	if rules.IsStock(t.metric) && coverage == 1 && t.hasOneMeasurementABucket() && t.data.Formula() == nil {
		t.isStock, t.subject = true, facets.Sum
		return nil
	}
	t.apart = t.isSparse || rules.IsStock(t.metric) || isSkewed(values) && t.data.Formula() == nil
	return nil
}

// keepPlacesApart goes by the classification with the most groups, if the board's filters leave several.
func (t *topic) keepPlacesApart() error {
	if len(t.outline.Breakdowns) == 0 {
		return nil
	}
	t.apartBy = slices.MaxFunc(t.outline.Breakdowns, func(a, b model.Breakdown) int { return a.Groups - b.Groups })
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
