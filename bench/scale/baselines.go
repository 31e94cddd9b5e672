package main

import (
	"context"
	"database/sql"
	"fmt"
	"time"

	"kpiserver/bench/internal/hourly"
	"kpiserver/internal/database"
)

// baselines are what a program of a few lines gets from the same database,
// with the same driver and one connection.
type baselines struct{ db *database.DB }

func (b baselines) timed(ctx context.Context, query string, each database.RowFunc, values ...any) (time.Duration, error) {
	start := time.Now()
	err := b.db.Query(ctx, database.Statement{Name: "baseline", SQL: query, Values: values}, each)
	return time.Since(start), err
}

// warm brings every row into the database's memory, so that whoever is
// measured first does not pay for the disk alone.
func (b baselines) warm(ctx context.Context) error {
	_, err := b.timed(ctx, "SELECT COUNT(value) FROM kpi_measurements", func(*sql.Rows) error { return nil })
	return err
}

// scan reads the rows that meet a condition and does nothing with them.
func (b baselines) scan(ctx context.Context, condition string, values ...any) (time.Duration, error) {
	var entity, at sql.RawBytes
	var value float64
	return b.timed(ctx, "SELECT entity, time, value FROM kpi_measurements WHERE "+condition,
		func(row *sql.Rows) error { return row.Scan(&entity, &at, &value) }, values...)
}

// averages holds the mean of each region in each month, by "region 2024-01".
type averages map[string]float64

// groupBy joins the groups last, which is the quickest way on both engines.
func (b baselines) groupBy(ctx context.Context) (averages, time.Duration, error) {
	month := "EXTRACT(YEAR_MONTH FROM time)"
	if b.db.Engine == database.SQLite {
		month = "substr(time, 1, 7)"
	}
	query := fmt.Sprintf(`SELECT group_key, month, SUM(total) / SUM(n)
FROM (SELECT entity, %s AS month, SUM(value) AS total, COUNT(value) AS n FROM kpi_measurements WHERE metric = ? GROUP BY entity, month) m
JOIN kpi_group_members USING (entity) WHERE classification = 'region' GROUP BY group_key, month`, month)
	means := averages{}
	took, err := b.timed(ctx, query, func(row *sql.Rows) error {
		var region, month string
		var mean float64
		if err := row.Scan(&region, &month, &mean); err != nil {
			return err
		}
		means[region+" "+month[:4]+"-"+month[len(month)-2:]] = mean
		return nil
	}, hourly.Metric)
	return means, took, err
}
