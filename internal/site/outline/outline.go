// Package outline finds out what a page must know of a metric to choose its
// links: the likely subject, and which classifications tell a reader most.
package outline

import (
	"context"
	"math"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query"
	"kpiserver/internal/query/rules"
	"kpiserver/internal/text/names"
	"kpiserver/kpi"
	"kpiserver/model"
)

// Of outlines a metric, without filters. For a table it waits for the rows, and may give a *dao.Unfinished.
func Of(ctx context.Context, data *dao.Dataset) (model.Outline, error) {
	o := model.Outline{InTable: data.InTable()}
	for _, classification := range data.Classifications() {
		b, err := breakdownBy(ctx, data, classification)
		if err != nil {
			return o, err
		}
		o.Breakdowns = append(o.Breakdowns, b)
	}
	if o.InTable {
		if err := addTable(ctx, data, &o); err != nil {
			return o, err
		}
	}
	o.Subject = openingSubject(data, o.Events)
	sortByTelling(o.Breakdowns)
	return o, nil
}

// Unread outlines a table that is still being read. It takes every classification for a large one.
func Unread(data *dao.Dataset) model.Outline {
	o := model.Outline{Subject: openingSubject(data, true), InTable: true, Events: true}
	for _, classification := range append([]string{""}, data.Classifications()...) {
		o.Breakdowns = append(o.Breakdowns, model.Breakdown{Classification: classification, Groups: math.MaxInt32})
	}
	return o
}

// LikelySubject is the roll-up that a reader would first want of a metric. It reads no rows.
func LikelySubject(data *dao.Dataset) facets.Subject { return openingSubject(data, false) }

// openingSubject is the metric's own rule if it has one, and else the likely subject.
func openingSubject(data *dao.Dataset, events bool) facets.Subject {
	if data.Formula() != nil || data.HasRule() {
		return facets.Rollup
	}
	likely := rules.LikelySubject(data.Metric, data.InTable())
	if likely == facets.Average && !events {
		return facets.Rollup // which is the mean
	}
	return likely
}

// sampledGroups is how many names tell whether a classification is an identifier.
const sampledGroups = 32

func breakdownBy(ctx context.Context, data *dao.Dataset, classification string) (model.Breakdown, error) {
	if !data.IsDimension(classification) {
		groups := data.Groups(classification)
		return newBreakdown(classification, len(groups), groups[:min(len(groups), sampledGroups)]), nil
	}
	labels, err := data.Labels(ctx, classification)
	if err != nil {
		return model.Breakdown{}, err
	}
	some := make([]kpi.Group, min(labels.Len(), sampledGroups))
	for i := range some {
		some[i].Key, some[i].Name = labels.At(i)
	}
	if len(some) <= model.FewGroups {
		names.Sort(some, func(g kpi.Group) (name, key string) { return g.Name, g.Key })
	}
	return newBreakdown(classification, labels.Len(), some), nil
}

func newBreakdown(classification string, count int, some []kpi.Group) model.Breakdown {
	b := model.Breakdown{Classification: classification, Groups: count, Sample: some, Identifier: isIdentifier(classification, count, some)}
	if count <= model.FewGroups {
		b.Few = some
	}
	return b
}

func addTable(ctx context.Context, data *dao.Dataset, o *model.Outline) error {
	roster, err := data.Roster(ctx)
	if err != nil {
		return err
	}
	stored := data.Parts()[0] // whose rows a formula has
	metric, err := stored.Timed(ctx)
	if err != nil {
		return err
	}
	o.Extent = roster.Extent
	o.Rows, err = data.EstimateRows(ctx, o.Extent)
	if err != nil {
		return err
	}
	areReadings := metric.Holds || metric.Rollup == kpi.RuleIncrease
	o.Events = !areReadings && (holdsAmounts(stored, roster, o.Rows) || query.AreEvents(metric, roster, o.Rows))
	for i, b := range o.Breakdowns {
		if !data.IsDimension(b.Classification) && len(roster.Series) == 1 {
			o.Breakdowns[i].Groups = 1 // the source's other groups are of other metrics' entities
		}
	}
	if data.HasEntities() {
		o.Breakdowns = append([]model.Breakdown{byEntity(data, roster)}, o.Breakdowns...)
	}
	return addHierarchy(ctx, data, o)
}

// holdsAmounts reports whether a table has labelled amounts, and no entities that have
// series of them. Such rows are orders or payments, however evenly they are spaced.
func holdsAmounts(data *dao.Dataset, roster dao.Roster, rows float64) bool {
	const shortestSeries = 4
	hasSeries := data.HasEntities() && rows >= shortestSeries*float64(len(roster.Series))
	return len(data.Dimensions()) > 0 && !hasSeries && AddsUp(data)
}

// AddsUp reports whether a metric opens on a total. It reads no rows.
func AddsUp(data *dao.Dataset) bool {
	return model.StyleOverTime(openingSubject(data, true), data.Metric) == facets.Bars
}

func byEntity(data *dao.Dataset, roster dao.Roster) model.Breakdown {
	some := make([]kpi.Group, min(len(roster.Series), sampledGroups))
	for i := range some {
		some[i] = kpi.Group{Key: roster.Series[i].Key, Name: roster.Series[i].Name}
	}
	b := newBreakdown("", len(roster.Series), some)
	for _, classification := range data.Classifications() {
		if !data.IsDimension(classification) {
			b.Settles = append(b.Settles, classification)
		}
	}
	return b
}
