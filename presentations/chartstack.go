package presentations

import (
	"fmt"
	"slices"
	"strings"

	"kpiserver/facets"
	"kpiserver/internal/chart"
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
	for { // as the rest and the note on it may take the room of further series
		if err := d.poolFrom(m, d.layout.Shown()-1); err != nil {
			return err
		}
		if d.layout.Shown() == len(d.spec.Series) {
			return nil
		}
	}
}

// poolFrom lays the picture out with one series in place of all from the one at first on.
func (d *drawing) poolFrom(m *model.Model, first int) error {
	rest, err := m.Rolled.Rest(first)
	if err != nil {
		return err
	}
	kept, all := m.SeriesCount()
	if !hasOther(m) {
		all = kept
	}
	series := append(slices.Clone(d.spec.Series[:first]), otherSeries(m.Series[:first], all-first))
	for i, points := range chart.BucketPoints(append(slices.Clip(d.columns[:first]), rest), m.Rolled.Buckets) {
		series[i].Points = points
	}
	d.spec.Series, d.pooled = series, true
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
