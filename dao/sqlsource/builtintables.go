package sqlsource

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"slices"
	"sync/atomic"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// firstVersionWithTables is that of the schema which added kpi_dimensions and kpi_labels.
const firstVersionWithTables = 2

// labelledTables reads each metric that kpi_dimensions lists as a table of its own.
// The schema keeps metrics apart, so a table of several would have to read and
// sort them all to answer for one.
type labelledTables struct {
	source    *Source
	queries   *labelledQueries
	installed atomic.Bool // the schema has been seen to have the tables
}

type labelledQueries struct {
	dimensions, rows, count database.Query
}

// builtInKey is a JSON array of the metric and its dimensions. An import can add
// a dimension at any time, and rows must still have the labels that were described.
func builtInKey(table feed.Table) string {
	return feed.FormatNames(slices.Concat(table.Metrics, table.Dimensions))
}

func parseBuiltInKey(key string) (metric string, dimensions []string, valid bool) {
	var names []string
	if json.Unmarshal([]byte(key), &names) != nil || len(names) == 0 {
		return "", nil, false
	}
	return names[0], names[1:], true
}

// Tables leaves out a row that has no meaning, so that its metric is still served, without dimensions.
func (b *labelledTables) Tables(ctx context.Context) ([]dao.Table, error) {
	installed, err := b.isInstalled(ctx)
	if err != nil || !installed {
		return nil, err
	}
	var tables []dao.Table
	err = b.source.runner.Query(ctx, b.queries.dimensions.Bind(), func(row *sql.Rows) error {
		var stored feed.StoredTable
		if err := stored.Scan(row); err != nil {
			return err
		}
		table, fault := stored.Parse()
		if fault != nil {
			b.source.warn(ctx, fmt.Errorf("%s: %w", b.source.db.Name, fault))
		} else {
			tables = append(tables, table.Described(builtInKey(table)))
		}
		return nil
	})
	return tables, err
}

// isInstalled asks again until it is so, as an import may upgrade a schema that is being served.
func (b *labelledTables) isInstalled(ctx context.Context) (bool, error) {
	if b.installed.Load() {
		return true, nil
	}
	statement := database.Statement{Name: "schema_version", SQL: "SELECT MAX(version) FROM kpi_schema"}
	err := b.source.runner.Query(ctx, statement, func(row *sql.Rows) error {
		var version sql.NullInt64
		if err := row.Scan(&version); err != nil {
			return err
		}
		b.installed.Store(version.Int64 >= firstVersionWithTables)
		return nil
	})
	return b.installed.Load(), err
}

// series is the reader of kpi_measurements.
func (b *labelledTables) series() *reader { return b.source.readers[0] }

// entitiesWithin returns those whose measurements of the metric reach into a range, and
// the extent of all. The primary key can be searched by time only for a known entity.
func (b *labelledTables) entitiesWithin(ctx context.Context, metric string, within kpi.Range) ([]string, kpi.Range, error) {
	extents, err := b.source.Extents(ctx, metric, nil)
	var entities []string
	var all kpi.Range
	for _, extent := range extents {
		own := kpi.Range{From: extent.First, To: extent.Last + 1}
		all = all.Hull(own)
		if !own.Intersect(within).Empty() {
			entities = append(entities, extent.Entity)
		}
	}
	return entities, all, err
}

// TableSize counts the rows of some entities in a short time, and scales that up.
func (b *labelledTables) TableSize(ctx context.Context, key string) (dao.TableSize, error) {
	metric, _, valid := parseBuiltInKey(key)
	if !valid {
		return dao.TableSize{}, nil
	}
	entities, extent, err := b.entitiesWithin(ctx, metric, database.AllTime())
	if err != nil || len(entities) == 0 {
		return dao.TableSize{}, err
	}
	sample := make([]string, min(len(entities), database.MaxListLength))
	for i := range sample {
		sample[i] = entities[i*len(entities)/len(sample)]
	}
	window, windows := sampleWindow(extent)
	var counted int64
	err = b.source.runner.Query(ctx, b.series().statement(b.queries.count, metric, sample, window), func(row *sql.Rows) error {
		var ofPartition int64
		err := row.Scan(&ofPartition)
		counted += ofPartition
		return err
	})
	if err != nil {
		return dao.TableSize{}, err
	}
	rows := float64(counted) * windows * float64(len(entities)) / float64(len(sample))
	return dao.TableSize{Extent: extent, Rows: int64(rows)}, nil
}

// sampleWindow returns about a hundredth of an extent, from its middle, and how many of those
// the extent holds. Where the times may be dates, it is whole days.
func sampleWindow(extent kpi.Range) (window kpi.Range, windows float64) {
	step := kpi.Time(1)
	if extent.From%kpi.OneDay == 0 && (extent.To-1)%kpi.OneDay == 0 {
		step = kpi.OneDay
	}
	whole := extent.Length().Ceil(step)
	length := max((whole / 100).Floor(step), step)
	from := extent.From + ((whole - length) / 2).Floor(step)
	return kpi.Range{From: from, To: from + length}, float64(whole) / float64(length)
}

// Rows gives those of one entity and time in the order of seq.
func (b *labelledTables) Rows(ctx context.Context, key string, within kpi.Range, emit func(*dao.Row) error) error {
	metric, dimensions, valid := parseBuiltInKey(key)
	span := within.Intersect(database.AllTime())
	if !valid || span.Empty() {
		return ctx.Err()
	}
	entities, _, err := b.entitiesWithin(ctx, metric, span)
	if err != nil {
		return err
	}
	series, query := b.series(), b.queries.rows
	for batch := range series.batches(query, entities) {
		scan := &labelledScan{
			dimensions: dimensions, span: span, emit: emit,
			warn: func(fault error) {
				b.source.warn(ctx, fmt.Errorf("%s: kpi_labels: metric %q: %w", b.source.db.Name, metric, fault))
			},
			entity: entityCell{batch: batch, placed: query.Uses(placedEntities)},
			time:   timeCell{column: &series.times},
			row:    dao.Row{Labels: make([][]byte, len(dimensions)), Values: make([]float64, 1)},
		}
		each := scanInto(shape{5, []string{"entity", "time", "value", "weight", "labels"}},
			[]any{&scan.entity, &scan.time, &scan.value, &scan.weight, &scan.labels}, scan.emitRow)
		statement := series.statement(query, metric, batch, span)
		statement.Bulk = true
		if err := b.source.runner.Query(ctx, statement, each); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// labelledScan turns measurements with their labels into rows.
type labelledScan struct {
	dimensions []string
	span       kpi.Range
	emit       func(*dao.Row) error
	warn       func(error)

	entity        entityCell
	time          timeCell
	value, weight database.Number
	labels        sql.RawBytes
	row           dao.Row
}

func (s *labelledScan) emitRow() error {
	if s.entity.key == "" || !s.value.Finite() || !s.time.present || !s.span.Contains(s.time.time) {
		return nil
	}
	if fault := feed.ReadLabels(s.labels, s.dimensions, s.row.Labels); fault != nil {
		s.warn(fault)
	}
	s.row.Time, s.row.Weight = s.time.time, s.weight.Weight()
	s.row.Entity = append(s.row.Entity[:0], s.entity.key...)
	s.row.Values[0] = s.value.Value
	return database.Passed(s.emit(&s.row))
}
