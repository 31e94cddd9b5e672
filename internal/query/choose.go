package query

import (
	"cmp"
	"context"
	"slices"

	"kpiserver/dao"
	"kpiserver/facets"
	"kpiserver/internal/query/arrange"
	"kpiserver/internal/query/derive"
	"kpiserver/internal/text/names"
	"kpiserver/kpi"
)

// choose finds the line's series, sorts them and cuts them to the limit. A series
// that occurs only in the earlier time is one too: it is part of the change.
func (l *line) choose(ctx context.Context) (err error) {
	q := l.analysis.question
	byLatest := q.CutByLatest && l.buckets.Len() > 1
	byOwnValue := q.Order != facets.ByName && l.formula == nil && !q.Steps.As.IsChange() && !byLatest
	switch plain := !q.Steps.Pools() && q.Steps.Smooth < 2; {
	case byOwnValue: // which Ask does without naming those that it cuts
		l.series, l.cut, err = l.parts[0].over([]kpi.Range{l.analysis.Range}).list(ctx, q.Order, q.Limit)
	case q.Order != facets.ByName && q.Limit > 0 && plain && !byLatest:
		err = l.listContenders(ctx)
	}
	if err == nil && l.cut == 0 {
		err = l.listAll(ctx, byOwnValue)
	}
	switch {
	case err != nil:
		return err
	case byOwnValue || q.Order == facets.ByName || len(l.series) < 2 || l.buckets.Len() == 0:
	case byLatest || l.buckets.Len() == 1:
		err = l.sortByLatest(ctx)
	default:
		err = l.sortByOverall(ctx)
	}
	if q.Limit > 0 && q.Limit < len(l.series) {
		l.series, l.cut = slices.Clip(l.series[:q.Limit]), l.cut+len(l.series)-q.Limit
	}
	if q.Others && l.cut > 0 {
		l.series, l.known = append(l.series, pool(nil)), nil
	}
	return err
}

// listAll adds the series that any part has at any of the times. All are then in the
// order of their names, unless there are ranked ones, which stay first.
func (l *line) listAll(ctx context.Context, ranked bool) error {
	times := [][]kpi.Range{l.spans.Current}
	if ranked && l.spans.Lead == 0 && !l.analysis.question.Steps.Pools() { // the ranking has listed those
		times = nil
	}
	if l.spans.Earlier != nil {
		times = append(times, l.spans.Earlier)
	}
	mixed := false
	for _, p := range l.parts {
		for _, spans := range times {
			found, _, err := p.over(spans).list(ctx, facets.ByName, 0)
			if err != nil {
				return err
			}
			if p.lone {
				continue
			}
			before := len(l.series)
			l.series = union(l.series, found)
			mixed = mixed || before > 0 && len(l.series) > before
		}
	}
	if mixed && !ranked {
		sortByName(l.series)
	}
	return nil
}

func union(known, found []Series) []Series {
	if len(known) == 0 {
		return found
	}
	if slices.EqualFunc(known, found, func(a, b Series) bool { return a.identity() == b.identity() }) {
		return known
	}
	places := placesByKey(known)
	for _, series := range found {
		if _, isKnown := places[series.identity()]; !isKnown {
			known = append(known, series)
		}
	}
	return known
}

// sortByName puts those that are in no group last.
func sortByName(series []Series) {
	names.Sort(series, func(s Series) (name, key string) { return s.Name, s.Key })
	inNoGroup := func(s Series) int {
		if cmp.Or(s.First, s.Key) == dao.NoGroup {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(series, func(a, b Series) int { return inNoGroup(a) - inNoGroup(b) })
}

// sortByLatest goes by the values as they are shown, in the latest bucket that has any.
func (l *line) sortByLatest(ctx context.Context) error {
	if err := l.analysis.reserve(len(l.series), len(l.series)); err != nil {
		return err
	}
	columns, err := l.columns(ctx, l.series)
	if err != nil {
		return err
	}
	each := func(yield func([]kpi.Aggregate, error) bool) {
		for _, column := range columns {
			if !yield(column.Aggregates, nil) {
				return
			}
		}
	}
	_, places, err := arrange.RankLatest(each, l.analysis.question.Order)
	l.series, l.known = inOrder(l.series, places), inOrder(columns, places)
	return err
}

// sortByOverall goes by the value over the whole range, or by its change if that is shown.
func (l *line) sortByOverall(ctx context.Context) error {
	q := l.analysis.question
	overall, err := l.values(ctx, l.series, []kpi.Range{l.analysis.Range})
	earlier := overall
	if err == nil && q.Steps.As.IsChange() {
		earlier, err = l.values(ctx, l.series, []kpi.Range{l.spans.EarlierRange})
	}
	if err != nil {
		return err
	}
	places := make([]arrange.Place, len(l.series))
	for i := range places {
		value := overall[i][0].Value
		places[i] = arrange.Place{Series: i, Value: derive.Compare(value, earlier[i][0].Value, false).Shown(value, q.Steps.As)}
	}
	arrange.Sort(places, q.Order, func(place arrange.Place) float64 { return place.Value })
	l.series = inOrder(l.series, places)
	return nil
}

func inOrder[T any](items []T, places []arrange.Place) []T {
	sorted := make([]T, len(places))
	for i, place := range places {
		sorted[i] = items[place.Series]
	}
	return sorted
}
