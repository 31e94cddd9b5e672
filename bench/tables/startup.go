package main

import (
	"context"
	"slices"
	"time"

	"kpiserver/bench/internal/rig"
	"kpiserver/internal/database"
)

const startupLimit = 2 * time.Second

func (b *bench) startup(ctx context.Context) error {
	const rounds = 5
	o, err := b.orders(ctx, database.MySQL, b.rows)
	if err != nil {
		return err
	}
	var times []time.Duration
	var rowsRead []float64
	for range rounds {
		before, err := o.rowsRead(ctx)
		if err != nil {
			return err
		}
		err = b.serve(ctx, o.config, changes{}, func(server *rig.Server) error {
			after, err := o.rowsRead(ctx)
			times = append(times, server.Startup)
			rowsRead = append(rowsRead, after-before)
			return err
		})
		if err != nil {
			return err
		}
	}
	b.report.timeUnder("Start-up to ready", rig.Median(times), startupLimit)
	b.report.fewRows("… rows that the database read by then, at most", slices.Max(rowsRead), o.rows)
	return nil
}
