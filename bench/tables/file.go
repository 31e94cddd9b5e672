package main

import (
	"context"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

// file counts kpiserver's start, but not that of Node.js or DuckDB.
func (b *bench) file(ctx context.Context) error {
	const rounds = 3
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	path, err := b.csvFile(ctx, o)
	if err != nil {
		return err
	}
	totals, err := o.dailyTotals(ctx)
	if err != nil {
		return err
	}

	var charts, loads []time.Duration
	for range rounds {
		err := b.withDuckDB(ctx, func(peer *duckDB) error {
			took, err := peer.load(path)
			loads = append(loads, took)
			return err
		})
		if err != nil {
			return err
		}
		err = rig.Use(ctx, b.binary, nil, []string{path}, func(server *rig.Server) error {
			took, err := drawChecked(server, monthlySales(), totals)
			charts = append(charts, server.Startup+took)
			return err
		})
		if err != nil {
			return err
		}
	}
	b.report.nearPeer("A CSV file, from the start to the first chart, against DuckDB's load", rig.Median(charts), rig.Median(loads), 1)
	return nil
}
