package dao

import (
	"context"
	"math"
	"slices"

	"kpiserver/internal/query/columns"
	"kpiserver/kpi"
)

// sampledRows is how many of a table's newest rows tell its cadence.
const sampledRows = 20_000

// fromTable is [related] for what is worked out from a table's rows. It waits for
// those first, as only the session itself can be impatient or find them stale.
func fromTable[V sized](ctx context.Context, d *Dataset, parts []string, load loader[V]) (V, error) {
	if _, _, err := d.wholeTable(ctx); err != nil {
		var none V
		return none, err
	}
	stale := d.session.stale
	return related(ctx, d, parts, func(ctx context.Context, own *Dataset) (V, error) {
		own.session.stale = stale
		return load(ctx, own)
	})
}

func (d *Dataset) tableProfile(ctx context.Context) (profile, error) {
	return fromTable(ctx, d, []string{"profile", d.storedKey()}, func(ctx context.Context, d *Dataset) (profile, error) {
		newest, err := d.newestRows(ctx)
		if err != nil || len(newest) == 0 {
			return profile{step: float64(kpi.OneDay)}, err
		}
		first, err := d.firstTime(ctx)
		if err != nil {
			return profile{}, err
		}
		p := profileOfRows(newest)
		p.extent = kpi.Range{From: min(first, newest[0].time), To: newest[len(newest)-1].time + 1}
		return p, nil
	})
}

// sampledRow is a measurement without its value.
type sampledRow struct {
	time   kpi.Time
	entity string
}

// profileOfRows takes the cadence that the entities keep, as their times may be
// staggered. Where they keep none, it goes by the times of all rows.
func profileOfRows(rows []sampledRow) profile {
	var all []kpi.Time
	var series [][]kpi.Time
	index := map[string]int{}
	for _, row := range rows {
		if _, known := index[row.entity]; !known {
			index[row.entity] = len(series)
			series = append(series, nil)
		}
		series[index[row.entity]] = append(series[index[row.entity]], row.time)
		all = append(all, row.time)
	}
	p := profile{step: max(float64(all[len(all)-1]-all[0])/float64(len(all)), 1), cadence: kpi.InferCadence(series...)}
	if 2*len(series) > len(rows) || p.cadence.IsZero() || !kpi.KeepsCadence(p.cadence, series...) {
		p.cadence = kpi.InferCadence(all)
		p.irregular = !kpi.KeepsCadence(p.cadence, all)
	}
	return p
}

// windows returns ranges that cover all time from one end. The first has about
// sampledRows, and each is four times as long as the one before.
func (d *Dataset) windows(ctx context.Context, newestFirst bool) ([]kpi.Range, error) {
	size, err := d.tableSize(ctx)
	if err != nil || size.Rows <= sampledRows || size.Extent.Empty() {
		return []kpi.Range{allTime()}, err
	}
	cuts := []kpi.Time{startOfTime, endOfTime}
	for length := powerOfTwo(float64(size.Extent.Length()) * sampledRows / float64(size.Rows)); length < size.Extent.Length(); length *= 4 {
		if newestFirst {
			cuts = append(cuts, size.Extent.To-length)
		} else {
			cuts = append(cuts, size.Extent.From+length)
		}
	}
	cuts = mergeCuts(cuts)
	windows := make([]kpi.Range, len(cuts)-1)
	for i := range windows {
		windows[i] = kpi.Range{From: cuts[i], To: cuts[i+1]}
	}
	if newestFirst {
		slices.Reverse(windows)
	}
	return windows, nil
}

// firstTime is that of the metric's first measurement, or the end of time if it has none.
func (d *Dataset) firstTime(ctx context.Context) (kpi.Time, error) {
	windows, err := d.windows(ctx, false)
	if err != nil {
		return 0, err
	}
	for _, window := range windows {
		first := endOfTime
		err := d.eachMeasurement(ctx, window, func(row sampledRow) bool {
			first = row.time
			return false
		})
		if err != nil || first != endOfTime {
			return first, err
		}
	}
	return endOfTime, nil
}

// newestRows returns a sample in ascending time, which is the same however the table is read.
func (d *Dataset) newestRows(ctx context.Context) ([]sampledRow, error) {
	windows, err := d.windows(ctx, true)
	if err != nil {
		return nil, err
	}
	var sample []sampledRow
	for _, window := range windows {
		var rows []sampledRow
		err := d.eachMeasurement(ctx, window, func(row sampledRow) bool {
			rows = appendSampled(rows, row)
			return true
		})
		if err != nil {
			return nil, err
		}
		var enough bool
		sample, enough = newestOf(append(rows, sample...))
		if enough {
			break
		}
	}
	return sample, nil
}

// appendSampled keeps memory flat. It takes a part only of the rows that share a time.
func appendSampled(rows []sampledRow, row sampledRow) []sampledRow {
	const mostAtOneTime = sampledRows / fewestTimes
	if len(rows) >= mostAtOneTime && rows[len(rows)-mostAtOneTime].time == row.time {
		return rows
	}
	if len(rows) == 4*sampledRows {
		rows = slices.Delete(rows, 0, 2*sampledRows)
	}
	return append(rows, row)
}

func newestOf(rows []sampledRow) (newest []sampledRow, enough bool) {
	return rows[max(len(rows)-sampledRows, 0):], len(rows) >= sampledRows
}

// eachMeasurement calls use for those of a range in ascending time, until it returns false.
func (d *Dataset) eachMeasurement(ctx context.Context, within kpi.Range, use func(sampledRow) bool) error {
	rows, err := d.Rows(ctx, RowsRequest{Range: within, Columns: []int{columns.EntityColumn}})
	if err != nil {
		return err
	}
	for slice, err := range rows.All() {
		if err != nil {
			return err
		}
		entities := rows.Dictionaries[columns.EntityColumn].Groups()
		values, labels := &slice.Values[rows.Metric], &slice.Labels[columns.EntityColumn]
		for row := range slice.Len() {
			if !math.IsNaN(values.At(row)) && !use(sampledRow{time: slice.Time(row), entity: entities.Key(labels.At(row))}) {
				return nil
			}
		}
	}
	return nil
}

// EstimateRows guesses how many rows the metric's table has within a range.
func (d *Dataset) EstimateRows(ctx context.Context, within kpi.Range) (float64, error) {
	whole, fits, err := d.wholeTable(ctx)
	if err != nil || fits {
		return float64(whole.Within(within).Len()), err
	}
	size, err := d.tableSize(ctx)
	return size.estimate(within), err
}

// estimateInTable takes each entity to have an equal share of the rows.
func (d *Dataset) estimateInTable(ctx context.Context, series []Series, within kpi.Range) (float64, error) {
	roster, err := d.Roster(ctx)
	if err != nil {
		return 0, err
	}
	rows, err := d.EstimateRows(ctx, newRoster(series).Extent.Intersect(within))
	return rows * float64(len(series)) / float64(max(len(roster.Series), 1)), err
}
