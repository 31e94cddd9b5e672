package query

import (
	"cmp"
	"context"
	"math"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/query/stray"
	"kpiserver/kpi"
)

// MainExtent is a roster's extent without stray times, such as one row of
// 9999-12-31. It is the whole extent if telling would take more than most measurements.
func MainExtent(ctx context.Context, data *dao.Dataset, roster dao.Roster, now kpi.Time, most int) (kpi.Range, error) {
	if data.InTable() {
		return MainExtentOfTable(ctx, data, now, most)
	}
	suspect, err := mayHaveStrays(ctx, data, roster.Extent, now)
	if err != nil || !suspect {
		return roster.Extent, err
	}
	var tally stray.Tally
	complete, err := tallyTimes(ctx, data, &tally, dao.Reading{Series: outermost(roster.Series), Range: roster.Extent}, most)
	if err != nil || !complete {
		return roster.Extent, err
	}
	for _, series := range roster.Series {
		tally.Add(series.Extent.From, 0)
		tally.Add(series.Extent.To-1, 0)
	}
	rest, _ := tally.Split()
	// The other series may have measurements where those few have none.
	for _, outside := range []kpi.Range{{From: roster.Extent.From, To: rest.From}, {From: rest.To, To: roster.Extent.To}} {
		if outside.Empty() {
			continue
		}
		complete, err := tallyTimes(ctx, data, &tally, dao.Reading{Series: roster.Series, Range: outside}, most)
		if err != nil || !complete {
			return roster.Extent, err
		}
	}
	rest, _ = tally.Split()
	return rest, nil
}

// MainExtentOfTable is [MainExtent] for a metric in a table, and needs no roster.
func MainExtentOfTable(ctx context.Context, data *dao.Dataset, now kpi.Time, most int) (kpi.Range, error) {
	extent, err := data.Extent(ctx)
	if err != nil || extent.Length() < stray.MinGap {
		return extent, err
	}
	count, err := data.EstimateRows(ctx, extent)
	if err != nil || count > float64(most) && !isFarFetched(extent, now) {
		return extent, err
	}
	rows, err := data.Rows(ctx, dao.RowsRequest{Range: extent})
	if err != nil || rows.Stream != nil {
		return extent, err
	}
	var tally stray.Tally
	for _, slice := range rows.Held {
		for row := range slice.Len() {
			if !math.IsNaN(slice.Values[rows.Metric].At(row)) {
				tally.Add(slice.Time(row), 0)
			}
		}
	}
	rest, _ := tally.Split()
	return rest, nil
}

// isFarFetched is an extent that reaches well into the future, or back to where clocks and placeholders start.
func isFarFetched(extent kpi.Range, now kpi.Time) bool {
	const year = 365 * kpi.OneDay
	return extent.To > now+year || extent.From < year
}

// mayHaveStrays spares most metrics the reading. It wants an extent that is far-fetched or mostly empty.
func mayHaveStrays(ctx context.Context, data *dao.Dataset, extent kpi.Range, now kpi.Time) (bool, error) {
	const sparse = 3
	if extent.Length() < stray.MinGap {
		return false, nil
	}
	if isFarFetched(extent, now) {
		return true, nil
	}
	cadence, err := data.Cadence(ctx)
	if err != nil {
		return false, err
	}
	count, err := data.Estimate(ctx, []dao.Series{{Extent: extent}}, extent)
	return count*sparse*float64(cadence.Length()) < float64(extent.Length()), err
}

// outermost picks the series that start first, run longest and end last, and two more.
func outermost(all []dao.Series) []dao.Series {
	picked := []dao.Series{
		slices.MinFunc(all, func(a, b dao.Series) int { return cmp.Compare(a.Extent.From, b.Extent.From) }),
		slices.MaxFunc(all, func(a, b dao.Series) int { return cmp.Compare(a.Extent.Length(), b.Extent.Length()) }),
		slices.MaxFunc(all, func(a, b dao.Series) int { return cmp.Compare(a.Extent.To, b.Extent.To) }),
	}
	picked = append(picked, all[0], all[len(all)/2]) // as those may hold nothing but a stray time
	slices.SortFunc(picked, func(a, b dao.Series) int { return cmp.Compare(a.Key, b.Key) })
	return slices.Compact(picked)
}

// tallyTimes gives up, and is then not complete, after so many measurements.
func tallyTimes(ctx context.Context, data *dao.Dataset, tally *stray.Tally, reading dao.Reading, most int) (complete bool, err error) {
	count := 0
	for run, err := range data.Read(ctx, reading) {
		count += run.Block.Len()
		if err != nil || count > most {
			return false, err
		}
		for _, t := range run.Block.Times {
			tally.Add(t, 0)
		}
	}
	return true, nil
}
