package review

import (
	"context"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/query/rules"
	"kpiserver/kpi"
	"kpiserver/model"
)

// pooling says how a topic gets one series that stands for the whole.
type pooling struct {
	totals []total
	// isStock says that the subject is the sum of what is there at a time. A bucket must hold one measurement of each entity.
	isStock bool
	// isSparse says that the entities which report change from bucket to bucket.
	isSparse bool
	// apart says that there is no such series, so the entities are shown each for itself.
	apart bool
}

// total is those entities, or groups of one dimension, that are totals of the others.
type total struct {
	classification string
	all            []string // as filters
	grand          string   // the filter for the one that is the largest series; may be empty
}

func (t *topic) setPooling(ctx context.Context) error {
	if err := t.findTotals(ctx); err != nil {
		return err
	}
	isTheWhole := func(o total) bool { return o.classification == "" && o.grand != "" }
	if t.outline.Events || !t.data.HasEntities() || slices.ContainsFunc(t.totals, isTheWhole) {
		return nil
	}
	course, err := t.try(t.pooled(t.view(facets.Line)))
	if err != nil || len(course.columns) == 0 {
		return err
	}
	coverage := coverageOf(course.columns[0])
	const mostlyThere = 0.8
	t.isSparse = coverage < mostlyThere && !t.addsUp && !t.metric.Holds
	each, err := t.try(t.overall(by(t.pooled(t.view(facets.Rank)), "")))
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

func (t *topic) hasOneMeasurementABucket() bool {
	return !t.metric.Irregular && (t.every == t.metric.Cadence || t.skipsYears())
}

// findTotals looks among the series that the board's filters leave.
func (t *topic) findTotals(ctx context.Context) error {
	likely, err := t.data.LikelyTotals(ctx)
	if err != nil {
		return err
	}
	for i, group := range likely {
		isOwn := func(other kpi.Group) bool { return other.Classification == group.Classification }
		if slices.ContainsFunc(likely[:i], isOwn) {
			continue
		}
		ranking := t.overall(by(t.view(facets.Rank), group.Classification))
		ranking.Sort = facets.ByValueDescending
		ranked, err := t.try(ranking)
		if err != nil {
			return err
		}
		found := total{classification: group.Classification}
		for place, series := range ranked.Series {
			if !slices.ContainsFunc(likely, func(g kpi.Group) bool { return isOwn(g) && g.Key == series.Key }) {
				continue
			}
			filter := filterOf(kpi.Group{Classification: group.Classification, Key: series.Key})
			found.all = append(found.all, filter)
			if place == 0 {
				found.grand = filter
			}
		}
		if len(found.all) > 0 && len(found.all) < len(ranked.Series) {
			t.totals = append(t.totals, found)
		}
	}
	return nil
}

// pooled counts nothing twice: it keeps to a grand total, and leaves out lesser ones.
func (t *topic) pooled(r facets.Request) facets.Request {
	for _, o := range t.totals {
		r = o.narrow(r, o.grand != "")
	}
	return r
}

// split makes a series of each group of a classification, apart from its totals.
func (t *topic) split(r facets.Request, classification string) facets.Request {
	for _, o := range t.totals {
		isSplit := o.classification == classification || o.classification == "" && isEntityLevel(t.data, classification)
		r = o.narrow(r, o.grand != "" && !isSplit)
	}
	return by(r, classification)
}

func (o total) narrow(r facets.Request, toGrand bool) facets.Request {
	switch {
	case !toGrand:
		r.Without = slices.Concat(r.Without, o.all)
	case o.classification == "":
		r.Entity, r.Grouping = []string{o.grand}, facets.Entities
	default:
		r.Group = append(slices.Clip(r.Group), o.grand)
	}
	return r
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

// halfOfAll finds a series that is the sum of two or more others, and so their total whatever its name.
func halfOfAll(each trial) (series int, found bool) {
	const rounding = 0.001
	values, sum := each.firsts(), 0.0
	for _, value := range values {
		sum += value
	}
	series = slices.IndexFunc(each.columns, func(column model.Column) bool {
		return math.Abs(2*column.Aggregates[0].Value-sum) < rounding*math.Abs(sum)
	})
	return series, series >= 0 && len(values) > 2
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
