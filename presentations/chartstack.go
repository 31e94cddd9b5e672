package presentations

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/derive"
	"kpiserver/kpi"
	"kpiserver/model"
)

// styleOf gives lines in place of an area whose height would count things twice,
// add up several metrics, or hide each series' own target.
func styleOf(m *model.Model) chart.Style {
	ownTargets := len(m.Series) > 1 && m.AllFigures()[0].Targets.Varies()
	if m.Request.Style == facets.Area && (sharesCounts(m) || len(m.Figures) > 1 || ownTargets) {
		return chart.Line
	}
	return chart.Style(m.Request.Style)
}

// completeStack makes the height of a stack the sum of all the model's series,
// and warns if one of them seems to be that sum already.
func (d *drawing) completeStack(m *model.Model) error {
	if showsSuspectTotal(m) {
		d.warning = suspectWarning(m.SuspectTotal)
		if err := d.lay(m); err != nil {
			return err
		}
	}
	if !m.Additive() || m.Rolled.Rest == nil || d.layout.Shown() == len(m.Series) {
		return nil
	}
	layers, err := d.layers(m)
	if err != nil {
		return err
	}
	for { // as the rest and the note on it may take the room of further series
		if err := d.poolFrom(m, layers, d.layout.Shown()-1); err != nil {
			return err
		}
		if d.layout.Shown() == len(d.spec.Series) {
			return nil
		}
	}
}

// layers are the series that a stack may draw, in order.
type layers struct {
	origins []int
	columns []model.Column
	rest    func(first int) ([]kpi.Aggregate, error)
}

// layers puts the largest first if no order was asked for, so that the rest hides
// as little as it can. That takes all series in memory, so very many keep their order.
func (d *drawing) layers(m *model.Model) (layers, error) {
	const mostPoints = 200_000
	points := len(m.Series) * m.Rolled.Buckets.Len()
	if m.Request.Sort != "" || hasOther(m) || points > min(mostPoints, m.Limits.WithDefaults().Points) {
		return layers{origins: d.origins, columns: d.columns, rest: m.Rolled.Rest}, nil
	}
	columns := make([]model.Column, 0, len(m.Series))
	for column, err := range m.Columns(len(m.Series)) {
		if err != nil {
			return layers{}, err
		}
		columns = append(columns, column)
	}
	places := make([]arrange.Place, len(columns))
	for i, column := range columns {
		places[i] = arrange.Place{Series: i, Value: stackedSize(column.Aggregates)}
	}
	arrange.Sort(places, facets.ByValueDescending, func(place arrange.Place) float64 { return place.Value })
	var sorted layers
	var values [][]kpi.Aggregate
	for _, place := range places {
		sorted.origins = append(sorted.origins, place.Series)
		values = append(values, columns[place.Series].Aggregates)
		sorted.columns = append(sorted.columns, columns[place.Series])
	}
	sorted.rest = func(first int) ([]kpi.Aggregate, error) { return derive.Add(values[first:]), nil }
	return sorted, nil
}

// stackedSize is the room that a series takes, on both sides of zero.
func stackedSize(column []kpi.Aggregate) (size float64) {
	for _, aggregate := range column {
		if kpi.Finite(aggregate.Value) {
			size += math.Abs(aggregate.Value)
		}
	}
	return size
}

// poolFrom lays the picture out with one series in place of all from the one at first on.
func (d *drawing) poolFrom(m *model.Model, l layers, first int) error {
	values, err := l.rest(first)
	if err != nil {
		return err
	}
	rest := model.Column{Aggregates: values, Buckets: m.Rolled.Buckets}
	if d.spec.EarlierName != "" {
		rest.Earlier, err = earlierOfRest(m, l.origins[:first])
		if err != nil {
			return err
		}
	}
	stacked, all := m.SeriesCount()
	if hasOther(m) {
		stacked = all
	}
	d.choose(m, l.origins[:first])
	d.spec.Series, d.pooled = append(d.spec.Series, otherSeries(d.spec.Series, stacked-first)), true
	d.columns = append(slices.Clone(l.columns[:first]), rest)
	d.addPoints(m, m.Rolled.Buckets)
	return d.lay(m)
}

// earlierOfRest adds up the earlier values of the series that are not drawn.
func earlierOfRest(m *model.Model, drawn []int) ([]model.Comparison, error) {
	sums := make([]model.Comparison, m.Rolled.Buckets.Len())
	for i := range sums {
		sums[i].Earlier = math.NaN()
	}
	origin := -1
	for column, err := range m.Columns(len(m.Series)) {
		if err != nil {
			return nil, err
		}
		if origin++; slices.Contains(drawn, origin) {
			continue
		}
		for i, comparison := range column.Earlier {
			switch {
			case math.IsNaN(sums[i].Earlier):
				sums[i] = comparison
			case !math.IsNaN(comparison.Earlier):
				sums[i].Earlier += comparison.Earlier
				sums[i].Partial = sums[i].Partial || comparison.Partial
			}
		}
	}
	return sums, nil
}

// otherSeries has a name that none of the drawn series has.
func otherSeries(drawn []chart.Series, pools int) chart.Series {
	name := "Other"
	if len(drawn) == 0 {
		name = "All"
	}
	if slices.ContainsFunc(drawn, func(series chart.Series) bool { return strings.EqualFold(series.Name, name) }) {
		name = fmt.Sprintf("Other (%d more)", pools)
	}
	return chart.Series{Key: name, Name: name, Pools: pools}
}
