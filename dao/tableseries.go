package dao

import (
	"cmp"
	"context"
	"errors"
	"math"

	"kpiserver/internal/query/columns"
	"kpiserver/internal/query/pivot"
	"kpiserver/kpi"
)

// tableRoster finds the entities in the rows.
func (d *Dataset) tableRoster(ctx context.Context) (Roster, error) {
	if !d.HasEntities() {
		extent, err := d.Extent(ctx)
		if err != nil || extent.Empty() {
			return Roster{}, err
		}
		return newRoster([]Series{{Entity: d.namedEntity(d.table.Entity), Extent: extent}}), nil
	}
	rows, err := d.outermostRows(ctx)
	if err != nil {
		return Roster{}, err
	}
	return fromRows(ctx, d, rows, []string{"roster", d.storedKey()}, func() (Roster, error) { return d.rosterOf(rows) })
}

// fromRows caches what work finds in rows.
func fromRows[V sized](ctx context.Context, d *Dataset, rows columns.Rows, parts []string, work func() (V, error)) (V, error) {
	if rows.Stream == nil || d.hasRelation(parts) {
		return fromTable(ctx, d, parts, func(context.Context, *Dataset) (V, error) { return work() })
	}
	// A stream ends with its request, so others must not wait for work on it.
	value, err := work()
	if err != nil {
		return value, err
	}
	return fromTable(ctx, d, parts, func(context.Context, *Dataset) (V, error) { return value, nil })
}

func (d *Dataset) namedEntity(key string) kpi.Entity {
	return kpi.Entity{Key: key, Name: cmp.Or(d.generation.directory.names[key], key)}
}

func (d *Dataset) rosterOf(rows columns.Rows) (Roster, error) {
	var extents []kpi.Range // by code
	for slice, err := range rows.All() {
		if err != nil {
			return Roster{}, err
		}
		values, labels := &slice.Values[rows.Metric], &slice.Labels[columns.EntityColumn]
		if missing := int(labels.Max) + 1 - len(extents); missing > 0 {
			extents = append(extents, make([]kpi.Range, missing)...)
		}
		for row := range slice.Len() {
			if values.Gaps && math.IsNaN(values.At(row)) {
				continue
			}
			extent, t := &extents[labels.At(row)], slice.Time(row)
			if extent.Empty() {
				extent.From = t
			}
			extent.To = t + 1
		}
	}
	var codes []uint32
	for code, extent := range extents {
		if !extent.Empty() {
			codes = append(codes, uint32(code))
		}
	}
	dictionary := rows.Dictionaries[columns.EntityColumn]
	dictionary.Sort(codes)
	keys, named := dictionary.Groups(), false
	series := make([]Series, len(codes))
	for i, code := range codes {
		series[i] = Series{Entity: d.namedEntity(keys.Key(code)), Extent: extents[code]}
		named = named || series[i].Name != series[i].Key
	}
	if named {
		SortSeries(series)
	}
	return newRoster(series), nil
}

// outermostRows returns rows among which are each entity's first and last measurement.
func (d *Dataset) outermostRows(ctx context.Context) (columns.Rows, error) {
	whole, fits, err := d.wholeTable(ctx)
	if err != nil || fits {
		return whole, err
	}
	size, err := d.tableSize(ctx)
	if err != nil {
		return columns.Rows{}, err
	}
	f := d.table.rowsForm("outermost "+d.storedKey(), []int{columns.EntityColumn})
	f.indivisible, f.batchRows, f.read = true, 4*rowsPerSummaryBatch, d.table.outermost
	rows, err := d.heldRows(ctx, d.sizedTimeline(f, size), allTime())
	if errors.Is(err, errTooLarge) {
		return d.streamed(ctx, f, size, allTime()), nil
	}
	return rows, err
}

// outermost is a [RowReader] that gives two rows for each entity, at the ends of its measurements.
func (m tableMetric) outermost(ctx context.Context, within kpi.Range, emit func(*Row) error) error {
	extents := map[string]*kpi.Range{}
	err := m.rows(ctx, within, func(row *Row) error {
		if !kpi.Finite(row.Values[m.place]) {
			return nil
		}
		extent := extents[string(row.Entity)]
		if extent == nil {
			extent = new(kpi.Range)
			extents[string(row.Entity)] = extent
		}
		*extent = extent.Hull(kpi.Range{From: row.Time, To: row.Time + 1})
		return nil
	})
	if err != nil {
		return err
	}
	row := Row{Values: make([]float64, len(m.Metrics)), Weight: 1}
	for entity, extent := range extents {
		row.Entity = []byte(entity)
		for _, row.Time = range []kpi.Time{extent.From, extent.To - 1} {
			if err := emit(&row); err != nil {
				return err
			}
		}
	}
	return nil
}

// readTable is [Dataset.Read] for a table.
func (d *Dataset) readTable(ctx context.Context, reading Reading) runs {
	return func(yield func(Run, error) bool) {
		within := newRoster(reading.Series).Extent.Intersect(reading.Range)
		rows, err := d.Rows(ctx, RowsRequest{Range: within, Columns: []int{columns.EntityColumn}})
		if err != nil {
			yield(Run{}, err)
			return
		}
		for first := 0; first < len(reading.Series); {
			places := placesOfDistinct(reading.Series[first:])
			plan := pivot.Plan{Axes: []pivot.Axis{{Column: columns.EntityColumn, Places: places}}}
			for run, err := range pivot.BySlot(ctx, rows, plan, len(places), nil) {
				if !yield(Run{Index: first + max(int(run.Slot)-1, 0), Block: run.Block}, err) || err != nil {
					return
				}
			}
			first += len(places)
		}
	}
}

// placesOfDistinct numbers series from 1, up to the first that repeats an entity.
func placesOfDistinct(series []Series) map[string][]uint32 {
	places := make(map[string][]uint32, len(series))
	for i, one := range series {
		if places[one.Key] != nil {
			break
		}
		places[one.Key] = []uint32{uint32(i + 1)}
	}
	return places
}
