package store

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"slices"

	"kpiserver/dao"
	"kpiserver/internal/database"
	"kpiserver/internal/ingest/feed"
	"kpiserver/kpi"
)

// maxLabelsBytes keeps the labels of one row well within a MySQL packet.
const maxLabelsBytes = 1 << 20

// Table takes each value of a row as a measurement that has the row's labels.
func (in *intake) Table(table feed.Table) (feed.RowFunc, error) {
	if err := table.Check(); err != nil {
		return nil, err
	}
	rows := &tableIntake{intake: in, table: table.Clone()}
	for _, key := range table.Metrics {
		number, announced := in.metricKeys.find(key)
		if !announced {
			return nil, fmt.Errorf("a table has the metric %q, which was not announced", key)
		}
		rows.metricNumbers = append(rows.metricNumbers, number)
		rows.dates = rows.dates || in.metrics[number].Dates
	}
	in.tables = append(in.tables, rows.table)
	return rows.addRow, nil
}

// tableIntake takes the rows of one table.
type tableIntake struct {
	intake        *intake
	table         feed.Table
	metricNumbers []uint32
	dates         bool
	buffer        []byte
}

func (t *tableIntake) addRow(row *feed.Row) error {
	if err := t.table.CheckRow(&row.Row, t.dates); err != nil {
		return err
	}
	entity, announced := t.intake.entityKeys.find(string(row.Entity))
	if !announced {
		return feed.Refusal(t.table.Metrics[0], string(row.Entity), row.Time, errNotAnnounced)
	}
	t.intake.hasRows[t.intake.entities[entity].Key] = true
	labels, err := t.labelsOf(&row.Row)
	if err != nil {
		return feed.Refusal(t.table.Metrics[0], string(row.Entity), row.Time, err)
	}
	for i, value := range row.Values {
		if !kpi.Finite(value) {
			continue
		}
		tally := &t.intake.tallies[t.metricNumbers[i]]
		tally.count++
		tally.extent = tally.extent.Hull(kpi.Range{From: row.Time, To: row.Time + 1})
		r := record{metric: t.metricNumbers[i], entity: entity, time: row.Time, reading: reading{value, row.Weight, labels}}
		if err := t.intake.add(r); err != nil {
			return err
		}
	}
	return nil
}

// labelsOf is empty for a table without dimensions.
func (t *tableIntake) labelsOf(row *dao.Row) (string, error) {
	if len(row.Labels) == 0 {
		return "", nil
	}
	for _, label := range row.Labels {
		if err := feed.CheckLabel(label); err != nil {
			return "", err
		}
	}
	t.buffer = feed.AppendLabels(t.buffer[:0], t.table.Dimensions, row.Labels)
	if len(t.buffer) > maxLabelsBytes {
		return "", fmt.Errorf("its labels take %d bytes; shorten them to %d", len(t.buffer), maxLabelsBytes)
	}
	return string(t.buffer), nil
}

// storeDimensions gives each metric of a table the dimensions that it lacks.
func (w *writer) storeDimensions(ctx context.Context, input *intake) error {
	if len(input.tables) == 0 {
		return nil
	}
	stored, err := w.readDimensions(ctx)
	if err != nil {
		return err
	}
	for _, table := range feed.Pool(input.tables) {
		for _, metric := range table.Metrics {
			old, isStored := stored[metric]
			joined := old.Join(table)
			if isStored && slices.Equal(old.Dimensions, joined.Dimensions) && old.EntityName == joined.EntityName {
				continue
			}
			query := "insert_dimensions"
			if isStored {
				query = "update_dimensions"
			}
			err := w.exec(ctx, query, database.Value("metric", metric), database.Value("entity_name", joined.EntityName),
				database.Value("dimensions", feed.FormatNames(joined.Dimensions)), database.Value("leading", int64(joined.Leading)))
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// readDimensions returns them by metric. A row that has no meaning has none, as for a reader.
func (w *writer) readDimensions(ctx context.Context) (map[string]feed.Table, error) {
	stored := map[string]feed.Table{}
	err := w.query(ctx, "stored_dimensions", func(row *sql.Rows) error {
		var one feed.StoredTable
		if err := one.Scan(row); err != nil {
			return err
		}
		table, err := one.Parse()
		if err != nil {
			slog.WarnContext(ctx, "ignoring stored dimensions", "error", err)
		}
		stored[one.Metric] = table
		return nil
	})
	return stored, err
}
