package sqlsource

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/kpi"
)

// reader holds the queries for the series in one place: the built-in schema,
// a long table, one column of a wide table, or the user's own queries.
//
// A query may give more than it was asked for, as a collation can match other
// keys and a bound can be rounded outwards. What is too much is dropped here.
type reader struct {
	metric string // the only one that it has; empty means any
	entity string // the only one that it has; empty means that rows name theirs
	skips  task   // what another reader does in its place

	metricKeys, entityKeys keyColumn
	times                  timeColumn
	sortsTies              bool // the query leaves open the order of rows that share a time

	measurements database.Query
	// Where these are nil, the answer is worked out from the measurements.
	extents     *database.Query // of all entities
	extentsOf   *database.Query // of some
	newestTimes *database.Query

	spider *spiderExtents // if not nil, in place of extents and extentsOf
}

// placedEntities is the parameter for rows of each entity's place in a batch
// and its key. A query for measurements that takes it gives places for keys.
const placedEntities = "placed_entities"

// batches splits the entities that the reader can have into the lists that
// query takes: long ones, single entities, or, if it names none, all at once.
func (r *reader) batches(query database.Query, entities []string) iter.Seq[[]string] {
	possible := slices.DeleteFunc(slices.Clone(entities), func(key string) bool {
		return r.entity != "" && key != r.entity || len(r.entityKeys.values(key)) == 0
	})
	slices.Sort(possible)
	size := max(len(possible), 1)
	if query.Uses("entity") {
		size = 1
	} else if query.Uses("entities") || query.Uses(placedEntities) {
		size = database.MaxListLength
	}
	return slices.Chunk(possible, size)
}

func (r *reader) statement(query database.Query, metric string, entities []string, span kpi.Range, more ...database.Argument) database.Statement {
	arguments := append(r.times.bounds(span), r.metricKeys.argument("metric", metric), database.Value("metric_key", metric))
	if len(entities) > 0 {
		arguments = append(arguments, r.entityKeys.argument("entities", entities...),
			r.entityKeys.argument("entity", entities[0]), database.Value("entity_key", entities[0]))
	}
	if query.Uses(placedEntities) {
		placed := database.Argument{Name: placedEntities, Each: "(CAST(? AS integer), ?)"}
		for place, entity := range entities {
			placed.Values = append(placed.Values, int64(place), entity)
		}
		arguments = append(arguments, placed)
	}
	statement := query.Bind(append(arguments, more...)...)
	statement.Metric = metric
	return statement
}

// scanInto returns a RowFunc that scans as many of targets as the query has
// columns, and then calls use.
func scanInto(want shape, targets []any, use func() error) database.RowFunc {
	var columns []string
	return func(rows *sql.Rows) (err error) {
		if columns == nil {
			columns, err = rows.Columns()
			err = cmp.Or(err, want.check(len(columns)))
			if err != nil {
				return err
			}
			targets = targets[:len(columns)]
		}
		if err := rows.Scan(targets...); err != nil {
			return blameColumn(rows, columns, targets, err)
		}
		return use()
	}
}

// blameColumn scans a row again, cell by cell, to say plainly which one failed.
func blameColumn(rows *sql.Rows, columns []string, targets []any, err error) error {
	for i, column := range columns {
		cells := slices.Repeat([]any{new(database.Text)}, len(targets))
		cells[i] = targets[i]
		if cause := errors.Unwrap(rows.Scan(cells...)); cause != nil {
			return fmt.Errorf("column %s: %w", strings.Trim(column, "+\"`"), cause)
		}
	}
	return err
}

func (r *reader) readExtents(ctx context.Context, db runner, statement database.Statement, add func(dao.Extent)) error {
	var entity database.Text
	first, last := timeCell{column: &r.times}, timeCell{column: &r.times}
	return db.Query(ctx, statement, scanInto(shape{3, []string{"entity", "first time", "last time"}}, []any{&entity, &first, &last},
		func() error {
			if key := cmp.Or(r.entity, string(entity)); key != "" && database.IsText(key) && first.present && last.present {
				add(dao.Extent{Entity: key, First: first.time, Last: last.time})
			}
			return nil
		}))
}

func (r *reader) readNewestTimes(ctx context.Context, db runner, metric, entity string, limit int, add func(kpi.Time)) error {
	if r.newestTimes == nil {
		return r.readMeasurements(ctx, db, dao.Selection{Metric: metric, Entities: []string{entity}, Range: database.AllTime()},
			func(m kpi.Measurement) error {
				add(m.Time)
				return nil
			})
	}
	cell := timeCell{column: &r.times}
	for batch := range r.batches(*r.newestTimes, []string{entity}) {
		statement := r.statement(*r.newestTimes, metric, batch, database.AllTime(), database.Value("limit", int64(limit)))
		err := db.Query(ctx, statement, scanInto(shape{1, []string{"time"}}, []any{&cell}, func() error {
			if cell.present {
				add(cell.time)
			}
			return nil
		}))
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readMeasurements(ctx context.Context, db runner, selection dao.Selection, emit func(kpi.Measurement) error) error {
	span := selection.Range.Intersect(database.AllTime())
	if span.Empty() {
		return nil
	}
	for batch := range r.batches(r.measurements, selection.Entities) {
		scan := &measurementScan{reader: r, metric: selection.Metric, span: span, emit: emit, time: timeCell{column: &r.times}}
		scan.entity = entityCell{batch: batch, only: r.entity != "", placed: r.measurements.Uses(placedEntities)}
		each := scanInto(shape{3, []string{"entity", "time", "value", "weight"}},
			[]any{&scan.entity, &scan.time, &scan.value, &scan.weight}, scan.row)
		statement := r.statement(r.measurements, selection.Metric, batch, span)
		statement.Bulk = true
		if err := db.Query(ctx, statement, each); err != nil {
			return err
		}
		if err := scan.flushTies(); err != nil {
			return err
		}
	}
	return nil
}
