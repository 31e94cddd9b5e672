package main

import (
	"context"
	"fmt"
	"time"

	"kpiserver/bench/internal/hourly"
	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
	"kpiserver/internal/text/words"
)

const builtinLimit = 50 * time.Millisecond

func (b *bench) builtin(ctx context.Context) error {
	entities := b.rows / hourly.PerEntity
	url, err := b.measurements(ctx, entities)
	if err != nil {
		return err
	}
	db, err := b.connect(ctx, url)
	if err != nil {
		return err
	}
	totals, err := readDailyTotals(ctx, db, `SELECT day, group_key, SUM(total), SUM(n), MAX(most)
		FROM (SELECT entity, DATE(time) AS day, SUM(value) AS total, COUNT(value) AS n, MAX(value) AS most
			FROM kpi_measurements GROUP BY entity, day) days
		JOIN kpi_group_members USING (entity) GROUP BY day, group_key`)
	if err != nil {
		return err
	}

	plain := config(fmt.Sprintf("sources: [{db: %q}]", url))
	monthly := monthlyByRegion(hourly.Metric, "average")
	err = b.serve(ctx, plain, changes{}, func(server *rig.Server) error {
		took, err := drawChecked(server, monthly, totals)
		if err != nil {
			return err
		}
		work := words.Count(entities*hourly.PerEntity) + " measurements in the built-in schema: the first monthly average by region"
		b.report.add(line{work: work, figure: duration(took)})
		return b.reuse(server, monthly, totals, builtinLimit)
	})
	if err != nil {
		return err
	}
	return b.serve(ctx, plain, changes{recent: true, refresh: shortRefresh}, func(server *rig.Server) error {
		return b.laterRefreshes(server, monthly, totals)
	})
}

// measurements returns the URL of a database in the built-in schema.
func (b *bench) measurements(ctx context.Context, entities int) (string, error) {
	server, err := b.databaseServer(ctx, database.MySQL)
	if err != nil {
		return "", err
	}
	name := fmt.Sprint("entities", entities)
	if err := server.Execute(ctx, "CREATE DATABASE IF NOT EXISTS "+name); err != nil {
		return "", err
	}
	url := server.URL(name)
	return url, hourly.Fill(ctx, url, entities, b.path(name+".filled"))
}

// laterRefreshes asks again each time that the last reply has become too old.
func (b *bench) laterRefreshes(server *rig.Server, q question, totals dailyTotals) error {
	const rounds = 7
	if _, err := drawChecked(server, q, totals); err != nil {
		return err
	}
	var times []time.Duration
	for range rounds {
		time.Sleep(shortRefresh * 11 / 10)
		took, err := drawChecked(server, q, totals)
		if err != nil {
			return err
		}
		times = append(times, took)
	}
	b.report.timeUnder("… with `recent`, the same chart after `refresh` has passed", rig.Median(times), builtinLimit)
	return nil
}
