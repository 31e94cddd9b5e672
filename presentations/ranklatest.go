package presentations

import (
	"cmp"
	"math"
	"slices"

	"kpiserver/facets"
	"kpiserver/internal/chart"
	"kpiserver/internal/text/words"
	"kpiserver/model"
)

// rankLatest fills a ranking whose request has several buckets. There is one
// bar a series, so it takes the latest bucket that has a value, and names it.
func rankLatest(spec *chart.Spec, m *model.Model) error {
	type last struct {
		bucket int
		value  float64
	}
	lasts, latest := make([]last, 0, len(m.Series)), 0
	for aggregates, err := range m.Rolled.Read(len(m.Series)) { // the leader may be any of them
		if err != nil {
			return err
		}
		i := len(aggregates) - 1
		for i > 0 && math.IsNaN(aggregates[i].Value) {
			i--
		}
		lasts, latest = append(lasts, last{bucket: i, value: aggregates[i].Value}), max(latest, i)
	}
	bucket, all := m.Rolled.Buckets.At(latest), make([]chart.Series, len(lasts))
	for i, series := range m.Series {
		point := chart.Point{Time: bucket.From, End: bucket.To, Value: math.NaN(), Partial: m.Rolled.Buckets.Partial(latest)}
		if lasts[i].bucket == latest {
			point.Value = lasts[i].value
		}
		all[i] = chart.Series{Key: series.Key, Name: series.Name, Points: []chart.Point{point}}
	}
	if order := m.Request.Order(); order != facets.ByName {
		sign := 1.0
		if order == facets.ByValue {
			sign = -1
		}
		slices.SortStableFunc(all, func(a, b chart.Series) int { return cmp.Compare(sign*b.Points[0].Value, sign*a.Points[0].Value) }) // NaN goes last
	}
	spec.Series = all[:len(spec.Series)]
	spec.Subtitle = join(": ", spec.Subtitle, words.Range(bucket, m.Calendar()))
	return nil
}
