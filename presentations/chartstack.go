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

// styleOf gives lines in place of an area whose height would count things twice.
func styleOf(m *model.Model) chart.Style {
	if m.Request.Style == facets.Area && sharesCounts(m) {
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
	series  []model.Series
	columns [][]kpi.Aggregate
	rest    func(first int) ([]kpi.Aggregate, error)
}

// layers puts the largest first if no order was asked for, so that the rest hides
// as little as it can. That takes all series in memory, so very many keep their order.
func (d *drawing) layers(m *model.Model) (layers, error) {
	const mostPoints = 200_000
	points := len(m.Series) * m.Rolled.Buckets.Len()
	if m.Request.Sort != "" || hasOther(m) || points > min(mostPoints, m.Limits.WithDefaults().Points) {
		return layers{series: m.Series, columns: d.columns, rest: m.Rolled.Rest}, nil
	}
	columns, err := readColumns(m, len(m.Series))
	if err != nil {
		return layers{}, err
	}
	places := make([]arrange.Place, len(columns))
	for i, column := range columns {
		places[i] = arrange.Place{Series: i, Value: stackedSize(column)}
	}
	arrange.Sort(places, facets.ByValueDescending, func(place arrange.Place) float64 { return place.Value })
	var sorted layers
	for _, place := range places {
		sorted.series = append(sorted.series, m.Series[place.Series])
		sorted.columns = append(sorted.columns, columns[place.Series])
	}
	sorted.rest = func(first int) ([]kpi.Aggregate, error) { return derive.Add(sorted.columns[first:]), nil }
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
	rest, err := l.rest(first)
	if err != nil {
		return err
	}
	stacked, all := m.SeriesCount()
	if hasOther(m) {
		stacked = all
	}
	d.spec.Series, d.pooled = nil, true
	for _, series := range l.series[:first] {
		d.spec.Series = append(d.spec.Series, chartSeries(m, series))
	}
	d.spec.Series = append(d.spec.Series, otherSeries(l.series[:first], stacked-first))
	columns := append(slices.Clone(l.columns[:first]), rest)
	for i, points := range chart.BucketPoints(columns, m.Rolled.Buckets) {
		d.spec.Series[i].Points = points
	}
	return d.lay(m)
}

// otherSeries has a name that none of the drawn series has.
func otherSeries(drawn []model.Series, pools int) chart.Series {
	name := "Other"
	if len(drawn) == 0 {
		name = "All"
	}
	if slices.ContainsFunc(drawn, func(series model.Series) bool { return strings.EqualFold(series.Name, name) }) {
		name = fmt.Sprintf("Other (%d more)", pools)
	}
	return chart.Series{Key: name, Name: name, Pools: pools}
}
